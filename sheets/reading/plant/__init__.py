"""What a plant's own export adds to a table of jobs: quantities, closed rows, routings and links."""
