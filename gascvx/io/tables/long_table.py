"""Tables with a row for each time and node, turned into a column for each node."""

from collections import defaultdict

from gascvx.errors import InputError
from gascvx.io.tables.csv_columns import Column, Names, value_columns
from gascvx.io.tables.csv_layout import counts_up
from gascvx.io.tables.csv_numbers import is_number
from gascvx.network.validation import suggestion

_NODE_HEADERS = ("node", "node id", "id", "junction", "junction id", "knoten")


def label_column(columns: list[Column], names: Names) -> Column | None:
    """The column that says whose value each row holds, if the table has one."""
    for column in (column for column in columns if not names.match(column.header)):
        if column.header.casefold().replace("_", " ") in _NODE_HEADERS and not _numbers_rows(
            column, names
        ):
            return column
        named = sum(not is_number(text) and bool(names.match(text)) for text in column.texts)
        if 2 * named > len(column.cells) or _cycles(column, columns):
            return column
    return None


def _numbers_rows(column: Column, names: Names) -> bool:
    """Under `id`, databases export 1, 2, 3 and so on."""
    return counts_up(column.texts) and (column.header.casefold() == "id" or not names.ids)


def _cycles(column: Column, columns: list[Column]) -> bool:
    """Do several labels each come once at every one of several times?"""
    if column.tells_time or not all(column.texts) or all(map(is_number, column.texts)):
        return False
    times, labels = _times(columns, column), column.texts
    counts = len(set(times)), len(set(labels))
    pairs = set(zip(times, labels, strict=True))
    return min(counts) > 1 and counts[0] * counts[1] == len(pairs) == len(labels)


def _times(columns: list[Column], *others: Column) -> list[tuple[str, ...]]:
    """Each row's time. A column that numbers the rows cannot be the time of several."""
    times = (one for one in columns if one.tells_time and one not in others)
    clocks = [one.texts for one in times if not counts_up(one.texts)]
    return list(zip(*clocks, strict=True)) or [()] * len(columns[0].cells)


def widened(columns: list[Column], labels: Column, names: Names) -> list[Column]:
    """Each node's values under its id. All nodes must have the same times, in the same order."""
    rows: dict[str, list[int]] = defaultdict(list)
    for row, (line, text) in enumerate(labels.cells):
        if (id := names.match(text)) is None:
            raise InputError(
                f"line {line}: {text!r:.60} is not a node{suggestion(text, names.ids)}. The table "
                "has rows for each node: give ids there, or give a column for each node"
            )
        rows[id].append(row)
    rest = [column for column in columns if column is not labels]
    if len(rest) > 1 and counts_up(rest[0].texts):
        del rest[0]  # the rows' numbers
    if not any(any(column.texts) for column in rest):
        raise InputError("it lists nodes, and has no numbers beside them")

    def of(chosen: list[int]) -> list[Column]:
        return [Column(column.header, [column.cells[row] for row in chosen]) for column in rest]

    first = next(iter(rows))
    own = of(rows[first])
    values = (
        [own.index(column) for column in value_columns(own, Names(()))] if len(rest) > 1 else [0]
    )
    if len(values) > 1:
        raise InputError(
            f"it has rows for nodes and {len(values)} columns of numbers: give a column for each "
            "node and a row for each period, or the three columns time, node and value"
        )
    times = _times(rest, rest[values[0]])
    for id, chosen in rows.items():
        if [times[row] for row in chosen] != [times[row] for row in rows[first]]:
            raise InputError(
                f"the rows of node {id!r} ({len(chosen)}) are not for the same times as those of "
                f"{first!r} ({len(rows[first])}): give each node one row a period, in order"
            )
    return [Column(id, of(chosen)[values[0]].cells) for id, chosen in rows.items()]
