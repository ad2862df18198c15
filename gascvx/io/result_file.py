"""The result file: strict JSON that holds the whole case, so that it can stand alone."""

import json
import math
import os
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, ValidationError

from gascvx._version import __version__
from gascvx.errors import InputError
from gascvx.io.atomic import write_atomically
from gascvx.io.file_kinds import binary_kind, is_workbook, text_kind
from gascvx.network.case import Case
from gascvx.results.conflict import Conflict
from gascvx.results.operation import form_violations
from gascvx.results.result import Progress, ResultData, Status
from gascvx.results.schedule import Schedule

FORMAT = 1
MAX_BYTES = 1 << 30
_STEP_KEYS = ("seconds", "stage", "lower_bound", "upper_bound")


class ResultFile(BaseModel):
    """The keys of format 1. The schedule is left as written, for the verifier to judge."""

    model_config = ConfigDict(allow_inf_nan=False, protected_namespaces=())

    status: Status
    lower_bound: float | None
    upper_bound: float | None
    gap: float | None
    stop_reason: str
    seconds: dict[str, float]
    notes: list[str]
    options: dict[str, Any]
    solvers: dict[str, str | None]
    stages: dict[str, float]
    model_size: dict[str, int] | None
    history: list[Progress]
    conflict: Conflict | None
    schedule: dict[str, Any] | None
    case: dict[str, Any]
    # The first release did not write these.
    marginal_price: dict[str, list[float | None]] = {}
    sense: Literal[1, -1] = 1

    def written_schedule(self) -> Schedule | None:
        if self.schedule is None:
            return None
        return Schedule(**{key.name: self.schedule.get(key.name, {}) for key in fields(Schedule)})


def save_result(result: ResultData, path: str | os.PathLike[str]) -> None:
    write_atomically(path, result_text(result))


def result_text(result: ResultData) -> str:
    """The file's content: one line a key, the verdict first."""
    nodes = result.case.instance.nodes
    content = {
        "format": FORMAT,
        "gascvx": __version__,
        "status": result.status,
        "lower_bound": result.lower_bound,
        "upper_bound": result.upper_bound,
        "gap": result.gap,
        "sense": result.sense,
        "cost_parts": result.cost_parts,
        "stop_reason": result.stop_reason,
        "seconds": result.seconds,
        "notes": result.notes,
        "options": result.options,
        "checksums": result.case.checksums,
        "solvers": result.solvers,
        "stages": result.stages,
        "model_size": result.model_size,
        "history": [{key: getattr(step, key) for key in _STEP_KEYS} for step in result.history],
        "conflict": asdict(result.conflict) if result.conflict else None,
        "schedule": vars(result.schedule) if result.schedule else None,
        "marginal_price": result.marginal_price,
        "loads": dict(zip(nodes.ids, nodes.load.tolist(), strict=True)),
        "case": result.case.to_dict(),
    }
    lines = (f'"{key}": {json.dumps(_strict(value))}' for key, value in content.items())
    return "{\n  " + ",\n  ".join(lines) + "\n}\n"


def _strict(value: Any) -> Any:
    """Plain Python values, with None for each number that JSON does not have."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return _strict(value.tolist())
    return value


def read_result(path: str | os.PathLike[str]) -> ResultData:
    """Read a saved result back, with its case. The schedule is not verified again."""
    file = read_result_file(path)
    case, schedule = stored_case(file, path), file.written_schedule()
    if schedule and (fault := next(form_violations(case.instance, schedule), None)):
        raise _damaged(path, str(fault))
    nodes = set(case.instance.nodes.ids)
    for node, prices in file.marginal_price.items():
        if node not in nodes or len(prices) != case.instance.periods:
            raise _damaged(path, f"marginal_price: {node!r} is not a node with one value a period")
    plain = {name: value for name, value in file if name not in ("case", "schedule", "gap")}
    plain["history"] = [replace(step, sense=file.sense) for step in file.history]
    return ResultData(case=case, schedule=schedule, **plain)


def read_result_file(path: str | os.PathLike[str]) -> ResultFile:
    content = _read_json(Path(path))
    version = content.get("format") if isinstance(content, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(f"{path}: not a gascvx result file: it has no format number")
    if version > FORMAT:
        raise InputError(
            f"{path}: written in format {version} by a newer gascvx; "
            f"this one ({__version__}) reads up to format {FORMAT}"
        )
    try:
        file = ResultFile.model_validate(content)
    except ValidationError as error:
        first = error.errors()[0]
        raise _damaged(path, f"{'.'.join(map(str, first['loc']))}: {first['msg']}") from None
    if missing := {"total", "relaxation", "polish"} - set(file.seconds):
        raise _damaged(path, f"seconds lacks {min(missing)}")
    return file


def stored_case(file: ResultFile, path: str | os.PathLike[str]) -> Case:
    try:
        return Case.from_dict(file.case)
    except (InputError, OverflowError) as error:
        raise _damaged(path, f"case: {error}") from None


def _read_json(path: Path) -> Any:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path}: a result file may hold up to {MAX_BYTES >> 20} MiB")
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    try:
        return json.loads(data)
    except (ValueError, RecursionError) as error:
        if kind := _other_kind(data):
            raise InputError(f"{path}: this is not a result, but {kind}") from None
        raise InputError(f"{path}: not a whole JSON file: {error}") from None


def _other_kind(data: bytes) -> str | None:
    """What a file is, unless it begins like JSON."""
    if is_workbook(data):
        return "a workbook: give it as the first argument"
    text = data[:100_000].decode(errors="replace").lstrip("\ufeff \t\r\n")
    return binary_kind(data) or (None if text.startswith(("{", "[[[")) else text_kind(text))


def _damaged(path: str | os.PathLike[str], cause: str) -> InputError:
    return InputError(f"{path}: the result file is damaged: {cause}")
