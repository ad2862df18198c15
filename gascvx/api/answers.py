"""From a finished run to a `Result` or a `Solution`."""

from dataclasses import asdict
from typing import Any

import numpy as np

from gascvx.api.result import Result
from gascvx.api.solution import Solution
from gascvx.problem.block import GasBlock
from gascvx.problem.explanation import explain_infeasibility
from gascvx.problem.gas_model import GasModel
from gascvx.problem.marginal import marginal_prices
from gascvx.results.cost import cost_parts
from gascvx.results.notes import schedule_notes
from gascvx.results.result import Progress
from gascvx.results.schedule import Schedule, SeriesWithGaps
from gascvx.search.ledger import Step
from gascvx.search.options import Options
from gascvx.search.solving import Run
from gascvx.sets import Compression, Weymouth
from gascvx.solvers.registry import versions

_STOP_NOTES = {
    "polish_failed": [
        "IPOPT found no feasible point with the relaxation's binaries. That does not prove "
        "infeasibility: try the method auto."
    ],
    "interrupted": ["The search was interrupted; the bounds are the best found until then."],
    "unbounded": ["The objective is unbounded: it can improve without end. Bound the variables."],
}


def progress_of(step: Step, sense: int) -> Progress:
    """The search always minimises; users see the bounds of their own objective."""
    lower, upper = sorted((sense * step.lower, sense * step.upper))
    return Progress(step.seconds, step.stage, _finite(lower), _finite(upper), sense)


def result_of(run: Run, model: GasModel) -> Result:
    conflict, incumbent = None, run.incumbent
    if run.status == "infeasible" and not run.interrupted:
        conflict = explain_infeasibility(run.search, model)
    prices = _marginal_prices(run)[0]
    common = _common(run)
    common["options"] = {"objective": model.objective_name} | common["options"]
    common["notes"] = [*model.case.notes, *common["notes"]]
    if incumbent:
        common["notes"] += schedule_notes(model.case, incumbent.schedule)
    if run.status == "unbounded":  # a result file has no such status; its notes say so
        common["status"] = "feasible" if incumbent else "unknown"
    schedule = incumbent.schedule if incumbent else None
    return Result(
        case=model.case, schedule=schedule, conflict=conflict, marginal_price=prices, **common
    )


def solution_of(run: Run) -> Solution:
    common, incumbent = _common(run), run.incumbent
    blocks = [part.block for part in run.model.blocks]
    results: dict[GasBlock, Result | None] = dict.fromkeys(blocks)
    if incumbent:
        found = zip(blocks, incumbent.schedules, _marginal_prices(run), strict=True)
        for block, schedule, prices in found:
            results[block] = _block_result(block, schedule, common | {"marginal_price": prices})
    return Solution(**common, _results=results)


def _marginal_prices(run: Run) -> list[SeriesWithGaps]:
    """For each block; with no values where there is no schedule."""
    blocks, incumbent = [part.block for part in run.model.blocks], run.incumbent
    if incumbent is None or not blocks:
        return [{} for _ in blocks]

    def find(deadline: float) -> list[SeriesWithGaps]:
        point, sense = incumbent.point, run.model.sense
        return [marginal_prices(one, run.lowered, point, deadline, sense) for one in blocks]

    found = None if run.status == "unbounded" else run.finishing("prices", find)
    return found or [{id: [None] * one.periods for id in one.instance.nodes.ids} for one in blocks]


def _block_result(block: GasBlock, schedule: Schedule, common: dict[str, Any]) -> Result:
    part = "This schedule is a part of a larger model's solution, so it has no bound of its own."
    own = {
        "status": "feasible",
        "lower_bound": None,
        "upper_bound": sum(cost_parts(block.instance, schedule, "cost").values()),
        "notes": [part, *block.case.notes, *schedule_notes(block.case, schedule)],
        "options": {"objective": "cost"} | common["options"],
        "history": [],
        "stop_reason": "finished",
        "sense": 1,
    }
    return Result(case=block.case, schedule=schedule, **common | own)


def _common(run: Run) -> dict[str, Any]:
    search, sense, incumbent = run.search, run.model.sense, run.incumbent
    cost = incumbent.cost if incumbent else np.inf
    last = progress_of(Step(search.elapsed, "", run.lower, cost), sense)
    bounding = max(sum(search.stage_seconds.values()) - search.polish_seconds, 0.0)
    ignored = _ignored_options(run)
    options = asdict(search.options) | dict.fromkeys(ignored.keys() - {"method", "explain"})
    if run.relaxed:
        options["solver"] = run.relaxed.solver
    else:
        options["compressor"] = None
    return {
        "status": run.status,
        "lower_bound": last.lower_bound,
        "upper_bound": last.upper_bound,
        "sense": sense,
        "seconds": {"total": last.seconds, "relaxation": bounding, "polish": search.polish_seconds},
        "notes": [
            *dict.fromkeys(search.failures),
            *run.notes,
            *_STOP_NOTES.get(run.stop_reason, []),
            *ignored.values(),
        ],
        "options": options,
        "history": [progress_of(step, sense) for step in search.ledger.history],
        "stages": dict(search.stage_seconds),
        "solvers": versions(),
        "stop_reason": run.stop_reason,
        "model_size": run.relaxed.size if run.relaxed else None,
        "values": incumbent.values if incumbent else None,
    }


def _ignored_options(run: Run) -> dict[str, str]:
    """A note for each option that was set and had no effect."""
    options, usual, method = run.search.options, Options(), run.search.options.method
    only_conic = f"the method {method} does not use it. It goes with the methods R1, R2 and R3"

    def lacks(kind: type) -> bool:
        return not any(isinstance(one.set, kind) for one in run.model.memberships)

    reasons: dict[str, str] = {}
    if not options.is_conic:
        reasons |= {"compressor": only_conic, "solver": only_conic}
    elif lacks(Compression):
        reasons["compressor"] = "the model has no compressor"
    if method == "auto":
        reasons["tighten"] = "the method auto always tightens bounds in its own way"
    if options.is_conic and method != "R1" and lacks(Weymouth):
        reasons["method"] = "the model has no pipe, so it is the same as R1"
    if not isinstance(run.model, GasModel):
        reasons["explain"] = "it needs a case, or a model from build_model"
    elif run.status != "infeasible":
        reasons["explain"] = "the case was not proven infeasible"
    notes = {}
    for name, reason in reasons.items():
        if (value := getattr(options, name)) != getattr(usual, name):
            what = "compressor form" if name == "compressor" else f"option {name}"
            shown = "" if value is True else f" ({value})"
            notes[name] = f"The {what}{shown} had no effect: {reason}."
    return notes


def _finite(value: float) -> float | None:
    return float(value) + 0.0 if np.isfinite(value) else None
