"""Values as a cell's text, and back."""
