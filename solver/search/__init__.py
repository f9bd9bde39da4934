"""Local search for good plans."""
