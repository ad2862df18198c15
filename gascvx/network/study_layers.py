"""A full study from the few keys that a user gives, laid over a built-in one."""

import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

from gascvx.errors import InputError
from gascvx.network.study import Study
from gascvx.network.validation import suggestion

BUILT_IN = ("default", "paper")
_ARC_TABLES = ("compressors", "control_valves", "valves")

StudyLike = Study | str | Mapping[str, Any]


def resolve_study(study: StudyLike, *, periods: int | None = None) -> Study:
    """The study that a built-in's name or a table of keys stands for."""
    if isinstance(study, Mapping):
        study = _over_base(study)
    elif not isinstance(study, Study):
        study = _built_in(_known(study, "unknown study"))
    if periods is None or periods == study.periods:
        return study
    return Study.checked(dict(study) | {"periods": periods}, "the options")


def _known(name: object, complaint: str) -> str:
    if not isinstance(name, str) or name.lower() not in BUILT_IN:
        hint = suggestion(name, BUILT_IN) or f" (built in: {', '.join(BUILT_IN)})"
        raise InputError(f"{complaint} {name!r}{hint}")
    return name.lower()


@cache
def _built_in(name: str) -> Study:
    text = (files("gascvx") / "studies" / f"{name}.toml").read_text(encoding="utf-8")
    return Study.checked(tomllib.loads(text) | {"name": name}, f"{name}.toml")


def _over_base(given: Mapping[str, Any]) -> Study:
    keys, where = dict(given), str(given.get("file") or "the study")
    base = _built_in(_known(keys.pop("base", "default"), f"{where}: unknown base")).model_dump()
    if keys.get("format", 1) != 1:
        raise InputError(f"{where}: format {keys['format']!r} is unknown: this release reads 1")
    if isinstance(keys.get("profile"), str):
        raise InputError(f"{where}: a profile in a file is read by gascvx.load, not by Case")
    for key in keys.keys() - base.keys():
        raise InputError(f"{where}: unknown key {key!r}{_home_of(key, base)}")
    merged = base | {"name": "custom"} | keys
    for table in _ARC_TABLES:
        merged[table] = _arc_table(base[table], _table(keys, table, where))
    # Stores of the user's own replace the base's, and a [source_stores] table asks for those.
    enabled = "source_stores" in keys or (base["source_stores"]["enabled"] and "stores" not in keys)
    merged["source_stores"] = (
        base["source_stores"] | {"enabled": enabled} | _table(keys, "source_stores", where)
    )
    return Study.checked(merged, where)


def _home_of(key: str, base: Mapping[str, Any]) -> str:
    if key in base["compressors"]:
        return " (it belongs in a table such as [compressors])"
    return suggestion(key, [*base, "base"])


def _table(keys: Mapping[str, Any], name: str, where: str) -> dict[str, Any]:
    table = keys.get(name, {})
    if not isinstance(table, Mapping):
        raise InputError(f"{where}: {name} should be a table, [{name}], not {table!r:.60}")
    return dict(table)


def _arc_table(base: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    """Values that are tables belong to single arcs; a resolved study has them under `by_id`."""
    single = {key: value for key, value in given.items() if isinstance(value, Mapping)}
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
