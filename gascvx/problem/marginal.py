"""Marginal prices: the multipliers of the nodes' balances, with the schedule's modes held."""

import numpy as np

from gascvx.modeling.affine import Floats, Integers
from gascvx.modeling.lowering import Lowered
from gascvx.network.instance import Instance
from gascvx.problem.block import GasBlock
from gascvx.problem.multipliers import multipliers
from gascvx.results.schedule import SeriesWithGaps


def marginal_prices(
    block: GasBlock, lowered: Lowered, point: Floats, deadline: float, sense: int = 1
) -> SeriesWithGaps:
    """By node and period, what taking another 1000 m³ there adds to the objective.

    A price is None where taking more and taking less have different slopes, where the point is no
    local optimum, or where `deadline`, on `time.monotonic`'s clock, leaves no time to find it.
    """
    instance = block.instance
    prices = np.full(instance.nodes.load.shape, np.nan)
    if not _total_is_fixed(instance):
        rows, signs = _balance_rows(block, lowered)
        unit = _units(block, lowered, point)
        slopes = multipliers(lowered.program, point, unit, rows, deadline) * signs
        slopes = _capped_by_shortage(block, lowered, point, slopes.reshape(prices.shape))
        prices = sense * slopes / instance.period_hours + 0.0
    known = np.where(np.isfinite(prices), prices, np.array(None))
    return dict(zip(instance.nodes.ids, known.tolist(), strict=True))


def _total_is_fixed(instance: Instance) -> bool:
    """Whether no schedule could take more gas, or less, since nothing could make up for it."""
    nodes, stores, pack = instance.nodes, instance.stores, instance.line_pack
    return not (
        (nodes.supply_min < nodes.supply_max).any()
        or instance.compressors.fuel_drawn.any()
        or (stores.injection_efficiency < stores.withdrawal_factor).any()
        or (stores.final_min < stores.final_max).any()
        or (pack is not None and pack.initial_pressure is not None)
    )


def _balance_rows(block: GasBlock, lowered: Lowered) -> tuple[Integers, Floats]:
    """Each supply's balance, and its coefficient there.

    It is the first row with that supply, but for those that define cvxpy's own columns.
    """
    rows = lowered.program.rows
    is_helper = np.ones(lowered.program.width)
    is_helper[np.concatenate([columns.ravel() for columns in lowered.columns.values()])] = 0.0
    own = np.flatnonzero(~rows.implied & (abs(rows.matrix) @ is_helper == 0))
    by_supply = rows.matrix[own][:, lowered.columns[block.supply.id].ravel()].tocsc()
    by_supply.sort_indices()
    first = by_supply.indptr[:-1]
    return own[by_supply.indices[first]], by_supply.data[first]


def _units(block: GasBlock, lowered: Lowered, point: Floats) -> Floats:
    """One unit for all flows, so that all balances weigh the same."""
    unit = np.maximum(np.abs(point), 1.0)
    flows = [block.flow, block.supply, block.shortage, block.injection, block.withdrawal]
    for variable in [*flows, block.level, *([block.packing.gain] if block.packing else [])]:
        unit[lowered.columns[variable.id]] = block.instance.largest_load
    return unit


def _capped_by_shortage(block: GasBlock, lowered: Lowered, point: Floats, slopes: Floats) -> Floats:
    """At an exit that gets nothing, more demand is more shortage, whatever gas would cost there."""
    nodes, cost = block.instance.nodes, lowered.program.cost
    exits = np.flatnonzero(nodes.can_go_short)
    supply, shortage = lowered.columns[block.supply.id][exits], lowered.columns[block.shortage.id]
    near = 1e-6 * block.instance.largest_load
    unserved = (point[supply] > -near) & (point[shortage] > near)
    capped = slopes.copy()
    capped[exits] = np.where(unserved, cost[shortage] + cost[supply], slopes[exits])
    return capped
