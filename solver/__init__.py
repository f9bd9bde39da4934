"""Scheduling in whole numbers and indices. Knows nothing of names, dates, files or screens."""
