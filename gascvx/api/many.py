"""Solve many cases side by side, as `gascvx sweep` does."""

import os
import tempfile
from collections.abc import Callable, Iterable
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any

import pandas as pd

from gascvx import arguments
from gascvx.api.result import load_result
from gascvx.errors import InputError
from gascvx.io.sources import PathLike
from gascvx.network.case import Case
from gascvx.network.network import Network
from gascvx.results.result import ResultData
from gascvx.sweep.folder import COLUMNS, Row
from gascvx.sweep.inputs import plan_sweep
from gascvx.sweep.run import opened

_FIGURES = ("lower_bound", "upper_bound", "gap", "seconds", "shortage")


def solve_many(
    network: PathLike | Network | Case | Iterable[Case],
    nominations: PathLike | None = None,
    *,
    out: PathLike | None = None,
    study: Any = None,
    objective: str | Iterable[str] | None = None,
    stress: float | Iterable[float] | None = None,
    periods: int | None = None,
    balance: bool = False,
    after: PathLike | ResultData | None = None,
    after_period: int | None = None,
    stations: PathLike | None = None,
    decisions: PathLike | None = None,
    method: str = "auto",
    compressor: str = "soc",
    tighten: str = "propagate",
    solver: str | None = None,
    time_limit: float = 300.0,
    gap: float = 1e-4,
    explain: bool = False,
    plugin: PathLike | Iterable[PathLike] | None = None,
    cores: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    progress: Callable[[Row], None] | None = None,
) -> pd.DataFrame:
    """One row for each nomination, stress and objective, with the columns of `summary.csv`.

    Give a network and a folder or zip of nominations, or a list of cases. The keywords are the
    options of `gascvx sweep`; `stress` and `objective` take one value or several. With `out`, the
    results go to that folder, which a second call resumes, and the column `result` has their file
    names. Without it, that column holds the results themselves. `progress` gets each row as it
    ends, and Ctrl-C returns the rows so far.
    """
    reading = {"study": study, "periods": periods, "balance": arguments.flag("balance", balance)}
    reading |= {"after": after, "after_period": after_period}
    reading |= {"stations": stations, "decisions": decisions}
    reading = {key: value for key, value in reading.items() if value is not None}
    if not isinstance(network, str | os.PathLike | Network):
        network = _cases(network, reading | {"nominations": nominations})
    elif nominations is not None or isinstance(network, Network):
        nominations = arguments.path("nominations", nominations)
    arguments.require(progress is None or callable(progress), "progress", progress, "a function")
    arguments.instance("scheduler", scheduler or "", str, "a Dask scheduler's address")
    overwrite = arguments.flag("overwrite", overwrite)
    kept = None if out is None else arguments.path("out", out)

    options = {"method": method, "compressor": compressor, "tighten": tighten, "solver": solver}
    jobs = plan_sweep(
        network,
        nominations,
        reading=reading,
        stresses=stress,
        objectives=objective,
        options=options | {"time_limit": time_limit, "gap": gap, "explain": explain},
        plugins=_plugins(plugin),
    )
    with nullcontext(kept) if kept else tempfile.TemporaryDirectory() as place:
        folder = Path(str(place))
        running = opened(jobs, folder, cores=cores, scheduler=scheduler, overwrite=overwrite)
        with running as (sweep, endings), suppress(KeyboardInterrupt):
            sweep.record(endings, lambda row: progress(dict(row)) if row and progress else None)
        sweep.refuse_if_all_is_bad_input()
        rows = sweep.rows
        if kept is None:
            rows = [_with_result(row, folder) for row in rows]
    return pd.DataFrame(rows, columns=COLUMNS).astype(dict.fromkeys(_FIGURES, float))


def _cases(given: Any, for_files: dict[str, Any]) -> list[Case]:
    cases = list(given) if isinstance(given, Iterable) else [given]
    are_cases = cases and all(isinstance(case, Case) for case in cases)
    arguments.require(are_cases, "network", given, "a path, a Network, a case or a list of cases")
    for name, value in for_files.items():
        if value is not None and value is not False:
            raise InputError(f"{name} has no effect on a case that is loaded: pass it to load")
    return cases


def _plugins(given: Any) -> list[str]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    names = given if several else [given] * (given is not None)
    return [str(arguments.path("plugin", name)) for name in names]


def _with_result(row: Row, folder: Path) -> Row:
    return row | {"result": row["result"] and load_result(folder / row["result"])}
