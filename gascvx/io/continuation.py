"""A case that starts where an earlier result ends."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import takewhile
from typing import Any

from gascvx import arguments
from gascvx.errors import InputError
from gascvx.io.result_file import read_result
from gascvx.io.sources import PathLike
from gascvx.network.case import Case
from gascvx.network.instance import Instance
from gascvx.network.network import Network
from gascvx.network.study import Store, ValveRules
from gascvx.network.study_layers import names_file
from gascvx.network.validation import listing, naming
from gascvx.results.result import ResultData
from gascvx.results.schedule import Schedule

_TOLERANCE = 1e-6  # of the largest load, as in the verifier


def continued(
    case: Case, after: PathLike | ResultData | None, after_period: int | None = None
) -> Case:
    """The case with the state at the end of `after`, or of its period `after_period`.

    The state goes into the study's ordinary keys, so the new case needs no earlier file.
    """
    if after is None:
        if after_period is not None:
            raise InputError(
                "after_period (--after-period) needs an earlier result: give after (--after) too"
            )
        return case
    if isinstance(after, ResultData):
        earlier, label, name = after, "after", "an earlier result"
    else:
        arguments.require(names_file(after), "after", after, "a result, or a result file's path")
        path = arguments.path("after", after)
        earlier, label, name = read_result(path), str(path), path.name
    last = earlier.case.instance.periods
    period = last if after_period is None else arguments.whole("after_period", after_period, 1)
    with naming(label):
        if earlier.schedule is None:
            raise InputError(f"its status is {earlier.status}, so it has no schedule to go on from")
        if period > last:
            raise InputError(f"after_period is {period}, and its last period is {last}")
        _require_same_network(case.network, earlier.case.network)
        keys = case.study.model_dump() | {"state_from": f"period {period} of {name}"}
        _take_modes(keys, earlier.case, earlier.schedule, period)
        notes = _take_levels(keys, case.instance, earlier.case.instance, earlier.schedule, period)
        _take_pressures(keys, case.instance, earlier.schedule, period)
        notes += _take_time(keys, earlier.case.instance, period)
    going_on = Case(case.network, case.nomination, keys, stress=case.stress, balance=case.balance)
    going_on.checksums = dict(case.checksums)
    going_on.notes += notes
    return going_on


def _require_same_network(network: Network, earlier: Network) -> None:
    def shape(one: Network) -> set[tuple[str, ...]]:
        arcs = {
            (arc.kind.replace("_", " "), arc.id, arc.tail, arc.head) for arc in one.arcs.values()
        }
        return arcs | {("node", id) for id in one.nodes}

    if differing := sorted({f"{kind} {id}" for kind, id, *_ in shape(network) ^ shape(earlier)}):
        raise InputError(
            f"it is a result on another network: the two differ in {listing(differing)}"
        )


def _take_modes(keys: dict[str, Any], earlier: Case, schedule: Schedule, period: int) -> None:
    for id, modes in schedule.mode.items():
        kind = earlier.network.arcs[id].kind
        state = _state(modes[:period], earlier.study.rules(kind, id))
        keys[f"{kind}s"]["by_id"].setdefault(id, {}).update(state)


def _state(modes: Sequence[str], before: ValveRules) -> dict[str, Any]:
    """The last state and its age, which counts the time before period 1 if it never changed."""
    states = ["on" if mode in ("forward", "reverse") else "off" for mode in modes]
    age = len(list(takewhile(states[-1].__eq__, reversed(states))))
    if age < len(states) or states[-1] != before.initial:
        return {"initial": states[-1], "initial_periods": age}
    older = before.initial_periods
    return {"initial": states[-1], "initial_periods": None if older is None else older + age}


def _take_levels(
    keys: dict[str, Any], instance: Instance, earlier: Instance, schedule: Schedule, period: int
) -> list[str]:
    """Every store is written out in full: one at a source has no key for a level of its own."""
    stores, keys["stores"] = instance.stores, []
    keys["source_stores"]["enabled"] = False
    same = [key for key in Store.model_fields if key not in ("id", "node", "final")]
    for at, id in enumerate(stores.ids):
        store: dict[str, Any] = {key: float(getattr(stores, key)[at]) for key in same}
        if id in schedule.level:
            level = schedule.level[id][period - 1]
            store["initial"] = min(max(level, store["level_min"]), store["size"])
            if abs(level - store["initial"]) > _TOLERANCE * earlier.largest_load:
                raise InputError(
                    f"store {id!r} ends period {period} at {level:.10g}, outside its range in this "
                    f"study, {store['level_min']:.10g} to {store['size']:.10g}"
                )
        final = (stores.final_min[at], stores.final_max[at])
        keys["stores"].append(
            store | {"id": id, "node": instance.nodes.ids[stores.node[at]], "final": final}
        )
    notes = []
    if new := [id for id in stores.ids if id not in schedule.level]:
        notes.append(
            f"Stores that the earlier result lacks keep their own initial level: {listing(new)}."
        )
    if gone := [id for id in schedule.level if id not in stores.ids]:
        notes.append(f"The earlier result has stores that this study lacks: {listing(gone)}.")
    return notes


def _take_pressures(
    keys: dict[str, Any], instance: Instance, schedule: Schedule, period: int
) -> None:
    if instance.line_pack is None:
        return
    pipes, nodes = instance.line_pack.arc, keys.setdefault("nodes", {})
    for at in sorted({*instance.arcs.tail[pipes], *instance.arcs.head[pipes]}):
        id = instance.nodes.ids[at]
        nodes.setdefault(id, {})["initial_pressure"] = max(schedule.pressure[id][period - 1], 0.0)


def _take_time(keys: dict[str, Any], earlier: Instance, period: int) -> list[str]:
    """A study with no `start` begins when the earlier period ends."""
    if earlier.start is None:
        return []
    end = earlier.start + timedelta(seconds=round(3600 * earlier.period_hours[:period].sum()))
    start = keys.setdefault("start", end)
    if isinstance(start, datetime) and start != end:
        return [f"The study starts at {start}, but the earlier result's state is that at {end}."]
    return []
