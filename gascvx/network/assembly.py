"""From a network, a nomination and a study to the arrays of an `Instance`."""

from datetime import datetime, time

from gascvx.errors import InputError
from gascvx.network import limits
from gascvx.network.active_arrays import active_arcs, compressors
from gascvx.network.arc_arrays import given_arcs, passive_arcs, with_finite_flows
from gascvx.network.arrays import mean
from gascvx.network.demand import directions, given_loads, loads_over_time
from gascvx.network.hardware_arrays import hardware_arrays
from gascvx.network.instance import Floats, Instance
from gascvx.network.line_pack import line_pack_arrays
from gascvx.network.loads import balanced, connected_parts, stressed_loads
from gascvx.network.named_elements import require_named_elements
from gascvx.network.network import Network
from gascvx.network.node_arrays import node_arrays
from gascvx.network.nomination import Nomination
from gascvx.network.pressure_bounds import pressure_bounds
from gascvx.network.store_arrays import store_arrays
from gascvx.network.study import Study
from gascvx.network.study_values import over_horizon
from gascvx.network.validation import naming


def assemble(
    network: Network, nomination: Nomination, study: Study, *, stress: float, balance: bool
) -> tuple[Instance, list[str]]:
    """The instance, and notes on what was scaled on the way."""
    notes: list[str] = []
    ids = tuple(network.nodes)
    position = {id: index for index, id in enumerate(ids)}
    with naming(network.file):
        _require_size(network, study.periods)
        parts, passive = connected_parts(network), passive_arcs(network, study)
        hardware = hardware_arrays(network, study)
    with naming(study.label):
        require_named_elements(network, study)
    with naming(nomination.file or "the nomination"):
        network.require_nodes(
            [*nomination.loads, *nomination.pressures, *nomination.pressure_overrides]
        )
        loads = stressed_loads(network, nomination, stress)
        loads = balanced(loads, ids, parts, study, force=balance, notes=notes)
    pressures = pressure_bounds(network, nomination, study, notes)
    with naming(study.label):
        direction = directions(network, nomination)
        given = given_loads(ids, direction, study, stress)
        by_period = loads_over_time(loads, given, ids, parts, study, notes)
        arcs, hours = given_arcs(network, study, position), _period_hours(study)
        instance = Instance(
            periods=study.periods,
            hours=mean(hours),
            nodes=node_arrays(ids, by_period, pressures, direction, study),
            arcs=arcs,
            passive=passive,
            active=active_arcs(network, study),
            compressors=compressors(network, study, position),
            stores=store_arrays(network, study, loads.nominal, position),
            period_hours=hours,
            start=study.start if isinstance(study.start, datetime) else None,
            clock=study.start if isinstance(study.start, time) else None,
            line_pack=line_pack_arrays(network, study, arcs),
            hardware=hardware,
        )
    return with_finite_flows(instance), notes


def _period_hours(study: Study) -> Floats:
    hours = over_horizon(study.hours, study.periods)
    if study.start is not None:
        year = study.start.year if isinstance(study.start, datetime) else 1
        if year + hours.sum() / (24 * 365) >= datetime.max.year:
            raise InputError("start and hours: the horizon runs past the calendar's last year")
    return hours


def _require_size(network: Network, periods: int) -> None:
    if not network.nodes:
        raise InputError("the network has no nodes")
    for name, count in (("arcs", len(network.arcs)), ("nodes", len(network.nodes))):
        if count * periods > limits.ELEMENT_PERIODS:
            raise InputError(
                f"{count:,} {name} × {periods:,} periods is past "
                f"the limit of {limits.ELEMENT_PERIODS:,}"
            )
