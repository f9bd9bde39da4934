"""Names that the writer and the reader of Duewise's own workbooks agree on."""

from sheets.rule_sheets import RULE_SHEETS

FORMAT_VERSION = 3
VERSION_SETTING = "Format version"  # a row of Settings; it marks a workbook as Duewise's own
INPUT_SHEETS = ("Jobs", "Routings", "Settings", *RULE_SHEETS)
STEP_STATUS = "Step status"  # among what an upload holds: its status closes single steps, not only jobs
TIMES_BAND = "Processing time"  # every heading under it is a machine
EXTRAS_BAND = "Other columns"  # every heading under it is carried through
