"""The open plan, and the panels that explain and change it."""
