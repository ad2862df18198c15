"""Methods × compressor forms × objectives × stresses on one network, as one table."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from itertools import product
from typing import Any, TypeVar

import pandas as pd

from gascvx import arguments
from gascvx.api.result import Result
from gascvx.api.solution import Solution
from gascvx.api.solve import bound, solve
from gascvx.errors import BoundError, InputError
from gascvx.modeling.model import Model
from gascvx.network.case import Case
from gascvx.problem.gas_model import GasModel, as_model
from gascvx.problem.objectives import canonical_objective
from gascvx.search.options import PAPER_METHODS, Options
from gascvx.sets import Compression, Weymouth
from gascvx.solvers.registry import check_available

_T = TypeVar("_T")
Row = dict[str, Any]
Extension = Callable[[Any], object]

INSTANCE = ["model", "objective", "stress"]
SIZES = ["variables", "binaries", "rows", "cones"]
FIGURES = ["dual_bound", "primal_bound", "relaxation_seconds", "total_seconds", "gap_percent"]
COLUMNS = [*INSTANCE, "method", "compressor", "status", *FIGURES, *SIZES, "solver", "note"]


def compare(
    case: Case | Model,
    *,
    methods: Iterable[str] | None = None,
    compressors: Iterable[str] | None = None,
    objectives: Iterable[str] | None = None,
    stresses: Iterable[float] | None = None,
    extensions: Mapping[str, Extension] | None = None,
    tighten: str = "propagate",
    solver: str | None = None,
    time_limit: float = 60.0,
    gap: float = 1e-4,
    continuous: bool = False,
    progress: Callable[[Row], None] | None = None,
) -> pd.DataFrame:
    """One row a run, each on one core with `time_limit` seconds of its own.

    By default the methods are R1, R2, R3 and global and the compressor forms are soc and power,
    each followed by all that are registered. If `methods` is given, power runs only when named.
    With `continuous`, each relaxation gives its bound with the binaries in [0, 1], and global is
    left out unless it is named. An extension changes a fresh model in place, by adding a set, say;
    it is run beside the plain model. `progress` gets each row. Ctrl-C returns the rows so far.
    """
    shared: Row = {"tighten": tighten, "time_limit": time_limit, "gap": gap, "cores": 1}
    arguments.require(progress is None or callable(progress), "progress", progress, "a function")
    conic = {"solver": solver, "continuous": arguments.flag("continuous", continuous)}
    Options(method="R1", solver=solver)
    check_available(solver)
    instances = list(_instances(case, objectives, stresses, _checked(extensions)))
    has_units = any(isinstance(one.set, Compression) for _, m in instances for one in m.memberships)
    contenders = _contenders(methods, compressors, conic, has_units)
    for contender in contenders:
        Options(**contender, **shared)

    rows: list[Row] = []
    try:
        for (instance, model), contender in product(instances, contenders):
            rows.append(instance | run(model, **contender, **shared))
            if progress:
                progress(rows[-1])
            if rows[-1]["status"] == "interrupted":
                break
    except KeyboardInterrupt:
        pass
    table = pd.DataFrame(rows, columns=COLUMNS)
    table = table.astype(dict.fromkeys(FIGURES, float) | dict.fromkeys(SIZES, "Int64"))
    table["best_share"] = best_shares(table, INSTANCE, gap)
    return table


def run(model: Model, **options: Any) -> Row:
    """The row of one solve. A relaxation that is caught cutting off true points costs its row."""
    row = {"method": options["method"], "compressor": options.get("compressor", "")}
    if not options.get("continuous"):
        options.pop("continuous", None)
    try:
        result = (bound if options.get("continuous") else solve)(model, **options)
    except BoundError as error:
        return row | {"status": "wrong bound", "note": str(error)}
    except InputError as error:
        return row | {"status": "refused", "note": str(error)}
    return row | {
        "status": _status(result),
        "dual_bound": result.bound,
        "primal_bound": None if result.objective is None else float(result.objective),
        "relaxation_seconds": result.seconds["relaxation"],
        "total_seconds": result.seconds["total"],
        "gap_percent": None if result.gap is None else 100 * result.gap,
        **(result.model_size or {}),
        "solver": result.options.get("solver"),
        "note": "time limit" if result.stop_reason == "time_limit" else "",
    }


def _status(result: Result | Solution) -> str:
    if result.stop_reason == "interrupted":
        return "interrupted"
    if result.status == "unknown" and result.stop_reason in ("polish_failed", "solver_failed"):
        return result.stop_reason.replace("_", " ")
    return result.status


def best_shares(table: pd.DataFrame, instance: list[str], gap: float) -> pd.Series:
    """The paper's measure: on each instance, the runs with the least gap share a score of 1.

    Gaps within the target `gap` of the least one tie, and a proof of infeasibility is a gap of 0.
    An instance on which no run has a gap has no scores.
    """
    gaps = table["gap_percent"].mask(table["status"] == "infeasible", 0.0)
    groups = [table[column] for column in instance]
    least = gaps.groupby(groups).transform("min")
    best = (gaps <= least + 100 * gap).astype(float)
    return (best / best.groupby(groups).transform("sum")).where(least.notna())


def performance_ratios(table: pd.DataFrame) -> pd.DataFrame:
    """Each contender's mean share in per cent, by objective and overall."""
    contender = ["method", "compressor"]
    shares = table.assign(best_share=100 * table["best_share"])
    by_objective = shares.groupby([*contender, "objective"], sort=False)["best_share"].mean()
    overall = shares.groupby(contender, sort=False)["best_share"].mean()
    ratios = by_objective.unstack().reindex(overall.index, columns=table["objective"].unique())
    return ratios.assign(overall=overall).rename_axis(columns=None).reset_index()


