"""A model's reduced program, and the way from its points to verified ones."""

import time
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from gascvx.modeling.affine import Floats, Interval
from gascvx.modeling.lowering import Lowered, lower_model
from gascvx.modeling.model import Model
from gascvx.modeling.presolve import Reduction, presolve, rescale
from gascvx.modeling.program import Program
from gascvx.search.block import Block
from gascvx.search.ledger import Incumbent
from gascvx.search.polish import TOLERANCE, polish
from gascvx.search.state import Search
from gascvx.search.verification import verified, verified_blocks

# An interior point stays a hair inside its bounds, which is all of the gap at an optimum of 0.
_RESIDUE = 1e-2
_QUICK_ENTRIES, _QUICK_CONSTRAINTS = 20_000, 200  # about a third of a second


def reduce_model(model: Model, *, tighten: bool) -> tuple[Lowered, Reduction]:
    """Lower, presolve and scale. Raises `Infeasible`."""
    lowered = lower_model(model)
    reduction = presolve(lowered.program, tighten=tighten)
    return lowered, reduction.then(rescale(reduction.program))


def _is_quick_to_reduce(model: Model) -> bool:
    """Then a process of its own would take a third of the time, and guard against nothing."""
    covered = {one for block in model.blocks for one in block.covered}
    is_ours = covered.issuperset(map(id, model.memberships))
    entries = sum(one.variable.size for one in model.declared)
    return is_ours and entries <= _QUICK_ENTRIES and len(model.constraints) <= _QUICK_CONSTRAINTS


@dataclass(frozen=True, eq=False)
class Narrowing:
    """A stage's smaller program, which holds every point that costs at most the cutoff."""

    reduction: Reduction
    cutoff: float = np.inf


@dataclass(frozen=True, eq=False)
class Workspace:
    search: Search
    model: Model
    lowered: Lowered
    reduction: Reduction  # from the lowered program to `program`
    cutoff: float = np.inf  # the program holds every point that costs at most this
    hint: Floats | None = None  # a relaxation's point, in the lowered program
    part: tuple[Block, ...] | None = None  # where the program is a part of the model, its blocks

    @classmethod
    def prepared(cls, search: Search, model: Model, *, tighten: bool) -> "Workspace | None":
        """None if that took all the time, or proved the model infeasible."""
        reduce = partial(reduce_model, model, tighten=tighten)
        reduced = search.run("propagate", reduce, isolated=not _is_quick_to_reduce(model))
        return None if reduced is None else cls(search, model, *reduced)

    @property
    def program(self) -> Program:
        return self.reduction.program

    @property
    def lowered_box(self) -> Interval:
        """The program's bounds, on the columns of the lowered one."""
        return self.reduction.expansion.interval(*self.program.box)

    @property
    def blocks(self) -> tuple[Block, ...]:
        return tuple(self.model.blocks) if self.part is None else self.part

    @property
    def start(self) -> Floats:
        """The best guess at a point of the program that owes nothing to the incumbent."""
        return self.program.middle if self.hint is None else self.reduction.project(self.hint)

    @property
    def incumbent_point(self) -> Floats | None:
        incumbent = self.search.incumbent
        return None if incumbent is None else self.reduction.project(incumbent.point)

    def narrowed(self, narrowing: Narrowing) -> "Workspace":
        reduction = self.reduction.then(narrowing.reduction)
        return replace(
            self, reduction=reduction, cutoff=min(self.cutoff, narrowing.cutoff), hint=None
        )

    def raise_bound(self, bound: float) -> None:
        """Take a lower bound on the program as one on the model."""
        # While the program holds the incumbent, a bound beyond it is false and must show as such.
        holds_incumbent = self.search.upper <= self.cutoff
        self.search.raise_bound(bound if holds_incumbent else min(bound, self.cutoff))

    def try_guess(self, guess: Floats, iterations: int = 300, as_is: bool = False) -> Floats | None:
        """Polish a guess and offer it to the search. Returns the point if the verifier passed it.

        A feasible guess that IPOPT loses, or makes worse, is tried as it stands. So is, with
        `as_is`, one that another solver holds to be feasible.
        """
        point = self._polished(guess, iterations)
        incumbent = None if point is None else self.offer(point)
        rough = point is not None and (incumbent is None or 1e-7 < abs(incumbent.cost) < _RESIDUE)
        if point is not None and rough:
            exact = self._polished(point, iterations, 1e-12)
            if exact is not None and (better := self.offer(exact)) and incumbent is None:
                point, incumbent = exact, better
        if self._is_worth_keeping(guess, incumbent, as_is) and (kept := self.offer(guess)):
            point, incumbent = guess, kept
        return None if incumbent is None else point

    def _polished(self, guess: Floats, iterations: int, tolerance: float = 1e-8) -> Floats | None:
        """Its time is counted at once, since a point that closes the gap ends the process."""
        started = time.monotonic()
        point = polish(self.program, guess, self.search.deadline, iterations, tolerance)
        self.search.count_polish(time.monotonic() - started)
        return point

    def _is_worth_keeping(self, guess: Floats, polished: Incumbent | None, as_is: bool) -> bool:
        """Not if it only undercuts the polished point by using up the tolerances."""
        violation = self.program.violation(guess)
        if polished is None:
            is_last_resort = violation <= 10 * TOLERANCE or self.search.incumbent is None
            return violation <= TOLERANCE or (as_is and is_last_resort)
        saving = polished.cost - self.program.value(guess)
        return saving > 1e-3 * (1 + abs(polished.cost)) and violation <= TOLERANCE

    def offer(self, point: Floats) -> Incumbent | None:
        """Hand a point of the program to the verifier, and to the search if it passes."""
        whole = self.reduction.expand(point)
        if self.part is None:
            incumbent = verified(self.model, self.lowered, whole)
        else:
            # The rest of the model is checked once the parts are joined.
            incumbent = verified_blocks(self.part, self.lowered, whole)
            if incumbent is not None:
                cost = self.program.value(self.reduction.project(incumbent.point))
                incumbent = replace(incumbent, cost=cost)
        self.search.offer(incumbent)
        return incumbent
