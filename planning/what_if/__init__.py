"""Questions that take a solve to answer, and the plans that are offered in reply."""
