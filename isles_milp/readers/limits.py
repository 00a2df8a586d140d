"""How large a file may be. Each limit is far above real use, and is checked before the work is done."""

FILE_BYTES = 100_000_000  # also a workbook's size once unpacked
VALUES = 10_000_000  # cells of a table, or values of a case file with its aliases spelt out
ENTRIES = 100_000  # of one list of assets, buses or lines
TABLES = 100  # in a list of profiles
DEPTH = 20  # lists and mappings within each other
HEADER_ROWS = 50  # rows of numbers among which the header is sought
NOTE_ROWS = 1000  # rows of any kind among which it is
