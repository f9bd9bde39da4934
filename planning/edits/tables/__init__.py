"""What an edit does to the shop, one module for each table."""
