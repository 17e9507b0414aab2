"""The largest inputs that are accepted. Each is well above real use."""

MAX_YEARS = 500
MAX_SPECIES = 100
MAX_SEGMENTS = 2_000
MAX_ROWS = 250_000  # in any one table
MAX_CELLS = 3_000_000  # in any one table, empty ones between filled ones included
MAX_LABEL_CHARACTERS = 100
MAX_TEXT_CHARACTERS = 10_000
MAX_MAGNITUDE = 1e15  # of any number; solvers take numbers not far above this for infinity
MAX_FILE_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 250_000_000  # of a workbook, which is a zip archive
MAX_FAULTS = 200  # listed for one table; the rest are counted
