"""Files that have been read become a new plan, or bring a saved one up to date."""
