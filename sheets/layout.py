"""Names that the writer and the reader of Duewise's own workbooks agree on."""

FORMAT_VERSION = 1
VERSION_SETTING = "Format version"  # a row of Settings; it marks a workbook as Duewise's own
INPUT_SHEETS = ("Jobs", "Settings", "Shifts", "Downtime", "Changeovers", "Capacity")
TIMES_BAND = "Processing time"  # every heading under it is a machine
EXTRAS_BAND = "Other columns"  # every heading under it is carried through
