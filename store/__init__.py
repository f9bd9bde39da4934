"""Saved plans, in SQLite."""
