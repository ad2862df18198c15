"""The little MATLAB that a matgas file uses: `mgc.name = value` and `mgc.name = [ rows ]`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from gascvx.errors import InputError

_TOKEN = re.compile(r"""'(?:[^']|'')*+'|"[^"]*"|%.*|[\[\]{};=]|[^\s,\[\]{};=%]+""")
_CLOSING = {"[": "]", "{": "}"}


@dataclass
class Table:
    """Rows of texts with their lines, and the words of the comment just above."""

    line: int
    heading: list[str]
    rows: list[tuple[int, list[str]]] = field(default_factory=list)


def parse_assignments(text: str) -> tuple[dict[str, tuple[int, str]], dict[str, Table]]:
    """The scalars with their lines, and the tables, by the name after `mgc.`."""
    scalars: dict[str, tuple[int, str]] = {}
    tables: dict[str, Table] = {}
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
                _read_rows(tokens, tables[name], name, _CLOSING[value])
            elif value in ("\n", ";") or value.startswith("%"):
                raise InputError(f"line {line}: {token} has no value")
            else:
                scalars[name] = line, _unquoted(value)
            comment = ""
        elif token not in ("\n", ";", "end"):
            raise InputError(f"line {line}: expected `mgc.name = value`, and found {token!r:.60}")
    return scalars, tables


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
    raise InputError(
        f"line {table.line}: mgc.{name} has no closing {closing}: is the file cut off?"
    )


def _unquoted(token: str) -> str:
    quoted = len(token) > 1 and token[0] == token[-1] and token[0] in "'\""
    return token[1:-1] if quoted else token
