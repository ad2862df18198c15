"""Plain text that fits a width. Lines break between words, and no id or figure is ever cut."""

import re
import textwrap
from collections.abc import Sequence

WIDTH = 80
GUTTER = "  "

_CONTROL_CODES = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
# The spaces in "2.5 bar", "80 (1000 m³)" and "07:00 to 09:00".
_BINDING = re.compile(
    r"(?<=\d) (?=%|bar\b|[hs]\b|m³|\(1000 m³)|(?<=:\d\d) (?=to \d)|(?<=:\d\d to) "
)
_GLUE = "\x00"  # a space that does not break; `printable` has removed any other
_NARROWEST_PROSE = 13

Cells = Sequence[str]


def printable(text: str) -> str:
    """Users' text is never read as a terminal's control codes."""
    return _CONTROL_CODES.sub(lambda code: repr(code[0])[1:-1], text)


def wrapped(text: str, width: int = WIDTH, first: str = "", rest: str = "") -> list[str]:
    """One paragraph, with `first` before its first line and `rest` before the others."""
    lines = textwrap.wrap(
        _BINDING.sub(_GLUE, printable(text)),
        max(width, 1),
        initial_indent=first,
        subsequent_indent=rest,
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [line.replace(_GLUE, " ") for line in lines] or [first.rstrip()]


def labelled(rows: Sequence[tuple[str, str]], width: int = WIDTH) -> list[str]:
    """Indented labels, each with its text beside it, or below it where the label is long."""
    labels = [printable(label) for label, _ in rows]
    room = max((len(label) for label in labels if len(label) <= width // 2), default=0)
    margin, lines = " " * (room + 2 * len(GUTTER)), []
    for label, (_, text) in zip(labels, rows, strict=True):
        first, *further = text.split("\n")
        beside = wrapped(first, width, f"{GUTTER}{label:<{room}}{GUTTER}", margin)
        beside += [line for part in further for line in wrapped(part, width, margin, margin)]
        if len(label) <= room and max(map(len, beside)) <= width:
            lines += beside
        else:
            lines += wrapped(label, width, GUTTER, GUTTER)
            for part in (first, *further):
                lines += wrapped(part, width, 3 * GUTTER, 3 * GUTTER)
    return lines


def table(
    head: Cells, rows: Sequence[Cells], right: Sequence[bool], width: int = WIDTH, keys: int = 1
) -> list[str]:
    """Columns under their headings; those marked in `right` hold figures.

    Where the table is too wide, headings and prose wrap. If that is not enough, the columns that
    are left over form another table below, which repeats the first `keys` columns.
    """
    columns = [[printable(cell) for cell in column] for column in zip(head, *rows, strict=True)]
    least = [_least_width(column) for column in columns]
    lines: list[str] = []
    for panel in _panels(least, keys, width):
        sizes = _shared([columns[at] for at in panel], [least[at] for at in panel], width)
        lines += [""] * bool(lines)
        for number in range(len(rows) + 1):
            cells = [columns[at][number] for at in panel]
            lines += _row(cells, sizes, [right[at] for at in panel])
    return lines


def _least_width(column: Cells) -> int:
    words = (word for cell in column for word in wrapped(cell, 1))
    body = max(map(len, column[1:]), default=0)
    return max(min(body, _NARROWEST_PROSE), *map(len, words))


def _panels(least: list[int], keys: int, width: int) -> list[list[int]]:
    panels = [list(range(keys))]
    for at in range(keys, len(least)):
        if len(panels[-1]) > keys and _span([least[one] for one in (*panels[-1], at)]) > width:
            panels.append(list(range(keys)))
        panels[-1].append(at)
    return panels


def _shared(columns: list[list[str]], least: list[int], width: int) -> list[int]:
    """The room that is left goes to the cells first, and then to the headings."""
    sizes = list(least)
    for first_row in (1, 0):
        for at, column in enumerate(columns):
            wanted = max(map(len, column[first_row:]), default=0) - sizes[at]
            sizes[at] += max(min(wanted, width - _span(sizes)), 0)
    return sizes


def _span(sizes: list[int]) -> int:
    return sum(sizes) + len(GUTTER) * (len(sizes) - 1)


def _row(cells: Cells, sizes: list[int], right: list[bool]) -> list[str]:
    parts = [
        [cell] if len(cell) <= size else wrapped(cell, size)
        for cell, size in zip(cells, sizes, strict=True)
    ]
    height = max(map(len, parts))
    padded = [
        [(str.rjust if is_right else str.ljust)(line, size) for line in part + [""] * height]
        for part, size, is_right in zip(parts, sizes, right, strict=True)
    ]
    return [GUTTER.join(column[line] for column in padded).rstrip() for line in range(height)]
