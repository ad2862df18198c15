"""The sheets of an .xlsx workbook. Its sizes are checked before anything is unpacked."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.xml.constants import SHARED_STRINGS

from gascvx.errors import InputError
from gascvx.io.sources import Source, too_large
from gascvx.io.tables.sheet import Sheet
from gascvx.io.tables.sheet_xml import CellContext, parse_sheet, shared_strings
from gascvx.network import limits

# Programs that write formulas without working them out ask for this.
_NEVER_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
_DTD = [mark.encode(code) for mark in ("<!DOCTYPE", "<!ENTITY") for code in ("ascii", "utf-16-le")]


class Workbook:
    """A sheet is read when it is asked for."""

    def __init__(self, source: Source) -> None:
        self._label, data = source.label, source.data
        with _reading(self._label):
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            self._screen()
            reader = ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)
            reader.read_manifest()
            reader.read_workbook()
            apply_stylesheet(reader.archive, reader.wb)
            sheets = reader.parser.find_sheets()
            self._parts = {s.name: part.target for s, part in sheets if "chart" not in part.Type}
            self._context = self._cell_context(reader)
        self.names: list[str] = list(self._parts)

    def sheet(self, name: str) -> Sheet:
        label = f"{self._label}: sheet {name!r}"
        with _reading(label):
            return parse_sheet(self._part(self._parts[name]), self._context, label)

    def _cell_context(self, reader: ExcelReader) -> CellContext:
        book, strings = reader.wb, reader.package.find(SHARED_STRINGS)
        spans = book._timedelta_formats
        return CellContext(
            strings=shared_strings(self._part(strings.PartName[1:])) if strings else [],
            dates={str(style): style in spans for style in book._date_formats},
            epoch=book.epoch,
            is_stale=bool(_NEVER_CALCULATED.search(self._part(reader.parser.workbook_part_name))),
        )

    def _screen(self) -> None:
        members = self._archive.infolist()
        if len(members) > limits.ARCHIVE_FILES:
            raise InputError(f"{self._label}: past the limit of {limits.ARCHIVE_FILES:,} files")
        if sum(member.file_size for member in members) > limits.ARCHIVE_BYTES:
            raise too_large(f"{self._label}, unpacked", limits.ARCHIVE_BYTES)
        for member in members:
            if member.file_size > limits.FILE_BYTES:
                raise too_large(f"{self._label}/{member.filename}, unpacked", limits.FILE_BYTES)
        for member in members:
            if not member.filename.startswith(("xl/media/", "xl/embeddings/")):
                self._part(member.filename)

    def _part(self, name: str) -> bytes:
        with self._archive.open(name) as file:
            # A read with a size stops there, and a part that is longer fails its checksum.
            content = file.read(self._archive.getinfo(name).file_size + 1)
        if any(mark in content for mark in _DTD):
            raise InputError(
                f"{self._label}/{name}: a DTD (DOCTYPE) or an entity declaration is not allowed"
            )
        return content


@contextmanager
def _reading(label: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets any error of a damaged part through
        cause = str(error).partition("\n")[0]
        raise InputError(
            f"{label}: the workbook is damaged or cut off ({cause:.120}): "
            "open it in a spreadsheet program and save it as .xlsx"
        ) from None
