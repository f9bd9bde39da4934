"""The time-indexed integer program, and CBC to solve it."""
