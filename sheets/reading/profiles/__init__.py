"""Applies a profile to sheets, writes one for a reading, and guesses one for a table of codes."""
