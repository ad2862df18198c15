"""Tell a misspelt name, which is refused, from a name of the user's own, which is left out."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher

from gascvx.network.table_columns import FURTHER, folded

_ALIKE = 0.8
_NEARLY_EQUAL = 0.9
_SHORTEST = 4  # one letter more or less makes `x` or `to` another word
_OWN_WORDS = ("note", "notes", "codes", "modes", "values", "name", "names", "weight", "prices")


def misspelt(name: str, absent: Iterable[str]) -> str | None:
    """The name, among those not found, that this one was most likely meant to be."""
    given = folded(name[:100])
    if given in _OWN_WORDS:
        return None
    likeness = {known: _likeness(name[:100], given, known) for known in absent}
    nearest = max(likeness, key=likeness.__getitem__, default=None)
    return nearest if nearest and likeness[nearest] >= _ALIKE else None


def _likeness(name: str, given: str, known: str) -> float:
    wanted = folded(known)
    if len(wanted) < _SHORTEST:
        return 0.0
    if known in FURTHER:  # few users mean these, and a valve's `diameter` is no `diameter_in`
        ratio = SequenceMatcher(None, given, wanted).ratio()
        return ratio if ratio >= _NEARLY_EQUAL else 0.0
    if sorted(given) == sorted(wanted):  # `form`, `max pressure`
        return 1.0
    words, wanted_words = re.findall(r"[^\W_]+", name.casefold()), known.split("_")
    if len(words) == len(wanted_words) == 2 and any(
        all(a.startswith(b) or b.startswith(a) for a, b in zip(order, wanted_words, strict=True))
        for order in (words, words[::-1])
    ):
        return 0.95  # `p_max`, `maximum flow`
    return SequenceMatcher(None, given, wanted).ratio()
