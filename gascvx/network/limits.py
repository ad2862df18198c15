"""The largest inputs that are accepted. Each is far above real use."""

FILE_BYTES = 64 * 2**20  # one network, nomination or matgas file
TEXT_BYTES = 16 * 2**20  # one study or demand file
ARCHIVE_BYTES = 2**30  # a zip, packed or unpacked, or a folder's networks and nominations
ARCHIVE_FILES = 100_000
ARCHIVE_DEPTH = 3  # zips within zips
XML_DEPTH = 32
XML_ELEMENTS = 1_000_000
PERIODS = 10_000
ELEMENT_PERIODS = 5_000_000  # arcs × periods, and nodes × periods
