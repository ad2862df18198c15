"""Bytes to text, in the one place where encodings are told apart, and text to numbers."""

import codecs
import math
import re
import unicodedata
from collections.abc import Iterable

from gascvx.errors import InputError
from gascvx.io.file_kinds import binary_kind

_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# What spreadsheets write on Windows in Europe, under DOS, on a Mac, and in East Asia.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp850", "cp852", "cp866"),
    *("mac_roman", "cp932", "gbk", "cp949", "cp950"),
)


class Spelling:
    """Editors write `ü` as one character or as two. An id is found either way."""

    def __init__(self, ids: Iterable[str]) -> None:
        self._exact = {id for id in ids if not id.isascii()}
        self._composed = {unicodedata.normalize("NFC", id): id for id in sorted(self._exact)}

    def of(self, name: str) -> str:
        """The id that `name` stands for, or else `name`."""
        if name.isascii() or name in self._exact:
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


def opening(data: bytes) -> str:
    """The first 64 KiB as text, from the first sign that is no space: enough to tell its kind."""
    head = data[:65536]
    text = head.decode(wide_or_marked_encoding(head) or "latin-1", errors="replace")
    return text.lstrip("\ufeff \t\r\n")


def decode(data: bytes, declared: str | None = None, *, ids: Iterable[str] = ()) -> str:
    """Text with plain line ends: by the mark, else as declared, else UTF-8, else by code page.

    The code page is the one that spells most of `ids`, else Windows-1252. That is a guess, and a
    safe one: it touches only names, and a wrong name is refused.
    """
    if kind := binary_kind(data):
        raise InputError(f"this is {kind}")
    if marked := wide_or_marked_encoding(data):
        text = _decode_as(data, marked)
    elif declared and not declared.lower().startswith("utf"):
        text = _decode_as(data, declared)
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            text = data.decode(_code_page(data, ids), errors="replace")
    if "\0" in text:
        raise InputError("this is not a text file: it holds zero bytes")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def number(text: str, name: str) -> float:
    """A finite number, with a decimal point."""
    if not _NUMBER.fullmatch(text.strip()) or not math.isfinite(value := float(text)):
        hint = " (write a decimal point, and no separator of thousands)" if "," in text else ""
        raise InputError(f"{name} is {text!r:.60}, which is not a finite number{hint}")
    return value


def _code_page(data: bytes, ids: Iterable[str]) -> str:
    wanted = {word for id in ids for word in _accented_words(id)}
    head = data[: 2**18]
    return max(
        _CODE_PAGES, key=lambda page: len(wanted & _accented_words(head.decode(page, "replace")))
    )


def _accented_words(text: str) -> set[str]:
    words = re.findall(r"\w+", unicodedata.normalize("NFC", text).casefold())
    return {word for word in words if not word.isascii()}


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        raise InputError(f"it is cut off, or is not the {encoding} it claims: {error}") from None
