"""What a plan says when it is read closely. Nothing here solves or changes anything."""
