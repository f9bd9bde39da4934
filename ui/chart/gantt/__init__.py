"""What the Gantt chart of a checked plan holds, as plain data."""
