"""The case that a command line names."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gascvx.network.case import Case

Given = Mapping[str, Any]  # a command's parameters

_FILES = ("network", "nomination", "study", "after", "stations", "decisions")
_SETTINGS = ("stress", "periods", "balance", "scenario", "after_period")


def case_keywords(given: Given, without: Collection[str] = ()) -> dict[str, Any]:
    """The parameters that are arguments of `load`."""
    keys = (key for key in (*_FILES, *_SETTINGS) if key not in without)
    return {key: given[key] for key in keys if given.get(key) is not None}


def load_case(given: Given, **replaced: Any) -> "Case":
    from gascvx.io.loading import load

    return load(**case_keywords(given) | replaced)


def input_files(given: Given) -> list[str]:
    """What no output may replace."""
    return [*(given[key] for key in _FILES if given.get(key)), *(given.get("plugin") or ())]
