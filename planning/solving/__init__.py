"""Running solves: the queue, a plan's main solve, repairs, and saving what they find."""
