"""What a file is, by its content, so that the wrong one gets a message that says what to do."""

import re

ZIP_MARKS = (b"PK\x03\x04", b"PK\x05\x06")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xltx")

_AS_XLSX = "save it as .xlsx or as CSV"
_BINARY = {
    b"\xd0\xcf\x11\xe0": f"an old .xls workbook, or one with a password: {_AS_XLSX}",
    b"%PDF": "a PDF document: give the data that it was made from",
    b"\x1f\x8b": "packed with gzip: unpack it first",
    b"BZh9": "packed with bzip2: unpack it first",
    b"\xfd7zXZ": "packed with xz: unpack it first",
    b"7z\xbc\xaf": "packed with 7-Zip: unpack it first",
    b"Rar!": "packed with RAR: unpack it first",
    b"\x89PNG": "a picture: give the data that it was made from",
    b"\xff\xd8\xff": "a picture: give the data that it was made from",
    b"PAR1": "a Parquet file: save it as CSV, or pass it to gascvx.load as a DataFrame",
    b"SQLite format": "an SQLite database: export its tables as CSV",
    b"MATLAB 5.0": "a MATLAB .mat file: a matgas network is a text file that ends in .m",
}
_IN_ZIP = {
    b"xl/workbook.bin": f"a binary .xlsb workbook: {_AS_XLSX}",
    b"xl/workbook.xml": "a workbook, not a text file: save the sheet as CSV, or give the workbook "
    "as the network, with the hourly flows on a sheet called loads",
    b"opendocument.spreadsheet": f"an OpenDocument spreadsheet: {_AS_XLSX}",
    b"word/document.xml": "a Word document: give the data that it was made from",
}
_XML_ROOTS = {
    "network": "a GasLib network: give it as the first argument",
    "boundaryValue": "a GasLib nomination: give it after the network",
    "compressorStations": "a GasLib file of compressor stations: name it with --stations",
    "combinedDecisions": "a GasLib file of combined decisions: name it with --decisions",
    "html": "a web page, such as a report: give the files that it was made from",
    "Workbook": f"an Excel 2003 XML workbook: {_AS_XLSX}",
}
_TEXT = {
    r'(?s)\A\{(?=.*"status"\s*:)(?=.*"lower_bound"\s*:)': "a gascvx result: `gascvx report` "
    "shows it, `gascvx check --result` checks it, and --after goes on from it",
    r"\A(\{|\[\s*[\[{])": "a JSON file, which gascvx does not read: save the network as tables, "
    "or write it as a matgas file with GasModels.jl",
    r"\bmpc\.\w": "a MATPOWER case, which describes a power grid and no gas network",
    r"(?m)^(import \w|from [\w.]+ import )": "a Python file: name it with --plugin",
    r"(?m)^(\[\[?[a-z_]+(\.[^\n]*)?\]\]?\s*(#.*)?$|[a-z_]+ *= *\S)": "a study: name it with "
    "--study",
}
CSV = (
    "a CSV table: for a network, give the folder that holds nodes.csv, pipes.csv and the rest; "
    "for loads or a profile, name it in a study"
)


def is_workbook(data: bytes) -> bool:
    """Is this a zip with the parts of an .xlsx file? Their names stand in it unpacked."""
    return data.startswith(ZIP_MARKS) and b"xl/workbook.xml" in data


def binary_kind(data: bytes) -> str | None:
    """What a file that is no text is, and what to do with it."""
    if data.startswith(ZIP_MARKS):
        kinds = (kind for name, kind in _IN_ZIP.items() if name in data)
        return next(kinds, "a zip: unpack it first")
    if data[:4].isalnum() and b"\0" not in data:  # a header may begin with the same letters
        return None
    return next((kind for mark, kind in _BINARY.items() if data.startswith(mark)), None)


def xml_root(text: str) -> str | None:
    """The first tag of a text that begins like XML."""
    if not text.startswith("<"):
        return None
    root = re.search(r"<(?:[\w.-]+:)?(\w+)", re.sub(r"(?s)<!--.*?(-->|$)", "", text))
    return root[1] if root else None


def is_matgas(text: str) -> bool:
    """A result's notes may mention `mgc.` too."""
    is_markup = text.startswith(("<", "{"))
    return not is_markup and bool(re.search(r"\bmgc\.\w|\bfunction mgc\b", text))


def text_kind(text: str) -> str | None:
    """What the file that begins with this text is, and what to do with it."""
    if text.startswith("<"):
        return _XML_ROOTS.get(xml_root(text) or "")
    if is_matgas(text):
        return "a matgas network: give it as the first argument"
    if kind := next((kind for sign, kind in _TEXT.items() if re.search(sign, text)), None):
        return kind
    lines = [line for line in text.splitlines()[:50] if line.strip()]
    tabular = sum(bool(re.search(r"[,;\t|]|^[\d.\s]+$", line)) for line in lines)
    return CSV if len(lines) > 1 and tabular >= len(lines) / 2 else None
