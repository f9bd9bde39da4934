"""How much is read before a file is refused. docs/workbook.md lists the same figures."""

MB = 1024 * 1024

FILE_BYTES = 50 * MB
UNPACKED_BYTES = 400 * MB
ARCHIVE_ENTRIES = 5_000

JOB_ROWS = 200_000  # a step may take a row for each of its machines
STEPS = 25_000
MACHINES = 500
SHEET_ROWS = 200_000  # filled rows
SHEET_COLUMNS = 1_000  # filled columns
SHEET_CELLS = 5_000_000  # filled cells
MERGED_AREAS = 50_000
MERGED_CELLS = 1_000_000
ROWS_ABOVE_HEADING = 100  # filled rows

NAME_LENGTH = 255
MAGNITUDE = 10**9  # of any time, due date or weight
YEARS = range(1970, 2200)

SECONDS = 60.0
MEMORY_BYTES = 900 * MB

LISTED_MISTAKES = 100
LISTED_NOTES = 200
