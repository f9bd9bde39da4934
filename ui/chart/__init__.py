"""The Gantt chart: gantt/ says what it holds, and web/ draws it and takes clicks and drags."""
