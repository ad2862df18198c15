"""Where a conflict is looked for: in single periods, or over the horizon as a whole."""

from dataclasses import dataclass

import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.modeling.propagation import Infeasible
from gascvx.network.case import Case
from gascvx.network.instance import Instance
from gascvx.problem.explanation.limits import Limits
from gascvx.problem.explanation.prover import Effort, Period, Prover
from gascvx.problem.variants import any_period, supply_with_stores

_MOST_LEADING = 6


@dataclass(frozen=True, eq=False)
class Setting:
    """Periods that are alike in every way, or none for the whole horizon."""

    periods: tuple[int, ...] = ()
    first: Period | None = None
    states: bytes = b""  # which arcs are out or held


class Settings:
    """Each setting with its prover. Those with the same outages and held states share one."""

    def __init__(self, case: Case, limits: Limits, headroom: float, *, horizon: bool) -> None:
        self._case, self._limits, self._headroom = case, limits, headroom
        self._provers: dict[bytes, Prover | None] = {}
        self.all = [Setting()] if horizon else _distinct_periods(case.instance, limits)
        self.leading = _leading(self.all, limits)  # worth the expensive proofs
        self.all = self.leading + [one for one in self.all if one not in self.leading]
        self.room = limits.room(self._instance(self.all[0]), headroom)

    def refutes(self, setting: Setting, give: Floats, effort: Effort, deadline: float) -> bool:
        """Whether no schedule exists there when each limit is relaxed by its amount."""
        if setting.states not in self._provers:
            self._provers[setting.states] = self._prover(setting)
        prover = self._provers[setting.states]
        return prover is None or prover.refutes(give, setting.first, effort, deadline)

    def _prover(self, setting: Setting) -> Prover | None:
        try:
            return Prover(self._case, self._instance(setting), self._limits, self._headroom)
        except Infeasible:
            return None

    def _instance(self, setting: Setting) -> Instance:
        whole = self._case.instance
        return whole if setting.first is None else any_period(whole, setting.first.position)


def _distinct_periods(instance: Instance, limits: Limits) -> list[Setting]:
    """By falling demand."""
    low, high = supply_with_stores(instance)
    states = np.vstack([instance.arcs.out, instance.must_be_on, instance.may_be_on])
    data = np.vstack([low, high, limits.by_period, states])
    alike: dict[bytes, list[int]] = {}
    for period in np.argsort(np.minimum(instance.nodes.load, 0.0).sum(axis=0), kind="stable"):
        alike.setdefault(data[:, period].tobytes(), []).append(int(period))
    return [
        Setting(
            (first, *others),
            Period(first, (low[:, [first]], high[:, [first]])),
            states[:, first].tobytes(),
        )
        for first, *others in alike.values()
    ]


def _leading(settings: list[Setting], limits: Limits) -> list[Setting]:
    """The peak, the trough, and the peak under each other set of states and limits."""
    peaks: dict[bytes, Setting] = {}
    for one in settings:
        peaks.setdefault(one.states + limits.by_period[:, one.periods[:1]].tobytes(), one)
    return list(dict.fromkeys([settings[0], settings[-1], *peaks.values()]))[:_MOST_LEADING]
