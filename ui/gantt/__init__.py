"""A checked plan as plotly figures. Nothing here calls Streamlit."""

from ui.gantt.figure import CHART_CONFIG, gantt_figure
from ui.gantt.rows import View

__all__ = ["CHART_CONFIG", "View", "gantt_figure"]
