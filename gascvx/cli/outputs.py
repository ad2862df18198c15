"""The files that a command writes: checked before the work, written after it."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from gascvx.errors import InputError
from gascvx.io.atomic import check_writable

if TYPE_CHECKING:
    from gascvx.results.result import Result

Inputs = Iterable[str | os.PathLike[str] | None]

# An input folder stands for its files of these kinds.
INPUT_SUFFIXES = (".net", ".scn", ".cs", ".m", ".zip")


@dataclass(frozen=True)
class Outputs:
    out: Path | None = None
    report: Path | None = None
    csv: Path | None = None

    def check(self, inputs: Inputs) -> None:
        files = [path for path in (self.out, self.report) if path]
        tables = []
        if self.csv:
            from gascvx.io.tables_csv import table_files

            tables = list(table_files(self.csv).values())
            check_folder(self.csv)
        if self.csv and self.csv.is_dir():
            check_outputs(files + tables, inputs)
        else:
            check_outputs(files, inputs)
            _refuse_twins(files + tables + ([self.csv] if self.csv else []))

    def write(self, result: "Result") -> None:
        if self.out:
            result.save(self.out)
        if self.csv:
            from gascvx.io.tables_csv import write_tables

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
            raise InputError(f"{file}: it is an input, and will not be overwritten")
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


def _refuse_twins(files: list[Path]) -> None:
    seen = set()
    for file in files:
        if (real := os.path.realpath(file)) in seen:
            raise InputError(f"{file}: it is named for two outputs")
        seen.add(real)
