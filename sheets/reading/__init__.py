"""Turns a planner's files into a Shop, or into questions and mistakes that name the cell.

The stages, which pipeline.py runs in this order:

    guard       runs the rest in a child process, with a deadline and a memory cap
    formats/    bytes -> sheets of raw cells
    workbook    which sheet is which, by profile, name or headings; job_sheet: which holds the jobs
    table       where a sheet's heading and rows are
    layouts     columns: those that a heading names; machines: which of the rest are machines
    doubts      stops here, with a best guess from profiles/, if a table's layout is not certain
    rows        which rows are jobs; plant/selection: which of those are still open
    assemble    conventions give one reading for all files; jobs and rules use it

The spellings of columns are declared with them, beside this package; all others are in words/.
"""

from sheets.job_columns import Role
from sheets.reading.guard import read_file, read_files
from sheets.reading.outcome import (
    Choices,
    Context,
    File,
    Mistake,
    Note,
    Preview,
    PreviewColumn,
    Question,
    Reading,
)

__all__ = [
    "Choices",
    "Context",
    "File",
    "Mistake",
    "Note",
    "Preview",
    "PreviewColumn",
    "Question",
    "Reading",
    "Role",
    "read_file",
    "read_files",
]
