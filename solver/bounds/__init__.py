"""Lower bounds, and the pruning that they allow."""
