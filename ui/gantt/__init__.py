"""What the Gantt chart of a checked plan holds, as plain data. `ui.board` draws it with plotly."""
