"""The conic solvers: what each can do, whether it is here, and the one call that runs any."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module, metadata
from importlib.util import find_spec
from typing import TYPE_CHECKING

from gascvx.errors import InputError

if TYPE_CHECKING:
    from gascvx.modeling.affine import Floats
    from gascvx.modeling.conic import ConicProgram
    from gascvx.solvers.outcome import Outcome

INTEGERS, SOC, POWER = ABILITIES = ("integers", "second-order cones", "power cones")


@dataclass(frozen=True)
class Solver:
    """A back end is a module with `solve(program, progress)`, and `licence()` if not free."""

    name: str
    title: str
    module: str
    packages: tuple[str, ...]
    abilities: tuple[str, ...]
    free: bool = True

    @property
    def is_installed(self) -> bool:
        return all(find_spec(package) for package in self.packages)

    def licence(self) -> str:
        """One of: not needed, found, size-limited, missing, unknown (with no package to ask)."""
        if self.free:
            return "not needed"
        return import_module(self.module).licence() if self.is_installed else "unknown"

    def fault(self) -> str | None:
        """Why it cannot run here, if it cannot."""
        if not self.is_installed:
            return f"is not installed (pip install {' '.join(self.packages)})"
        return "has no valid licence here" if self.licence() == "missing" else None


# With no solver named, the first free one that is able runs.
SOLVERS = {
    solver.name: solver
    for solver in (
        Solver("highs", "HiGHS", "gascvx.solvers.outer", ("highspy",), (INTEGERS,)),
        Solver("clarabel", "Clarabel", "gascvx.solvers.clarabel", ("clarabel",), (SOC, POWER)),
        Solver(
            "oa", "Outer approximation", "gascvx.solvers.outer", ("highspy", "clarabel"), ABILITIES
        ),
        Solver("scip", "SCIP", "gascvx.solvers.scip", ("pyscipopt",), (INTEGERS, SOC)),
        Solver("mosek", "MOSEK", "gascvx.solvers.mosek", ("mosek",), ABILITIES, free=False),
        Solver(
            "gurobi", "Gurobi", "gascvx.solvers.gurobi", ("gurobipy",), (INTEGERS, SOC), free=False
        ),
    )
}
FREE_CHOICE = "use solver oa, which needs no licence and takes every relaxation"


def check_available(name: str | None) -> None:
    """Raise `InputError` unless the solver is known, installed and licensed."""
    if name is None:
        return
    if name.lower() not in SOLVERS:
        raise InputError(f"unknown solver {name!r}: choose one of {', '.join(SOLVERS)}")
    solver = SOLVERS[name.lower()]
    if fault := solver.fault():
        raise InputError(f"{solver.title} {fault}; {FREE_CHOICE}")


def choose(program: "ConicProgram", solver: str | None = None) -> str:
    """The name of the solver that will run. Raises `InputError` if the one asked for cannot."""
    needs = program.needs
    if solver is None:
        return next(s.name for s in SOLVERS.values() if s.free and needs <= set(s.abilities))
    check_available(solver)
    chosen = SOLVERS[solver.lower()]
    if lacking := sorted(needs - set(chosen.abilities)):
        raise InputError(
            f"{chosen.title} cannot handle this relaxation's {' and '.join(lacking)}; {FREE_CHOICE}"
        )
    return chosen.name


def solve_conic(
    program: "ConicProgram",
    *,
    solver: str | None = None,
    time_limit: float,
    gap: float,
    on_progress: Callable[["Outcome"], None] | None = None,
    start: "Floats | None" = None,
) -> "Outcome":
    """Solve on one thread, in silence. `on_progress` hears of each better bound or point.

    `start` is a feasible point of the program.
    """
    from gascvx.solvers.conic import solve_safely

    backend = import_module(SOLVERS[choose(program, solver)].module)
    return solve_safely(backend.solve, program, time_limit, gap, on_progress, start)


def versions() -> dict[str, str]:
    """The version of each installed package that models or solves."""
    packages = ["cvxpy", "casadi", *(one for solver in SOLVERS.values() for one in solver.packages)]
    return {package: _version(package) for package in packages if find_spec(package)}


@cache
def _version(package: str) -> str:
    """`metadata.version` would parse the package's whole README as a mail."""
    text = metadata.distribution(package).read_text("METADATA") or ""
    found = re.search(r"^Version: (\S+)", text, re.MULTILINE)
    return found[1] if found else metadata.version(package)
