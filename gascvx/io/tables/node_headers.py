"""Headers that name nodes, such as `town` or `Town [kg/s]`."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from gascvx.io.tables.sheet import id_of
from gascvx.io.tables.units import split_header
from gascvx.network.validation import suggestion


class NodeHeaders:
    """An id matches in any letter case, unless that would make two nodes one."""

    def __init__(self, ids: Iterable[str]) -> None:
        self._ids = dict.fromkeys(ids)
        self._folded: dict[str, str | None] = {}
        for id in self._ids:
            self._folded[_fold(id)] = None if _fold(id) in self._folded else id

    def of(self, header: Any) -> tuple[str, str] | None:
        """The node, and the unit that the header gives."""
        if (text := id_of(header)) is None:
            return None
        cut = max(text.rfind("["), text.rfind("("))  # an id may have brackets of its own
        last = (text[:cut].strip(), text[cut + 1 : -1]) if cut > 0 and text[-1] in "])" else None
        for name, unit in filter(None, [(text, ""), last, split_header(text)]):
            if id := name if name in self._ids else self._folded.get(_fold(name)):
                return id, unit.strip()
        return None

    def _within(self, header: str) -> str | None:
        """The node whose id is one of the header's words, as in `demand town`."""
        words = re.findall(r"[^\W_]+", split_header(header)[0]) + split_header(header)[0].split()
        return next(filter(None, (self._folded.get(_fold(word)) for word in words)), None)

    def near(self, header: str) -> str:
        """A hint where the header looks like an id, and else nothing."""
        if id := self._within(header):
            return f" (did you mean {id!r}?)"
        return suggestion(split_header(header)[0], self._ids, cutoff=0.7)


def _fold(name: str) -> str:
    """`-1` and `1`, or `1_1` and `11`, are different nodes."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split())
