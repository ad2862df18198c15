"""One method on one model, from start to verdict."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from gascvx.errors import BoundError
from gascvx.modeling.lowering import Lowered, lower_model
from gascvx.modeling.model import Model
from gascvx.search.auto import global_solver
from gascvx.search.ledger import Incumbent
from gascvx.search.relaxation import Relaxed, algorithm_one, bound_by_relaxation
from gascvx.search.state import Search
from gascvx.search.tidying import idle_columns, tidied
from gascvx.search.workspace import Workspace
from gascvx.testing.audit import faulty_form, own_forms

_T = TypeVar("_T")
_LEAST_TO_FINISH, _MOST_TO_FINISH = 1.0, 10.0  # seconds


@dataclass
class Run:
    search: Search
    model: Model
    bound_only: bool = False
    relaxed: Relaxed | None = None
    interrupted: bool = False
    notes: list[str] = field(default_factory=list)
    _lowered: Lowered | None = None

    def solve(self, auto: Callable[[Search, Model], Workspace | None]) -> None:
        """Ctrl-C ends it with what has been found."""
        search, method = self.search, self.search.options.method
        try:
            if search.options.is_conic:
                conic = bound_by_relaxation if self.bound_only else algorithm_one
                self.relaxed = conic(search, self.model, auto)
            elif work := (auto if method == "auto" else global_solver)(search, self.model):
                self._lowered = work.lowered
        except KeyboardInterrupt:
            self.interrupted = True
        self._audit_own_forms()
        self._report_refuted_claims()
        if (incumbent := self.incumbent) is not None:
            self._tidy(incumbent)

    @property
    def incumbent(self) -> Incumbent | None:
        return None if self.bound_only else self.search.incumbent

    @property
    def lowered(self) -> Lowered:
        if self._lowered is None:
            self._lowered = lower_model(self.model)
        return self._lowered

    @property
    def lower(self) -> float:
        """A bound that passes the cost by rounding alone is reported as that cost."""
        return min(self.search.lower, self.search.upper)

    @property
    def status(self) -> str:
        search = self.search
        if np.isposinf(search.lower):
            return "infeasible"
        if search.has_ray and search.incumbent:
            return "unbounded"
        if self.bound_only:
            return "bound" if np.isfinite(search.lower) else "unknown"
        if search.incumbent is None:
            return "unknown"
        closed = search.upper - search.lower <= max(search.options.gap * abs(search.upper), 1e-6)
        return "optimal" if closed else "feasible"

    @property
    def stop_reason(self) -> str:
        search, status = self.search, self.status
        if self.interrupted:
            return "interrupted"
        if status in ("optimal", "infeasible", "unbounded"):
            return "gap" if status == "optimal" else status
        if status == "unknown" and search.guess is not None and not self.bound_only:
            return "polish_failed" if search.remaining > 0 else "time_limit"
        if self.relaxed and self.relaxed.finished:
            return "finished"
        if search.failures:
            return "solver_failed"
        out_of_time = self.relaxed or search.elapsed > 0.9 * search.options.time_limit
        return "time_limit" if out_of_time else "finished"

    def finishing(
        self, name: str, task: Callable[[float], _T], least: float = _LEAST_TO_FINISH
    ) -> _T | None:
        """`task(deadline)` in a process of its own, so that nothing it does can lose the result."""
        search = self.search
        seconds = max(least, min(search.remaining, _MOST_TO_FINISH))
        aside = Search(replace(search.options, time_limit=seconds))
        with suppress(KeyboardInterrupt):
            return aside.run(name, lambda: task(aside.deadline))
        return None

    def _tidy(self, incumbent: Incumbent) -> None:
        idle = [block.idle(incumbent.values) for block in self.model.blocks]
        if not any(entries.any() for one in idle for entries in one.values()):
            return

        def tidy(deadline: float) -> Incumbent:
            columns = idle_columns(self.lowered, idle)
            return tidied(self.model, self.lowered, incumbent, columns, deadline)

        self.search.ledger.incumbent = self.finishing("tidy", tidy) or incumbent

    def _audit_own_forms(self) -> None:
        """A user's relaxation is tested on true points before its bound or its verdict stands."""
        search = self.search
        if not (self._own_forms and search.lower > -np.inf):
            return
        known = search.incumbent or search.witness
        forms, values = search.options.forms, known.values if known else None
        fault = self.finishing(
            "audit", lambda _: faulty_form(self.model, forms, values) or "", 30.0
        )
        if fault:
            raise BoundError(fault)
        names = " and ".join(self._own_forms)
        if fault is None:
            search.ledger.withdraw_all()
            search.failures.append(f"No bound is given, since {names} could not be tested.")
        else:
            what = "verdict" if np.isposinf(search.lower) else "bound"
            self.notes.append(
                f"The {what} rests on {names}, which passed a test on true points. "
                "That test does not prove it valid."
            )

    @property
    def _own_forms(self) -> list[str]:
        options = self.search.options
        return own_forms(self.model, options.forms) if options.is_conic else []

    def _report_refuted_claims(self) -> None:
        search, sense = self.search, self.model.sense
        if search.witness and search.ledger.is_refuted_by(search.witness.cost):
            search.offer(search.witness)
        for claim in search.ledger.refuted:
            said = "that no point exists"
            if claim.bound < np.inf:
                said = f"the bound {sense * claim.bound:.8g}"
            clash = f"claimed {said}, but a verified point has the value {sense * search.upper:.8g}"
            if search.options.is_conic:
                culprit = " or ".join(self._own_forms) or "it"
                raise BoundError(f"the relaxation {clash}, so {culprit} cuts off true points")
            search.failures.append(f"The stage '{claim.stage}' failed: it {clash}.")
