"""The compiled inner loops. They allocate nothing, and run as plain Python where numba is missing."""
