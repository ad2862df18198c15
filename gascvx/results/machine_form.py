"""What keeps a schedule's configurations and machines from being read at all."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from gascvx.network.instance import Instance
from gascvx.network.machines import Station
from gascvx.results.operation import is_finite_number
from gascvx.results.schedule import MACHINE_QUANTITIES, Schedule
from gascvx.results.violation import Violation


def machine_form_violations(instance: Instance, schedule: Schedule) -> Iterator[Violation]:
    """Wrong ids, lengths or kinds of value."""
    stations = instance.hardware.stations if instance.hardware else {}
    faults = [
        *_keys(schedule.configuration, stations, None, "a configuration"),
        *_keys(schedule.machines, stations, None, "machines"),
    ]
    yield from faults
    for id, station in () if faults else stations.items():
        yield from _configuration(station, schedule.configuration[id], instance.periods)
        yield from _machines(station, schedule.machines[id], instance.periods)


def _keys(given: Any, wanted: Collection[str], place: str | None, what: str) -> Iterator[Violation]:
    if not isinstance(given, Mapping):
        yield Violation("missing", place, None, f"the schedule does not give {what} by name")
        return
    for name in (name for name in given if name not in wanted):
        fault = f"the schedule gives {what} for {name!r}, which has none"
        yield Violation("unknown_id", place or name, None, fault)
    for name in (name for name in wanted if name not in given):
        fault = f"the schedule does not give {what} for {name!r}"
        yield Violation("missing", place or name, None, fault)


def _lengths(station: Station, series: dict[str, Any], periods: int) -> Iterator[Violation]:
    for what, values in series.items():
        if not isinstance(values, list | tuple) or len(values) != periods:
            fault = f"{what} must list {periods} values, one a period"
            yield Violation("length", station.id, None, fault)


def _configuration(station: Station, chosen: Any, periods: int) -> Iterator[Violation]:
    if faults := list(_lengths(station, {"its configuration": chosen}, periods)):
        yield from faults
        return
    known = [one.id for one in station.configurations]
    for period, id in enumerate(chosen, 1):
        if id is not None and id not in known:
            fault = f"{id!r} is none of its configurations: {', '.join(known)}"
            yield Violation("configuration", station.id, period, fault)


def _machines(station: Station, machines: Any, periods: int) -> Iterator[Violation]:
    ids = [machine.id for machine in station.machines]
    if faults := list(_keys(machines, ids, station.id, "an operating point")):
        yield from faults
        return
    for id in ids:
        given = machines[id] if isinstance(machines[id], Mapping) else {}
        series = {f"the {name} of machine {id!r}": given.get(name) for name in MACHINE_QUANTITIES}
        if faults := list(_lengths(station, series, periods)):
            yield from faults
            continue
        for period, point in enumerate(zip(*series.values(), strict=True), 1):
            if not (all(value is None for value in point) or all(map(is_finite_number, point))):
                fault = f"the values of machine {id!r} must be all finite numbers, or all null"
                yield Violation("number", station.id, period, fault)
