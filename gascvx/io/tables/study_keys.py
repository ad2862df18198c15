"""How the tables of stores and loads stand to the study that was laid over them."""

from collections.abc import Iterator, Mapping
from typing import Any

from gascvx.network.case import Case
from gascvx.network.study import Store, Study
from gascvx.network.validation import listing


def in_force(keys: Mapping[str, Any], study: Study) -> list[str]:
    """The roles, for a case's checksums, of what the study takes from the tables alone."""
    return [_role(key) for key, value in _as_held(keys).items() if getattr(study, key) == value]


def with_edits(stored: Case, keys: Mapping[str, Any]) -> Study:
    """A result's study, with what it took from tables as those tables have it now."""
    now = {key: value for key, value in _as_held(keys).items() if _role(key) in stored.checksums}
    if stored.study.state_from:  # the levels were then an earlier result's
        now.pop("stores", None)
    return Study.checked(dict(stored.study) | now, "the tables") if now else stored.study


def overruled(keys: Mapping[str, Any], study: Study, *, other_loads: bool) -> Iterator[str]:
    """Notes on the tables that have no effect, or that take it from a nomination."""
    held = _as_held(keys)
    stores = {store.id: store for store in study.stores}
    if lost := [store.id for store in held["stores"] if stores.get(store.id) != store]:
        yield f"The study's stores replace those in the table of stores: {listing(lost)}."
    changed = {id: None for id, flows in held["loads"].items() if study.loads.get(id) != flows}
    if changed:
        yield f"The study replaces the table of loads at {listing(changed)}."
    if other_loads and (kept := [id for id in held["loads"] if id not in changed]):
        yield f"The table of loads replaces the nomination at {listing(kept)}."


def _role(key: str) -> str:
    return f"{key} table"


def _as_held(keys: Mapping[str, Any]) -> dict[str, Any]:
    """In the form that a study holds them."""
    held = {
        "stores": tuple(Store.checked(store, "a store") for store in keys.get("stores", ())),
        "loads": {id: tuple(flows) for id, flows in keys.get("loads", {}).items()},
    }
    if hours := keys.get("hours"):
        held["hours"] = tuple(hours) if isinstance(hours, list) else hours
    return held