def usual_forms(*, power: bool) -> list[str]:
    return ["soc", *["power"] * power, *Compression.forms(built_in=False)]


def _contenders(
    methods: Iterable[str] | None, compressors: Iterable[str] | None, conic: Row, has_units: bool
) -> list[Row]:
    own_pipes = Weymouth.forms(built_in=False)
    # Programs that name their methods count on one row for each, so power is not added there.
    forms = _listed("compressors", compressors, usual_forms(power=has_units and methods is None))
    usual = [*PAPER_METHODS, *own_pipes, *([] if conic["continuous"] else ["global"])]
    contenders: list[Row] = []
    for method in _listed("methods", methods, usual):
        if Options(method=method).is_conic:
            contenders += [{"method": method, "compressor": form, **conic} for form in forms]
        else:
            contenders.append({"method": method})
    return contenders


def _instances(
    case: Case | Model,
    objectives: Iterable[str] | None,
    stresses: Iterable[float] | None,
    extensions: Mapping[str, Extension],
) -> Iterator[tuple[Row, Model]]:
    if isinstance(case, Case):
        stressed = [case.with_stress(x) for x in _listed("stresses", stresses, [case.stress])]
        models = [as_model(one) for one in stressed]
    elif stresses is not None:
        raise InputError("a model has one stress; to vary it, pass the case and an extension")
    else:
        models = [as_model(case)]
    names = _listed("objectives", objectives, [""])
    names = list(dict.fromkeys(name and canonical_objective(name) for name in names))
    for label, name, base in product(["plain", *extensions], names, models):
        model = as_model(base, name) if name else base.copy()
        if label in extensions:
            extensions[label](model)
        # An extension may replace the objective; the one asked for still tells the runs apart.
        own, stress = "custom", 1.0
        if isinstance(model, GasModel):
            own, stress = model.objective_name, model.case.stress
        yield {"model": label, "objective": name or own, "stress": stress}, model


def _checked(extensions: Mapping[str, Extension] | None) -> Mapping[str, Extension]:
    if extensions is None:
        return {}
    is_valid = isinstance(extensions, Mapping) and all(map(callable, extensions.values()))
    arguments.require(is_valid, "extensions", extensions, "a dict of functions by name")
    if "plain" in extensions:
        raise InputError("'plain' names the model with no extension; choose another name")
    return extensions


def _listed(what: str, given: Iterable[_T] | None, default: list[_T]) -> list[_T]:
    if given is None:
        return default
    single = isinstance(given, str) or not isinstance(given, Iterable)
    values: list[Any] = [given] if single else list(given)
    arguments.require(all(isinstance(one, Hashable) for one in values), what, given, "a flat list")
    if not values:
        raise InputError(f"{what} must name at least one")
    return list(dict.fromkeys(values))
