"""The few limits that cannot hold together: where, when, and by how much at least."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from gascvx.modeling.affine import Flags, Floats, Integers
from gascvx.network.case import Case
from gascvx.problem.explanation.limits import Limits
from gascvx.problem.explanation.prover import Effort
from gascvx.problem.explanation.settings import Setting, Settings

_HEADROOMS = (3.0, 30.0)  # a narrow box proves more, so the wide one serves absurd loads only
_HALVINGS = 16
_MOST_NAMED = 8

Test = Callable[[Floats], bool]


@dataclass(frozen=True, eq=False)
class Clash:
    """All of it is proven. With no limits in it, there is no schedule even without any."""

    chosen: Integers  # positions in the table of limits
    alone: Floats  # they still clash when one is relaxed by its amount; inf: down to 0 bar
    period: int | None = None  # counted from 0; None for the horizon as a whole
    periods: tuple[int, ...] = ()  # all in which the same limits were shown to clash
    shared: float = 0.0  # they still clash when each is relaxed by this many of its units


def find_clash(
    case: Case, limits: Limits, deadline: float, *, horizon: bool, thorough: bool
) -> Clash | None:
    """A clash within one period, or over the `horizon`. None if the time gave no proof.

    Line pack needs the horizon. `thorough` spends more expensive proofs on the amounts.
    """
    clash = None
    for headroom in _HEADROOMS:
        settings = Settings(case, limits, headroom, horizon=horizon)
        clash = _Finder(settings, limits, deadline).run(thorough)
        if clash is None or len(clash.chosen):
            break
    return clash


class _Finder:
    """Each step keeps what it has proven, so the deadline only makes the answer less precise."""

    def __init__(self, settings: Settings, limits: Limits, deadline: float) -> None:
        self._settings, self._limits, self._deadline = settings, limits, deadline
        self._is_floor = limits.name == "pressure_min"
        self._lifted = np.where(self._is_floor, limits.value, np.inf)  # no pressure is below 0

    def run(self, thorough: bool) -> Clash | None:
        nothing, until = np.zeros(len(self._limits)), self._share(0.4)
        for effort in Effort:
            for setting in self._settings.leading if effort > Effort.RELAX else self._settings.all:
                if self._test(setting, effort, until)(nothing):
                    utmost = Effort.BRANCH if thorough else max(effort, Effort.RELAX)
                    return self._describe(setting, effort, utmost)
        return None

    def _share(self, part: float) -> float:
        """The moment at which this part of the remaining time is spent."""
        now = time.monotonic()
        return now + part * (self._deadline - now)

    def _test(self, setting: Setting, effort: Effort, until: float) -> Test:
        def refutes(give: Floats) -> bool:
            now = time.monotonic()
            # Branching need never end, and one hard question must leave time for the next.
            patience = now + (until - now) / 3 if effort == Effort.BRANCH else until
            return now < until and self._settings.refutes(setting, give, effort, patience)

        return refutes

    def _describe(self, setting: Setting, effort: Effort, utmost: Effort) -> Clash:
        room, unit = self._settings.room, self._limits.unit
        # Look for the most severe clash: it lasts longest as all limits are relaxed together.
        test, most = self._test(setting, effort, self._share(0.15)), (room / unit).max()
        worst = _largest(lambda units: test(np.minimum(units * unit, room)), 0.0, most, 0.3)
        shared = 0.8 * worst  # a proof with nothing to spare leans on many limits
        give = np.minimum(shared * unit, room)

        test = self._test(setting, effort, self._share(0.8))
        kinds = [np.flatnonzero(self._limits.name == k) for k in dict.fromkeys(self._limits.name)]
        give = _fewest(test, give, self._lifted, kinds)
        kept = give < self._lifted
        kept[self._where_pressure_ends(setting, effort, kept)] = True
        chosen, held = np.flatnonzero(kept), np.where(kept, 0.0, self._lifted)

        alone = give[chosen]
        for level in (one for one in Effort if effort <= one <= utmost):
            for done, index in enumerate(chosen):
                test = self._test(setting, level, self._share(min(2 / (len(chosen) - done), 0.8)))
                alone[done] = self._alone(test, held, int(index), alone[done])
        needed = self._needed(self._test(setting, effort, self._deadline), held, chosen, alone)
        held[chosen[~needed]] = self._lifted[chosen[~needed]]

        periods, cheap = list(setting.periods), min(effort, Effort.TIGHTEN)
        for other in self._settings.all:
            if other is not setting and self._test(other, cheap, self._deadline)(held):
                periods += other.periods
        period = setting.periods[0] if setting.periods else None
        return Clash(chosen[needed], alone[needed], period, tuple(sorted(periods)), shared)

    def _needed(self, test: Test, held: Floats, chosen: Integers, alone: Floats) -> Flags:
        """A lower bound that is of no help even at 0 bar goes, if the amounts stand without it."""
        needed, floors = np.ones(len(chosen), dtype=bool), self._is_floor[chosen]
        if np.isinf(alone[floors]).all():
            return needed  # they show where the pressure runs out
        for at in np.flatnonzero(floors & np.isinf(alone)):
            trial, rest = held.copy(), needed & (np.arange(len(chosen)) != at)
            trial[chosen[~rest]] = self._lifted[chosen[~rest]]
            amounts = zip(
                chosen[rest], np.minimum(alone, self._settings.room[chosen])[rest], strict=True
            )
            needed[at] = not all(test(_with(trial, index, amount)) for index, amount in amounts)
        return needed

    def _where_pressure_ends(self, setting: Setting, effort: Effort, kept: Flags) -> Integers:
        """A proof may need no lower bound but that of 0 bar. These are the nodes that meet it."""
        limits, none = self._limits, np.arange(0)
        pressures = kept & ~limits.is_flow
        if (pressures & (limits.outward < 0)).any() or not pressures.any():
            return none
        test = self._test(setting, effort, self._share(0.7))
        give = np.where(kept | self._is_floor, 0.0, np.inf)
        give = _fewest(test, give, np.full(len(give), np.inf), [np.flatnonzero(self._is_floor)])
        floors = np.flatnonzero(self._is_floor & np.isfinite(give))
        return floors if len(floors) <= _MOST_NAMED else none

    def _alone(self, test: Test, held: Floats, index: int, proven: float) -> float:
        def refuted(amount: float) -> bool:
            return test(_with(held, index, amount))

        room = self._settings.room[index]
        is_pressure_min = self._limits.outward[index] < 0 and not self._limits.is_flow[index]
        if is_pressure_min and (proven >= room or refuted(room)):
            return np.inf
        # A more expensive proof often adds nothing, which one question shows.
        if proven > 0 and not refuted(min(1.002 * proven, room)):
            return proven
        return _largest(refuted, proven, room, 0.002)


def _with(give: Floats, index: int, amount: float) -> Floats:
    return np.where(np.arange(len(give)) == index, amount, give)


def _largest(holds: Callable[[float], bool], low: float, high: float, precision: float) -> float:
    """The largest amount below `high` that was seen to hold; `low` is known to."""
    for _ in range(_HALVINGS):
        if high - low <= precision * high:
            break
        middle = np.sqrt(low * high) if low > 0 else high / 8
        low, high = (middle, high) if holds(middle) else (low, middle)
    return float(low)


def _fewest(refutes: Test, give: Floats, lifted: Floats, groups: list[Integers]) -> Floats:
    """Lift limits while the proof stands: whole groups, then halves of those that had to stay."""
    give = give.copy()

    def lift(group: Integers) -> bool:
        trial = give.copy()
        trial[group] = lifted[group]
        if not np.array_equal(trial, give) and not refutes(trial):
            return False
        give[group] = lifted[group]
        return True

    def split(needed: Integers) -> None:
        if len(needed) == 1:
            return
        first, second = np.array_split(needed, 2)
        if lift(first):
            split(second)
            return
        if not lift(second):
            split(second)
        split(first)

    for group in [group for group in groups if not lift(group)]:
        split(group)
    return give
