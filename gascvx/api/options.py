"""The options of a solve, checked before any work is done."""

from dataclasses import asdict
from typing import Any

from gascvx.problem.objectives import canonical_objective
from gascvx.search.options import Options
from gascvx.solvers.registry import check_available


def checked_options(objective: str, keywords: dict[str, Any]) -> dict[str, Any]:
    """The options as a result records them, or an InputError."""
    options = Options(**keywords)
    if options.solver:
        check_available(options.solver)
    return {"objective": canonical_objective(objective)} | asdict(options)
