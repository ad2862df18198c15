"""The network and its state in each period, as the page's map takes them."""

from collections import defaultdict

import numpy as np

from gascvx.network.instance import Floats, Instance
from gascvx.report.content.activity import look
from gascvx.report.content.chart_specs import Spec, listed
from gascvx.report.content.limits import limit_words
from gascvx.report.content.map_colours import layers
from gascvx.report.geometry import Geometry, file_coordinates
from gascvx.report.wording import kind_name
from gascvx.results.operation import Operation
from gascvx.results.result import ResultData
from gascvx.results.schedule import Schedule
from gascvx.results.service import shortfalls
from gascvx.results.switching import arc_states


def maps(*results: ResultData) -> list[Spec]:
    """One map for each result, all on the same scales."""
    found = [_map(result) for result in results]
    widest = max(spec["widest"] for spec in found)
    colours = layers([node for spec in found for node in spec["nodes"]])
    for spec in found:
        own = [one for one in colours if any(one["key"] in node for node in spec["nodes"])]
        spec |= {"widest": widest, "layers": own}
    return found


def node_roles(instance: Instance) -> list[str]:
    net = (instance.nodes.supply_min + instance.nodes.supply_max).sum(axis=1)
    is_loaded = instance.nodes.supply_min.any(axis=1) | instance.nodes.supply_max.any(axis=1)
    return np.select([~is_loaded, net < 0], ["junction", "exit"], "entry").tolist()


def busiest_period(result: ResultData) -> int:
    """The period of the largest shortage, or else of the highest demand. Counted from 0."""
    instance, schedule = result.case.instance, result.schedule
    if schedule and shortfalls(instance, schedule):
        return int(np.sum(list(schedule.shortage.values()), axis=0).argmax())
    return int(np.minimum(instance.nodes.load, 0).sum(axis=0).argmin())


def visible_flow(run: Operation) -> tuple[Floats, float]:
    """The flows with no solver noise, and the flow that gets the widest line."""
    flow = np.where(np.abs(run.flow) > 1e-6 * run.instance.largest_load, run.flow, 0.0)
    # Gas that circles in a loop may exceed all demand, and must not make the rest look thin.
    demand = np.abs(run.supply).sum(axis=0).max() / 2
    return flow, float(min(np.abs(flow).max(initial=0), demand)) or 1.0


def _map(result: ResultData) -> Spec:
    instance, geometry = result.case.instance, Geometry.of(result.case)
    nodes, arcs = _nodes(instance, geometry), _arcs(instance, geometry)
    widest = _add_schedule(result, result.schedule, nodes, arcs) if result.schedule else 0.0
    if conflict := result.conflict:
        for limit in conflict.limits or conflict.relaxation or ():
            element = (nodes if limit.is_at_node else arcs).get(limit.element, {})
            said = [*element.get("conflict", []), limit_words(limit)]
            element["conflict"] = list(dict.fromkeys(said))
    return {
        "nodes": list(nodes.values()),
        "arcs": list(arcs.values()),
        "widest": widest,
        "period": busiest_period(result),
        "periods": instance.periods if result.schedule else 1,
        "schematic": file_coordinates(result.case) is None,
    }


def _nodes(instance: Instance, geometry: Geometry) -> dict[str, Spec]:
    nodes, stores = instance.nodes, defaultdict(list)
    for store, node in zip(instance.stores.ids, instance.stores.node.tolist(), strict=True):
        stores[node].append(store)
    found: dict[str, Spec] = {}
    for at, (name, role) in enumerate(zip(nodes.ids, node_roles(instance), strict=True)):
        x, y = listed([geometry.nodes[at].real, geometry.nodes[at].imag], 6)
        bounds = nodes.period_pressure_min[at], nodes.period_pressure_max[at]
        brief = [listed(bound if np.ptp(bound) else bound[:1], 2) for bound in bounds]
        found[name] = {"id": name, "kind": role, "x": x, "y": y, "bounds": brief}
        found[name] |= {"stores": stores[at]} if at in stores else {}
    return found


def _arcs(instance: Instance, geometry: Geometry) -> dict[str, Spec]:
    arcs = instance.arcs
    return {
        name: {
            "id": name,
            "kind": kind_name(arcs.kinds[at]),
            "tail": int(arcs.tail[at]),
            "head": int(arcs.head[at]),
            "bend": round(float(geometry.bend[at]), 3),
            "limits": listed([arcs.flow_min[at], arcs.flow_max[at]], 1),
        }
        for at, name in enumerate(arcs.ids)
    }


def _add_schedule(
    result: ResultData, schedule: Schedule, nodes: dict[str, Spec], arcs: dict[str, Spec]
) -> float:
    instance = result.case.instance
    run = Operation.of(instance, schedule)
    flows, widest = visible_flow(run)
    for node, pressure, supply in zip(nodes.values(), run.pressure, run.supply, strict=True):
        node["pressure"] = listed(pressure, 2)
        if node["kind"] != "junction":
            node["supply"] = listed(supply, 2)
        if any(price is not None for price in result.marginal_price.get(node["id"], ())):
            node["price"] = listed(np.array(result.marginal_price[node["id"]], float), 3)
    for short in shortfalls(instance, schedule):
        is_short = np.isin(np.arange(1, instance.periods + 1), short.periods)
        nodes[short.node]["short"] = listed(is_short * schedule.shortage[short.node], 6)
    for arc, flow in zip(arcs.values(), flows, strict=True):
        arc["flow"] = listed(flow, 3)
    for name, words in arc_states(instance, schedule).items():
        arcs[name] |= {"state": words, "look": [look(arcs[name]["kind"], word) for word in words]}
    return widest
