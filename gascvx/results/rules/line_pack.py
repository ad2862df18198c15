"""The gas that the pipes hold. It follows from the pressures; the stated content is not trusted."""

import numpy as np

from gascvx.network.instance import Floats, LinePack
from gascvx.results.operation import Operation, expected_ids
from gascvx.results.rules.slack import Violations, flow_slack
from gascvx.results.violation import Violation, beyond


def contents(run: Operation) -> Violations:
    pack, slack = run.instance.line_pack, flow_slack(run)
    if pack is None:
        return
    held = _content(run, pack, run.pressure)
    ids, error = expected_ids(run.instance)["line_pack"], np.abs(run.line_pack - held)
    fault = "the content is {} (1000 m³) off what the pressures hold"
    yield from beyond("line_pack", ids, error, slack, fault)
    lost = _first_content(run, pack).sum() - held[:, -1].sum()
    if not lost <= slack:
        fault = f"the pipes end with {lost:.4g} (1000 m³) less than they began with"
        yield Violation("final_line_pack", None, run.instance.periods, fault)


def gains(run: Operation, pack: LinePack) -> Floats:
    """How fast each pipe fills, in 1000 m³/h."""
    change = np.diff(_content(run, pack, run.pressure), prepend=_first_content(run, pack))
    return change / run.instance.period_hours


def _first_content(run: Operation, pack: LinePack) -> Floats:
    before = run.pressure[:, -1] if pack.initial_pressure is None else pack.initial_pressure
    return _content(run, pack, before[:, None])


def _content(run: Operation, pack: LinePack, pressure: Floats) -> Floats:
    arcs = run.instance.arcs
    mean = (pressure[arcs.tail[pack.arc]] + pressure[arcs.head[pack.arc]]) / 2
    return pack.per_bar[:, None] * mean
