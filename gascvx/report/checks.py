"""The check that every public function of the report begins with."""

from gascvx import arguments
from gascvx.errors import InputError
from gascvx.results.operation import Operation, form_violations
from gascvx.results.result import ResultData


def operation_of(result: ResultData) -> Operation | None:
    """The result's schedule as arrays, or None where it has none. Refuses what is no result."""
    arguments.instance("result", result, ResultData, "a result of solve or load_result")
    if result.schedule is None:
        return None
    if fault := next(form_violations(result.case.instance, result.schedule), None):
        raise InputError(f"the result's schedule cannot be drawn: {fault}")
    return Operation.of(result.case.instance, result.schedule)
