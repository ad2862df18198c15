"""Bytes to text, in the one place where encodings are told apart, and text to numbers."""

import codecs
import math
import re
import unicodedata
from collections.abc import Iterable

from gascvx.errors import InputError

_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


class Spelling:
    """Editors write `ü` as one character or as two. An id is found either way."""

    def __init__(self, ids: Iterable[str]) -> None:
        self._exact = {id for id in ids if not id.isascii()}
        self._composed = {unicodedata.normalize("NFC", id): id for id in sorted(self._exact)}

    def of(self, name: str) -> str:
        """The id that `name` stands for, or else `name`."""
        if name in self._exact:
            return name
        return self._composed.get(unicodedata.normalize("NFC", name), name)


def wide_or_marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2], data[1:200:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None


def decode(data: bytes, declared: str | None = None) -> str:
    """Text with plain line ends: by the mark, else as declared, else UTF-8, else Windows-1252.

    The last is a guess, and a safe one: it touches only names, and a wrong name is refused.
    """
    if marked := wide_or_marked_encoding(data):
        text = _decode_as(data, marked)
    elif declared and not declared.lower().startswith("utf"):
        text = _decode_as(data, declared)
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("this is no text file: it holds zero bytes")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def number(text: str, name: str) -> float:
    """A finite number, with a decimal point."""
    if not _NUMBER.fullmatch(text.strip()) or not math.isfinite(value := float(text)):
        hint = " (write a decimal point, and no separator of thousands)" if "," in text else ""
        raise InputError(f"{name} is {text!r:.60}, which is no finite number{hint}")
    return value


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        raise InputError(f"it is cut off, or is not the {encoding} it claims: {error}") from None
