"""Where a matgas file is read differently from GasModels.jl, and what is left out of it."""

from collections import defaultdict
from collections.abc import Iterator

from gascvx.io.matgas.matlab import Assignments
from gascvx.io.matgas.tables import KNOWN_TABLES, Row
from gascvx.io.matgas.units import KNOWN_SCALARS
from gascvx.network.validation import listing

_HUGE_DRAG = 1e5


def matgas_notes(rows: dict[str, list[Row]], file: Assignments) -> Iterator[str]:
    """Call this last: it names the columns that nothing has read."""
    yield from _differences(rows, file)
    yield from _omissions(rows, file)


def _differences(rows: dict[str, list[Row]], file: Assignments) -> Iterator[str]:
    if slack := [row.id() for row in rows["junction"] if row.cells.get("junction_type") == "1"]:
        yield f"A slack junction's pressure is free within its bounds: {listing(slack)}."
    if huge := [row.id() for row in rows["resistor"] if row.number("drag") > _HUGE_DRAG]:
        yield (
            f"Drag factors above {_HUGE_DRAG:g} are taken as written, "
            f"and let almost no gas through: {listing(huge)}."
        )
    if "sound_speed" not in file.scalars:
        yield "The file has no sound_speed: it was computed as √(R T / M)."
    compressors = rows["compressor"]
    if low := [row.id() for row in compressors if row.number("c_ratio_min") < 1]:
        yield f"A c_ratio_min below 1 is read as 1: compressor {listing(low)}."
    if any(row.cells.keys() & {"inlet_p_min", "outlet_p_max"} for row in compressors):
        yield "A compressor's inlet_p_min and outlet_p_max hold only while it is on."
    if stores := [row.id("junction_id") for row in rows["storage"]]:
        yield (
            "A storage row widens the range of its junction's load, and its contents are not "
            f"tracked: junction {listing(stores)}."
        )


def _omissions(rows: dict[str, list[Row]], file: Assignments) -> Iterator[str]:
    if file.skipped:
        yield f"Assignments to other names than mgc are skipped: {listing(file.skipped)}."
    unread: dict[str, dict[str, None]] = defaultdict(dict)
    for row in (row for table in rows.values() for row in table):
        for column in row.cells:
            if column not in row.used and not column.endswith(("name", "edi_id")):
                unread[row.table][column] = None
    if unread:
        named = (f"{table} {listing(columns, 20)}" for table, columns in unread.items())
        yield f"Columns that are not modelled: {'; '.join(named)}."
    others = [name for name in file.tables if name.removesuffix("_data") not in KNOWN_TABLES]
    others += [name for name in file.scalars if name not in KNOWN_SCALARS]
    if others:
        yield f"Not modelled: {listing((f'mgc.{name}' for name in others), 50)}."
