"""The table of loads: a row a period and a column a node, or a row for each period and node."""

import re
from collections import defaultdict
from itertools import pairwise
from typing import Any

from gascvx.errors import InputError
from gascvx.io.tables import units
from gascvx.io.tables.csv_layout import is_time_header
from gascvx.io.tables.csv_numbers import is_number
from gascvx.io.tables.node_headers import NodeHeaders
from gascvx.io.tables.period_columns import is_moment, period_keys
from gascvx.io.tables.sheet import Broken, Grid, Row, Sheet, text_of
from gascvx.network import limits
from gascvx.network.network import Network
from gascvx.network.table_columns import folded
from gascvx.network.validation import LARGEST

_NODE_COLUMNS = ("node", "id", "nodeid", "nodes")
_ROWS_SEARCHED = 200


def is_loads_header(header: str, nodes: NodeHeaders) -> bool:
    return bool(nodes.of(header)) or _is_other_header(header)


def _is_other_header(header: str) -> bool:
    """`hour` is a header, and `hour,town` under the wrong delimiter is none."""
    is_one_cell = not re.search(r"[,;|\t]", header)
    return is_one_cell and (is_time_header(header) or folded(header) in _NODE_COLUMNS)


class LoadsTable:
    """`keys` are the study's: `loads` and `periods`, and with times `start` and `hours`."""

    def __init__(self, sheet: Sheet, network: Network) -> None:
        self._network, self._nodes = network, NodeHeaders(network.nodes)
        self._grid = grid = Grid(sheet, self._header_at(sheet))
        self.notes: list[str] = []
        if grid.body and grid.body[-1].is_total:
            grid.body.pop()
        self.left_out = grid.require_headers()
        headers = {at: cell for at, cell in enumerate(grid.header.cells) if cell is not None}
        for at, header in headers.items():
            if isinstance(header, Broken):
                raise grid.fault(grid.header, at, header.cause)
        self._named = {at: node for at, cell in headers.items() if (node := self._nodes.of(cell))}
        self._others = {at: text_of(cell) for at, cell in headers.items() if at not in self._named}
        self._times = [at for at, text in self._others.items() if _tells_time(text)]
        self._times += _unlabelled_times(grid)
        self.keys: dict[str, Any] = {}
        if grid.body:
            loads, periods = self._wide() if self._named else self._long()
            if len(periods) > limits.PERIODS:
                raise InputError(f"{sheet.label}: past the limit of {limits.PERIODS:,} periods")
            times = period_keys(grid, periods, self._times, self.notes)
            self.keys = {"loads": loads, "periods": len(periods), **times}

    def _header_at(self, sheet: Sheet) -> int:
        """Where ids are numbers, a title may look like one, so a time's header decides."""
        rows = sheet.rows[: 1 if sheet.is_frame else _ROWS_SEARCHED]
        for at, row in enumerate(rows):
            texts = list(map(text_of, row.filled))
            is_long = len(texts) > 1 and any(folded(text) in _NODE_COLUMNS for text in texts)
            if is_long or (_opens_with_time(row) and any(map(self._nodes.of, row.filled))):
                return at
        for at, row in enumerate(rows):
            if any(map(self._nodes.of, row.filled)):
                above = rows[max(at - 1, 0)]
                headed = _opens_with_time(above) and len(above.filled) == len(row.filled)
                return at - 1 if at and headed else at
        for at, row in enumerate(sheet.rows[:_ROWS_SEARCHED]):
            cells = row.filled
            if sheet.is_frame or len(cells) > 1 or (cells and self._nodes.near(text_of(cells[0]))):
                return at
        raise InputError(f"{sheet.label}: it has no row of headers with the ids of nodes")

    def _wide(self) -> tuple[dict[str, list[float]], list[Row]]:
        grid = self._grid
        self._leave_out_others()
        self._refuse_gaps()
        stated = self._row_of_units()
        grid.settle_decimal_sign(self._named)
        loads: dict[str, list[float]] = {}
        for at, (id, unit) in self._named.items():
            if id in loads:
                raise grid.fault(grid.header, at, f"node {id!r} has two columns")
            factor = self._factor(at, unit or stated.get(at, ""))
            loads[id] = [self._flow(row, at, factor) for row in grid.body]
        return loads, grid.body

    def _long(self) -> tuple[dict[str, list[float]], list[Row]]:
        grid = self._grid
        nodes = [at for at, text in self._others.items() if folded(text) in _NODE_COLUMNS]
        rest = [at for at in self._others if at not in nodes + self._times]
        flows = [at for at in rest if any(_is_numeric(row.cell(at)) for row in grid.body)]
        if len(nodes) != 1 or len(flows) != 1 or not self._times:
            self._leave_out_others()
            raise InputError(
                f"{grid.sheet.label}: no column is a node's: give a row to each period and a "
                "column to each node, or have three columns for the time, the node and the flow"
            )
        self.left_out += [self._others[at] for at in rest if at not in flows]
        grid.settle_decimal_sign(flows)
        factor = self._factor(flows[0], units.split_header(self._others[flows[0]])[1])
        periods: dict[tuple, Row] = {}
        found: dict[str, dict[tuple, float]] = defaultdict(dict)
        for row in grid.body:
            when = tuple(grid.value(row, at) for at in self._times)
            periods.setdefault(when, row)
            name = grid.id(row, nodes[0]) if row.cell(nodes[0]) is not None else ""
            if not (node := self._nodes.of(name)):
                raise grid.fault(row, nodes[0], f"unknown node {name!r}{self._nodes.near(name)}")
            if when in found[node[0]]:
                raise grid.fault(row, nodes[0], f"node {name!r} has two rows for this time")
            found[node[0]][when] = self._flow(row, flows[0], factor)
        for id, flows_by_time in found.items():
            for when in periods.keys() - flows_by_time.keys():
                raise grid.fault(periods[when], self._times[0], f"node {id!r} lacks this time")
        loads = {id: [by_time[when] for when in periods] for id, by_time in found.items()}
        return loads, list(periods.values())

    def _leave_out_others(self) -> None:
        grid = self._grid
        for at, header in self._others.items():
            numeric = any(_is_numeric(row.cell(at)) for row in grid.body)
            near = self._nodes.near(header)
            # `Day Stret` begins like a time, but is a misspelt node.
            if at in self._times and not (numeric and near and " " in header):
                continue
            if numeric and (near or re.search(r"\d", units.split_header(header)[0])):
                raise grid.fault(grid.header, at, f"this is not a node of the network{near}")
            self.left_out.append(header)

    def _refuse_gaps(self) -> None:
        """In a lone column, an empty cell cannot be told from an empty row."""
        grid = self._grid
        if len(grid.header.filled) > 1 and not grid.sheet.is_frame:
            return
        rows = grid.sheet.rows
        below = rows[next(at for at, row in enumerate(rows) if row is grid.header) + 1 :]
        for row, following in pairwise([*below, None]):
            if row and not row.filled and (grid.sheet.is_frame or (following and following.filled)):
                raise grid.fault(row, next(iter(self._named)), "a value is missing")

    def _row_of_units(self) -> dict[int, str]:
        body = self._grid.body
        stated = {at: str(body[0].cell(at)).strip("[]()") for at in self._named}
        given = {at: unit for at, unit in stated.items() if unit != "-"}
        # Beside a time, a row of dashes is a period whose values are missing.
        is_period = any(is_moment(c) or _is_numeric(c) for c in body[0].filled)
        is_period |= not (given or self._times)
        if (
            len(body) > 1
            and not is_period
            and all(units.is_unit(u, "flow") for u in given.values())
        ):
            del body[0]
            return given
        return {}

    def _factor(self, at: int, unit: str) -> float:
        try:
            return units.conversion(unit, "flow", self._network.gas)[0]
        except InputError as error:
            raise self._grid.fault(self._grid.header, at, str(error)) from None

    def _flow(self, row: Row, at: int, factor: float) -> float:
        if not 0 <= (flow := self._grid.number(row, at) * factor) <= LARGEST:
            cause = f"loads are written as positive flows at entries and exits alike, not {flow:g}"
            raise self._grid.fault(row, at, cause)
        return flow


def _opens_with_time(row: Row) -> bool:
    """`Hour` is a header, and `Hour 1` a period's label."""
    first = text_of(row.filled[0]) if row.filled else ""
    return is_time_header(first) and not re.search(r"\d", units.split_header(first)[0])


def _tells_time(header: str) -> bool:
    return is_time_header(header) or folded(units.split_header(header)[0]) in ("start", "duration")


def _unlabelled_times(grid: Grid) -> list[int]:
    """A first column of times often has no header, as when pandas saves its index."""
    first = next((at for at, cell in enumerate(grid.header.cells) if cell is not None), 0)
    return [at for at in range(first) if grid.body and is_moment(grid.body[0].cell(at))]


def _is_numeric(cell: Any) -> bool:
    return is_number(cell) if isinstance(cell, str) else isinstance(cell, int | float | Broken)
