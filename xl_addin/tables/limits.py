"""The largest input that is read. Past these, memory would run out before an answer came."""

HEADER_WITHIN = 100  # rows that are not empty
TEXT_ROWS = 20_000_000
TEXT_CELLS = 200_000_000
LINE_LENGTH = 1_000_000
COLUMNS = 16_384
FILE_BYTES = 2_000_000_000  # of text, or of a workbook when unpacked
SHEET_CELLS = 40_000_000  # from A1 to the last cell in use
HISTORY_CELLS = 100_000_000  # items times periods; so too for In stock and Forecast
LONG_TEXT, LONG_TEXT_BYTES = 500, 200_000_000  # texts longer than the first, over all the cells of a sheet
COMPONENTS = 30  # of one lead time

# Real sheets pack about 10 to 1 and are mostly filled. Small files are not held to either rule.
PACKING, PACKING_FROM_BYTES = 150, 50_000_000
EMPTINESS, EMPTINESS_FROM_CELLS = 20, 5_000_000
