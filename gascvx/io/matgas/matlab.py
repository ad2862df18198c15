"""The little MATLAB that a matgas file uses: `mgc.name = value` and `mgc.name = [ rows ]`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from gascvx.errors import InputError

_TOKEN = re.compile(r"""'(?:[^']|'')*+'|"[^"]*"|%.*|[\[\]{};=]|[^\s,\[\]{};=%]+""")
_NAME = re.compile(r"[A-Za-z_][\w.]*")
_CLOSING = {"[": "]", "{": "}"}


@dataclass
class Table:
    """Rows of texts with their lines, and the words of the comment just above."""

    line: int
    heading: list[str]
    rows: list[tuple[int, list[str]]] = field(default_factory=list)


class Assignments(NamedTuple):
    """Scalars with their lines, and tables, by the name after `mgc.`."""

    scalars: dict[str, tuple[int, str]]
    tables: dict[str, Table]
    skipped: list[str]  # assignments to other names, with their lines


def parse_assignments(text: str) -> Assignments:
    """All that a file assigns. A scalar of `''` is missing."""
    scalars, tables, skipped = found = Assignments({}, {}, [])
    tokens, comment = _tokens(text), ""
    for line, token in tokens:
        if token.startswith("%"):
            comment = token
        elif token == "function":
            while next(tokens)[1] != "\n":
                pass
        elif token.startswith("mgc.") and next(tokens)[1] == "=":
            name, value = token.removeprefix("mgc."), next(tokens)[1]
            if name in scalars or name in tables:
                raise InputError(f"line {line}: {token} is given twice")
            if value in _CLOSING:
                tables[name] = Table(line, re.findall(r"\w+", comment))
                _read_rows(tokens, tables[name], token, _CLOSING[value])
            elif value in ("\n", ";") or value.startswith("%"):
                raise InputError(f"line {line}: {token} has no value")
            elif _unquoted(value):
                scalars[name] = line, _unquoted(value)
            comment = ""
        elif token not in ("\n", ";", "end"):
            if token.startswith("mgc.") or not _NAME.fullmatch(token) or next(tokens)[1] != "=":
                raise InputError(
                    f"line {line}: expected `mgc.name = value`, and found {token!r:.60}"
                )
            _skip_value(tokens, line, token)
            skipped.append(f"{token} (line {line})")
            comment = ""
    return found


def _skip_value(tokens: Iterator[tuple[int, str]], line: int, name: str) -> None:
    while (token := next(tokens)[1]) not in ("\n", ";"):
        if token in _CLOSING:
            _read_rows(tokens, Table(line, []), name, _CLOSING[token])


def _tokens(text: str) -> Iterator[tuple[int, str]]:
    """Every line ends in a newline token, unless `...` continues it; so does the file."""
    number = 0
    for number, line in enumerate(text.split("\n"), 1):
        for match in _TOKEN.finditer(line):
            if match[0] == "...":
                break
            yield number, match[0]
        else:
            yield number, "\n"
    yield number, "\n"


def _read_rows(tokens: Iterator[tuple[int, str]], table: Table, name: str, closing: str) -> None:
    row: list[str] = []
    for line, token in tokens:
        if token in ("\n", ";", closing):
            if row:
                table.rows.append((line, row))
            if token == closing:
                return
            row = []
        elif token == "=":
            break
        elif not token.startswith("%"):
            row.append(_unquoted(token))
    raise InputError(f"line {table.line}: {name} has no closing {closing}: is the file cut off?")


def _unquoted(token: str) -> str:
    quoted = len(token) > 1 and token[0] == token[-1] and token[0] in "'\""
    return token[1:-1] if quoted else token
