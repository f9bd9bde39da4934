"""The questions and changes of a planner's day, free of any screen."""
