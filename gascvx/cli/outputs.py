"""The files that a command writes: checked before the work, written after it."""

import hashlib
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from gascvx.errors import InputError
from gascvx.io.atomic import check_writable

if TYPE_CHECKING:
    from gascvx.api.result import Result

Inputs = Iterable[str | os.PathLike[str] | None]

# An input folder stands for its files of these kinds.
INPUT_SUFFIXES = (".net", ".scn", ".cs", ".m", ".zip")


@dataclass(frozen=True)
class Outputs:
    out: Path | None = None
    report: Path | None = None
    csv: Path | None = None

    @property
    def files(self) -> list[Path]:
        from gascvx.io.tables.csv_output import table_files

        tables = table_files(self.csv).values() if self.csv else ()
        return [path for path in (self.out, self.report, *tables) if path]

    def check(self, inputs: Inputs) -> None:
        unmade = self.csv if self.csv and not self.csv.is_dir() else None
        if unmade:
            check_folder(unmade)
            _refuse_twins([*self.files, unmade])
        check_outputs([file for file in self.files if file.parent != unmade], inputs)

    def spare(self, checksums: Iterable[str]) -> None:
        """Refuse to replace a file that the command line does not name, such as a profile."""
        for file in self.files:
            if file.is_file() and os.access(file, os.R_OK) and _checksum(file) in checksums:
                raise _is_input(file)

    def write(self, result: "Result") -> None:
        from gascvx.io.tables.csv_output import write_tables

        if self.csv:
            self.csv.mkdir(parents=True, exist_ok=True)  # the other files may go there too
        if self.out:
            result.save(self.out)
        if self.csv:
            write_tables(result, self.csv)
        if self.report:
            from gascvx.report.page import write_report

            write_report(result, self.report)

    def __str__(self) -> str:
        return ", ".join(str(path) for path in (self.out, self.report, self.csv) if path)


def check_outputs(files: list[Path], inputs: Inputs) -> None:
    """Refuse a file that cannot be written, that is an input, or that is named twice."""
    sources = [Path(source) for source in inputs if source]
    for file in files:
        check_writable(file)
        if file.exists() and any(_is_part_of(file, source) for source in sources):
            raise _is_input(file)
    _refuse_twins(files)


def check_folder(folder: Path) -> None:
    """Refuse a folder that neither takes files nor can be made. Nothing is created."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(f"{folder}: cannot be written: {nearest} is not a folder")
    try:
        check_writable(nearest / ".gascvx")
    except InputError:
        raise InputError(f"{folder}: cannot be written: {nearest} takes no new files") from None


def _is_part_of(file: Path, source: Path) -> bool:
    try:
        if source.is_dir() and file.suffix.lower() in INPUT_SUFFIXES:
            return file.resolve().is_relative_to(source.resolve())
        return file.samefile(source)
    except OSError:
        return False  # an input that cannot be read is for its reader to name


def _checksum(file: Path) -> str:
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()


def _is_input(file: Path) -> InputError:
    return InputError(f"{file}: it is an input, and will not be overwritten")


def _refuse_twins(files: list[Path]) -> None:
    seen = set()
    for file in files:
        if (real := os.path.realpath(file)) in seen:
            raise InputError(f"{file}: it is named for two outputs")
        seen.add(real)
