"""Take flows and pressures from a schedule, choose each station's configurations, and polish."""

from dataclasses import replace

import cvxpy as cp
import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.network.hardware import Hardware
from gascvx.network.instance import Instance
from gascvx.problem.block import GasBlock
from gascvx.problem.gas_model import GasModel
from gascvx.problem.hardware.limits import described
from gascvx.problem.hardware.machine_sets import machine_sets, spans_of
from gascvx.problem.hardware.wiring import Wiring
from gascvx.problem.stages.holding import HOLD_MODES
from gascvx.problem.stages.machines.choice import best_configurations
from gascvx.problem.stages.networks import networks
from gascvx.problem.stages.packing.stages import START_FROM_PROXIES
from gascvx.problem.variants import changed, model_of
from gascvx.results.machines import inner_pressures
from gascvx.search.auto import auto
from gascvx.search.block import Values
from gascvx.search.stage import Stage, both, has_periods, lacks_point, run_stages
from gascvx.search.state import Search
from gascvx.search.workspace import Workspace

_IDEAL_SECONDS = 10.0
_IDEAL_GAP = 0.05
_SHARED = ("potential", "flow", "supply", "forward", "reverse", "bypass", "start")
_OF_STORES = ("injection", "withdrawal", "level")


def reconfigure(work: Workspace) -> None:
    """Held modes keep one configuration all day, and each period may have a better one."""
    search = work.search
    while search.incumbent is not None and not search.is_over:
        before, point = search.upper, search.incumbent.point.copy()
        if _configure(work, point):
            work.try_guess(work.reduction.project(point))
        if search.upper >= before:
            return


def start_from_ideal(work: Workspace) -> None:
    """Without the machines, a day's modes are far easier to find, and then to improve."""
    (block,), search = networks(work), work.search
    ideal = model_of(block.case, _without_machines(block.instance))
    name = getattr(work.model, "objective_name", "custom")
    ideal = ideal.with_objective("cost" if name == "custom" else name)
    seconds = min(0.8 * search.remaining, _IDEAL_SECONDS)
    side = Search(replace(search.options, time_limit=seconds, gap=_IDEAL_GAP, cores=1))
    prepared = Workspace.prepared(side, ideal, tighten=True)
    if prepared is None:
        return
    run_stages(prepared, [START_FROM_PROXIES, replace(HOLD_MODES, applies=lacks_point)])
    first = side.incumbent
    if first is not None:
        _follow(work, block, ideal.block, first.values)
    if not search.is_over:
        auto(side, ideal)
    if side.incumbent is not None and side.incumbent is not first:
        _follow(work, block, ideal.block, side.incumbent.values)


def _follow(work: Workspace, block: GasBlock, ideal: GasBlock, values: Values) -> None:
    point = work.reduction.expand(work.start)
    for own, other in zip(_shared(block), _shared(ideal), strict=True):
        point[work.lowered.columns[own.id]] = values[other.id]
    _configure(work, point)
    work.try_guess(work.reduction.project(point))


def _without_machines(instance: Instance) -> Instance:
    """Stations keep the ratios that their machines reach, or they would run for next to nothing."""
    hardware, active = instance.hardware, instance.active
    assert hardware is not None
    wiring = Wiring.of(hardware)
    ratios = spans_of(machine_sets(instance, hardware, wiring))["ratio"][0]
    least = np.full(wiring.stations, np.inf)
    np.minimum.at(least, wiring.station_of_machine, np.where(ratios > 0, ratios, np.inf))
    at, ratio_min = instance.compressors.active[described(instance)], active.ratio_min.copy()
    ratio_min[at] = np.clip(least, ratio_min[at], active.ratio_max[at])
    simpler = changed(instance, "active", ratio_min=ratio_min)
    return replace(simpler, hardware=replace(hardware, stations={}))


def _shared(block: GasBlock) -> list[cp.Variable]:
    """The variables that a block has with or without its machines."""
    optional = [block.filling, block.hardware.decision]
    optional += [block.packing.pressure, block.packing.gain] if block.packing else []
    listed = [getattr(block, name) for name in (*_SHARED, *_OF_STORES)]
    return [one for one in (*listed, *optional) if one is not None and one.size]


def _configure(work: Workspace, point: Floats) -> bool:
    """Set the configurations in a point of the lowered program. True if any has changed."""
    values, before = work.lowered.values(point), np.round(point)
    for block in networks(work):
        hardware, stations = block.instance.hardware, block.hardware.stations
        if hardware is not None and stations is not None:
            columns = work.lowered.columns[stations.configuration.id]
            point[columns] = _configurations(block, hardware, values)
    return not np.array_equal(before, np.round(point))


def _configurations(block: GasBlock, hardware: Hardware, values: Values) -> np.ndarray:
    instance, arcs = block.instance, block.instance.active.arc
    pressure, flow = np.sqrt(np.maximum(values[block.potential.id], 0.0)), values[block.flow.id]
    tail, head = pressure[instance.arcs.tail[arcs]], pressure[instance.arcs.head[arcs]]
    forward, reverse = (values[mode.id] > 0.5 for mode in (block.forward, block.reverse))
    outer = np.where(reverse, head, tail), np.where(reverse, tail, head)
    duty = np.array([np.abs(flow[arcs]), *inner_pressures(instance, *outer, flow[arcs])])
    chosen, places = [], instance.compressors.active[described(instance)]
    for at, station in zip(places, hardware.stations.values(), strict=True):
        best = best_configurations(instance, hardware, station, duty[:, at])
        numbers = np.arange(len(station.configurations))[:, None]
        chosen.append((numbers == best) & (forward[at] | reverse[at]))
    return np.vstack(chosen)


def _has_machines(work: Workspace) -> bool:
    return any(block.hardware.stations for block in networks(work))


def _is_one_network(work: Workspace) -> bool:
    return isinstance(work.model, GasModel) and len(networks(work)) == 1


RECONFIGURE = Stage("improve", reconfigure, _has_machines)
START_FROM_IDEAL = Stage(
    "schedule", start_from_ideal, both(both(_has_machines, has_periods), _is_one_network)
)
