"""Input files, wherever they lie: alone, in a folder, or in a zip."""

import hashlib
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path, PurePosixPath

from gascvx.errors import InputError
from gascvx.io.file_kinds import WORKBOOK_SUFFIXES, ZIP_MARKS
from gascvx.network import limits
from gascvx.network.validation import suggestion

PathLike = str | os.PathLike[str]

_SUFFIXES = (".net", ".scn", ".m", ".matgas", ".xml", ".zip")
CSV_SUFFIXES = (".csv", ".tsv")
# These are read only when they turn out to be needed, so a folder may hold any amount of them.
_ON_DEMAND = (".cs", ".cdf", *CSV_SUFFIXES, *WORKBOOK_SUFFIXES)
_DOCUMENTS = (".ods", ".xlsb", ".docx", *WORKBOOK_SUFFIXES)  # zips, but no collections
# zipfile lets each decompressor's own error through, and has no common base for its own.
_ZIP_FAULTS = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(OSError, EOFError, ValueError, RuntimeError, OverflowError),
)


@dataclass(frozen=True)
class Source:
    """A file that is read when first needed. `name` is its path within a folder or zip."""

    name: str
    label: str  # for messages: with the folder or zip
    read: Callable[[], bytes]

    @cached_property
    def data(self) -> bytes:
        return self.read()

    @property
    def path(self) -> PurePosixPath:
        return PurePosixPath(self.name)

    @property
    def checksum(self) -> str:
        return hashlib.sha256(self.data).hexdigest()


@dataclass(frozen=True)
class CsvFolder:
    """The CSV files of one folder, which may lie in a zip. `name` is its path, as for a file."""

    name: str
    label: str
    files: tuple[Source, ...]


def single_file(path: PathLike, limit: int = limits.FILE_BYTES) -> Source:
    """One file on disk."""
    return Source(Path(path).name, os.fspath(path), partial(_read, Path(path), limit))


def is_collection(path: PathLike) -> bool:
    """Is this a folder or a zip?"""
    path = Path(path)
    try:
        if path.is_dir() or path.suffix.lower() == ".zip":
            return True
        if path.suffix.lower() in _DOCUMENTS or not path.is_file():  # a pipe can be read only once
            return False
        with path.open("rb") as file:
            return file.read(4) in ZIP_MARKS and not _holds_workbook(path)
    except (OSError, ValueError):
        return False  # reading it will name the cause


def _holds_workbook(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except _ZIP_FAULTS:
        return False


def files_beside(path: PathLike) -> list[Source]:
    """The possible inputs in the same folder as a file. None of them is read yet."""
    try:
        files = sorted(Path(path).parent.iterdir())
    except OSError:
        return []
    return [single_file(file) for file in files if _is_wanted(file.name) and file.is_file()]


def collection(path: PathLike) -> list[Source]:
    """The possible inputs in a folder or zip, and in the zips inside, by name."""
    path = Path(path)
    walk = _Walk(os.fspath(path))
    found = walk.folder(path) if path.is_dir() else walk.zip(_read(path, limits.ARCHIVE_BYTES))
    return sorted(found, key=lambda source: source.name)


class _Walk:
    """Lists a collection, and holds its files to the limits together."""

    def __init__(self, label: str) -> None:
        self.label, self.files, self.size = label, 0, 0

    def folder(self, root: Path) -> Iterator[Source]:
        for folder, subfolders, files in os.walk(root):
            subfolders[:] = [name for name in subfolders if not _is_litter(name)]
            self._count(files=len(files) + 1)
            for path in (Path(folder, file) for file in files):
                name = path.relative_to(root).as_posix()
                if not _is_wanted(name) or not path.is_file():
                    continue
                if path.suffix.lower() not in _ON_DEMAND:
                    self._count(size=path.stat().st_size)
                if path.suffix.lower() == ".zip":
                    yield from self.zip(_read(path, limits.ARCHIVE_BYTES), f"{name}/")
                else:
                    yield Source(name, str(path), partial(_read, path, limits.FILE_BYTES))

    def zip(self, data: bytes, prefix: str = "", depth: int = 1) -> Iterator[Source]:
        label = f"{self.label}/{prefix}".rstrip("/")
        if depth > limits.ARCHIVE_DEPTH:
            raise InputError(f"{label}: zips are nested past the limit of {limits.ARCHIVE_DEPTH}")
        try:
            archive = zipfile.ZipFile(io.BytesIO(data))
        except _ZIP_FAULTS as error:
            raise InputError(f"{label}: the zip is damaged or cut off ({error})") from None
        members = archive.infolist()
        self._count(files=len(members), size=sum(member.file_size for member in members))
        for member in members:
            name = prefix + member.filename.replace("\\", "/")
            if not _is_wanted(name):
                continue
            where = f"{self.label}/{name}"
            if name.lower().endswith(".zip"):
                inner = _unpack(archive, member, where, limits.ARCHIVE_BYTES)
                yield from self.zip(inner, f"{name}/", depth + 1)
            else:
                yield Source(name, where, partial(_unpack, archive, member, where))

    def _count(self, files: int = 0, size: int = 0) -> None:
        self.files, self.size = self.files + files, self.size + size
        if self.files > limits.ARCHIVE_FILES:
            raise InputError(f"{self.label}: past the limit of {limits.ARCHIVE_FILES:,} files")
        if self.size > limits.ARCHIVE_BYTES:
            raise too_large(f"{self.label}, unpacked", limits.ARCHIVE_BYTES)


def _is_litter(part: str) -> bool:
    """What a Mac adds to a zip, hidden files, and the lock files of an open workbook."""
    return part == "__MACOSX" or (part.startswith((".", "~$")) and part not in (".", ".."))


def _is_wanted(name: str) -> bool:
    wanted = name.lower().endswith(_SUFFIXES + _ON_DEMAND)
    return wanted and not any(map(_is_litter, name.split("/")))


def too_large(label: object, limit: int) -> InputError:
    return InputError(f"{label}: its size is past the limit of {limit / 2**20:g} MiB")


def _read(path: Path, limit: int) -> bytes:
    try:
        if path.stat().st_size > limit:
            raise too_large(path, limit)
        with path.open("rb") as file:
            data = file.read() if path.is_file() else file.read(limit + 1)
    except InputError:
        raise
    except FileNotFoundError:
        beside = [file.name for file in path.parent.glob("*")]
        raise InputError(f"{path}: no such file{suggestion(path.name, beside)}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}") from None
    if len(data) > limit:
        raise too_large(path, limit)
    return data


def _unpack(
    archive: zipfile.ZipFile, member: zipfile.ZipInfo, label: str, limit: int = limits.FILE_BYTES
) -> bytes:
    if member.file_size > limit:
        raise too_large(f"{label}, unpacked", limit)
    if member.flag_bits & 1:
        raise InputError(f"{label}: it is encrypted: unpack the zip first")
    try:
        with archive.open(member) as file:
            return file.read(member.file_size + 1)  # a read with no size trusts the stream's own
    except _ZIP_FAULTS as error:
        raise InputError(f"{label}: cannot be unpacked: {error}") from None
