"""A full study from the few keys that a user gives, laid over a built-in one."""

import os
import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from gascvx import arguments
from gascvx.errors import InputError
from gascvx.network.plain import plain
from gascvx.network.study import ARC_TABLES, SERIES_KEYS, Study
from gascvx.network.study_table import Table
from gascvx.network.validation import naming, suggestion

BUILT_IN = ("default", "paper", "detailed")

StudyLike = Study | str | Mapping[str, Any]


def resolve_study(study: StudyLike, *, periods: int | None = None) -> Study:
    """The study that a built-in's name or a table of keys stands for."""
    arguments.require(
        isinstance(study, Study | str | Mapping),
        "study",
        study,
        "a name or a dict of keys (gascvx.load reads files)",
    )
    if isinstance(study, Mapping):
        study = _over_base(study)
    elif not isinstance(study, Study):
        study = _built_in(_known(study, "unknown study"))
    if periods is None:
        return study
    return Study.checked(
        dict(study) | {"periods": arguments.whole("periods", periods, 1)}, "the options"
    )


def _known(name: object, complaint: str) -> str:
    if not isinstance(name, str) or name.lower() not in BUILT_IN:
        hint = suggestion(name, BUILT_IN) or f" (built in: {', '.join(BUILT_IN)})"
        raise InputError(f"{complaint} {name!r}{hint}")
    return name.lower()


@cache
def _built_in(name: str) -> Study:
    text = (files("gascvx") / "studies" / f"{name}.toml").read_text(encoding="utf-8")
    keys = tomllib.loads(text) | {"name": name}
    return _over_base(keys) if "base" in keys else Study.checked(keys, f"{name}.toml")


def laid_over(below: Mapping[str, Any], above: Mapping[str, Any]) -> dict[str, Any]:
    """Two sets of a user's keys as one. Tables are merged key by key, and all else is replaced."""
    dropped = ("name", "file", "source_stores") if "stores" in above else ("name", "file")
    return _merged({key: below[key] for key in below if key not in dropped}, above)


def _merged(below: Mapping[str, Any], above: Mapping[str, Any]) -> dict[str, Any]:
    merged = {**below, **above}
    for key in below.keys() & above.keys():
        if isinstance(below[key], Mapping) and isinstance(above[key], Mapping):
            merged[key] = _merged(below[key], above[key])
    return merged


def _over_base(given: Mapping[str, Any]) -> Study:
    where = label_of(given)
    with naming(where):
        keys = plain(given)
    for key in ("base", "profile", "loads"):
        if names_file(keys.get(key)) and (key != "base" or Path(keys[key]).suffix):
            raise InputError(
                f"{where}: {key} names a file, which gascvx.load reads and Case does not"
            )
    base = _built_in(_known(keys.pop("base", "default"), f"{where}: unknown base")).model_dump()
    if not isinstance(edition := keys.get("format", 1), int | float) or edition != 1:
        raise InputError(f"{where}: format {edition!r} is unknown: this release reads 1")
    merged = base | {"name": "custom"} | keys
    for table in ARC_TABLES:
        merged[table] = _arc_table(base[table], _table(keys, table, where))
    for table in ("nodes", "pipes"):
        for key, value in _table(keys, table, where).items():
            if not isinstance(value, Mapping | Table):
                raise InputError(
                    f"{where}: {table}.{key}: put each key under an id, as in [{table}.ID]"
                )
    # Stores of the user's own replace the base's, and a [source_stores] table asks for those.
    enabled = "source_stores" in keys or (base["source_stores"]["enabled"] and "stores" not in keys)
    merged["source_stores"] = (
        base["source_stores"] | {"enabled": enabled} | _table(keys, "source_stores", where)
    )
    return Study.checked(merged, where)


def label_of(keys: Mapping[str, Any]) -> str:
    """What a message calls a study whose keys are not checked yet."""
    file = keys.get("file")
    return str(file) if names_file(file) and file else "the study"


def names_file(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def _table(keys: Mapping[str, Any], name: str, where: str) -> dict[str, Any]:
    table = keys.get(name, {})
    if not isinstance(table, Mapping):
        raise InputError(f"{where}: {name} should be a table, [{name}], not {table!r:.60}")
    return dict(table)


def _arc_table(base: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """Values that are tables belong to single arcs; a resolved study has them under `by_id`."""
    single = {
        key: value
        for key, value in given.items()
        if isinstance(value, Mapping) and not (key in SERIES_KEYS and "file" in value)
    }
    shared = {key: value for key, value in given.items() if key not in single}
    if all(isinstance(value, Mapping) for value in single.get("by_id", {}).values()):
        single |= single.pop("by_id", {})
    rules = _overlay({key: base[key] for key in base if key != "by_id"}, shared)
    return {"by_id": {id: _overlay(rules, own) for id, own in single.items()}} | rules


def _overlay(below: Mapping[str, Any], above: Mapping[str, Any]) -> dict[str, Any]:
    """What a user sets outranks an arc's own setting, unless they set `keep_own` too."""
    kept = below["keep_own"]
    if isinstance(kept, list | tuple):
        kept = [key for key in kept if not isinstance(key, str) or key not in above]
    return {**below, "keep_own": kept, **above}
