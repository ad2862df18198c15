"""Verify a result against a case, with no solver."""

import os
from dataclasses import dataclass

from gascvx import arguments
from gascvx.errors import InputError
from gascvx.io.result_file import ResultFile, read_result_file
from gascvx.network.case import Case
from gascvx.results.claims import false_claims
from gascvx.results.cost import PARTS, cost_parts
from gascvx.results.operation import form_violations, is_finite_number
from gascvx.results.result import ResultData
from gascvx.results.verifier import verify
from gascvx.results.violation import Violation

USUAL_GAP = 1e-4


@dataclass(frozen=True)
class Examination:
    faults: list[Violation]
    cost: float | None = None  # recomputed from the schedule; None for a model's own objective


def check(case: Case, result: ResultData | str | os.PathLike[str]) -> list[Violation]:
    """Every rule of the case that the result's schedule breaks, and every false claim it makes.

    `result` is a result, or the path of a saved one. The list is empty if it is valid. Each fault
    has a `rule`, an `element` and a `period`, and prints as a sentence. The claims are the cost,
    the gap and the status; the lower bound is not proven again.
    """
    arguments.instance("case", case, Case, "a case from gascvx.load")
    if isinstance(result, ResultData):
        return examine(case, result, "result").faults
    wanted = "a Result (of a Solution, take `of(block)`) or a result file's path"
    arguments.require(isinstance(result, str | os.PathLike), "result", result, wanted)
    path = arguments.path("result", result)
    return examine(case, read_result_file(path), str(path)).faults


def examine(case: Case, result: ResultData | ResultFile, name: str) -> Examination:
    instance = case.instance
    schedule = result.written_schedule() if isinstance(result, ResultFile) else result.schedule
    if schedule is None and result.status not in ("optimal", "feasible"):
        raise InputError(f"{name}: its status is {result.status}, so it has no schedule to check")
    objective, gap_wanted = result.options.get("objective"), result.options.get("gap", USUAL_GAP)
    if objective not in (*PARTS, "custom") or not is_finite_number(gap_wanted):
        raise InputError(f"{name}: the result is damaged: its options lack an objective or a gap")
    if schedule is None:
        fault = f"it says {result.status} with no schedule"
        return Examination([Violation("status", None, None, fault)])
    if malformed := list(form_violations(instance, schedule)):
        return Examination(malformed)

    cost = sum(cost_parts(instance, schedule, objective).values()) if objective in PARTS else None
    claims = false_claims(
        cost,
        status=result.status,
        lower_bound=result.lower_bound,
        upper_bound=result.upper_bound,
        gap=result.gap,
        gap_wanted=gap_wanted,
        sense=result.sense,
    )
    return Examination([*verify(instance, schedule), *claims], cost)
