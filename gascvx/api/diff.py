"""Set two results side by side."""

import os

from gascvx import arguments
from gascvx.api.result import load_result
from gascvx.results.difference import Difference, compare_results
from gascvx.results.result import ResultData

ResultLike = ResultData | str | os.PathLike[str]


def diff(a: ResultLike, b: ResultLike) -> Difference:
    """What changes from `a` to `b`, each a result or the path of a saved one.

    The answer has the `change` in cost and its `parts`, whether the bounds have `proven` it, the
    `shortage` on both sides, and the `switching` that differs. Its `notes` say where the two are
    not like for like.
    """
    (first, first_name), (second, second_name) = _side("a", a), _side("b", b)
    return compare_results(first, second, (first_name, second_name))


def _side(name: str, given: ResultLike) -> tuple[ResultData, str]:
    if isinstance(given, ResultData):
        return given, name.upper()
    wanted = "a Result (of a Solution, take `of(block)`) or a result file's path"
    arguments.require(isinstance(given, str | os.PathLike), name, given, wanted)
    path = arguments.path(name, given)
    return load_result(path), str(path)
