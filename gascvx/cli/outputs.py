"""The files that a command writes: checked before the work, written after it."""

import hashlib
import os
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from gascvx.errors import InputError
from gascvx.io.atomic import check_writable
from gascvx.io.folders import check_folder

if TYPE_CHECKING:
    from gascvx.api.result import Result

Inputs = Sequence[str | os.PathLike[str] | None]

# An input folder stands for its files of these kinds.
INPUT_SUFFIXES = (".net", ".scn", ".cs", ".cdf", ".m", ".zip", ".xlsx")

# An output is refused under a name that promises another format, with the option that writes it.
_JSON, _HTML, _CSV = "--out FILE.json", "--report FILE.html", "--csv FOLDER"
_WRITERS = {".json": _JSON, ".html": _HTML, ".htm": _HTML}
_WRITERS |= dict.fromkeys((".pdf", ".png", ".svg", ".jpg", ".jpeg", ".docx"), _HTML)
_WRITERS |= dict.fromkeys((".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".zip"), _CSV)
_WRITERS |= dict.fromkeys((".toml", ".xml", ".net", ".scn", ".yaml", ".yml", ".tex", ".md"), "")
_CONTENTS = {_JSON: "the result as JSON", _HTML: "a web page", _CSV: "a folder of CSV tables"}


@dataclass(frozen=True)
class Outputs:
    out: Path | None = None
    report: Path | None = None
    csv: Path | None = None

    @property
    def files(self) -> list[Path]:
        files = [path for path in (self.out, self.report) if path]
        if self.csv:
            from gascvx.io.tables.csv_output import table_files

            files += table_files(self.csv).values()
        return files

    def check(
        self, inputs: Inputs, offered: Collection[str] = ("--out", "--report", "--csv")
    ) -> None:
        """`offered` are the command's options, which a message may suggest."""
        unmade = self.csv if self.csv and not self.csv.is_dir() else None
        if unmade:
            check_folder(unmade)
            _refuse_twins([*self.files, unmade])
        check_outputs([file for file in self.files if file.parent != unmade], inputs)
        for path, writer in ((self.out, _JSON), (self.report, _HTML), (unmade, _CSV)):
            if path:
                _refuse_misleading_name(path, writer, offered)
        if self.csv and (self.csv / "nodes.csv").exists() and is_among(self.csv, inputs):
            raise InputError(f"{self.csv}: it holds the network's tables. Choose another folder.")

    def write(self, result: "Result") -> None:
        if self.csv:
            self.csv.mkdir(parents=True, exist_ok=True)  # the other files may go there too
        if self.out:
            result.save(self.out)
        if self.csv:
            from gascvx.io.tables.csv_output import write_tables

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
            raise is_input(file)
    _refuse_twins(files)


def refuse_input(files: list[Path], checksums: Collection[str]) -> None:
    """Refuse to replace a file that was read but not named, such as a study's profile."""
    for file in files:
        if file.is_file() and os.access(file, os.R_OK) and _checksum(file) in checksums:
            raise is_input(file)


def is_among(path: Path, inputs: Inputs) -> bool:
    return os.path.realpath(path) in {os.path.realpath(source) for source in inputs if source}


def refuse_file_as_folder(folder: Path, option: str) -> None:
    if folder.suffix.lower() in _WRITERS and not folder.is_dir():
        raise InputError(
            f"{folder}: {option} takes a folder, and this looks like a file. "
            f"Try {option} {folder.with_suffix('')}"
        )


def _refuse_misleading_name(path: Path, writer: str, offered: Collection[str]) -> None:
    if writer == _CSV:
        return refuse_file_as_folder(path, "--csv")
    suffix, usual = path.suffix.lower(), Path(writer).suffix
    if suffix not in _WRITERS or suffix in (usual, usual.removesuffix("l")):
        return None
    meant = _WRITERS[suffix]
    is_offered = meant != writer and meant.partition(" ")[0] in offered
    other = f", or use {meant} for {_CONTENTS[meant]}" if is_offered else ""
    raise InputError(
        f"{path}: this file would hold {_CONTENTS[writer]}, whatever its name says. "
        f"Name it {path.with_suffix(usual)}{other}."
    )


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


def is_input(file: Path) -> InputError:
    return InputError(f"{file}: it is an input, and will not be overwritten. Choose another name.")


def _refuse_twins(files: list[Path]) -> None:
    seen = set()
    for file in files:
        if (real := os.path.realpath(file)) in seen:
            raise InputError(f"{file}: it is named for two outputs. Give each its own name.")
        seen.add(real)
