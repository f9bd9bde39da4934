"""All that a planner can do, for the app and the command alike. `open_plan.py` is the way in."""
