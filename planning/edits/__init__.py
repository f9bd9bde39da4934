"""What the planner changes by hand: cells of the tables, and steps on the chart."""
