"""The largest inputs that are accepted. Each is far above real use."""

FILE_BYTES = (
    64 * 2**20
)  # a network, nomination, matgas file or workbook, and each of a workbook's parts
STUDY_BYTES = 4 * 2**20
CSV_BYTES = 32 * 2**20
CSV_ROWS = 200_000  # and the rows of a sheet
SHEET_CELLS = 10_000_000  # with the empty ones before a row's last
ARCHIVE_BYTES = 2**30  # a zip, packed or unpacked, or a folder's networks and nominations
ARCHIVE_FILES = 100_000
ARCHIVE_DEPTH = 3  # zips within zips
DEPTH = 32  # of XML elements, and of TOML tables
XML_ELEMENTS = 1_000_000
PERIODS = 10_000
ELEMENT_PERIODS = 5_000_000  # arcs × periods, and nodes × periods
