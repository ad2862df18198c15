"""Arrays whose first axis takes ids as well as numbers. They stay ordinary cvxpy objects."""

from collections import Counter
from collections.abc import Iterable
from difflib import SequenceMatcher
from typing import Any

import cvxpy as cp
from cvxpy.atoms.affine.wraps import Wrap

from gascvx.arguments import require
from gascvx.errors import InputError


class LabelledVariable(cp.Variable):
    """A variable whose rows have ids."""

    def __init__(self, shape: tuple[int, ...], name: str | None, ids: Iterable[str]) -> None:
        super().__init__(shape, name=name)
        self.ids = _checked(ids, self.shape)

    def __getitem__(self, key: Any) -> cp.Expression:
        return _indexed(self, key, self.name())


class Labelled(Wrap):
    """An expression whose rows have ids."""

    def __init__(self, expression: cp.Expression, ids: Iterable[str], label: str) -> None:
        self.ids, self.title = _checked(ids, expression.shape), label
        super().__init__(expression)

    def get_data(self) -> list[Any]:
        return [self.ids, self.title]

    def name(self) -> str:
        return self.title or f"({self.args[0].name()})"

    def __getitem__(self, key: Any) -> cp.Expression:
        return _indexed(self, key, self.title or "this array")


def labelled(expression: cp.Expression, ids: Iterable[str], name: str = "") -> cp.Expression:
    """The same expression, which also takes the ids of its rows. `name` is for messages."""
    return Labelled(cp.Expression.cast_to_const(expression), ids, name)


def _checked(ids: Any, shape: tuple[int, ...]) -> tuple[str, ...]:
    require(isinstance(ids, Iterable) and not isinstance(ids, str), "ids", ids, "a list of text")
    names = tuple(ids)
    require(all(isinstance(name, str) for name in names), "ids", names, "a list of text")
    if shape[:1] != (len(names),):
        raise InputError(f"ids must name each row of shape {shape}, but there are {len(names)}")
    if len(set(names)) < len(names):
        raise InputError(f"ids has {Counter(names).most_common(1)[0][0]!r} more than once")
    return tuple(map(str, names))


def _indexed(array: LabelledVariable | Labelled, key: Any, name: str) -> cp.Expression:
    keys = key if isinstance(key, tuple) else (key,)
    if not keys:
        return array
    first, *others = keys
    if any(map(_has_text, others)):
        raise InputError(
            f"{name} takes ids for its rows only, and numbers after them; "
            'for several rows write [["a", "b"]]'
        )
    if isinstance(first, str):
        first = _position(array.ids, first, name)
    elif isinstance(first, slice) and _has_text(first):
        raise InputError(f"{name} takes a list of ids, not a range of them")
    elif _has_text(first):
        first = [_position(array.ids, one, name) if isinstance(one, str) else one for one in first]
    part = cp.Expression.__getitem__(array, (first, *others))
    keeps_rows = isinstance(first, slice) and part.size
    return Labelled(part, array.ids[first], "") if keeps_rows else part


def _has_text(key: Any) -> bool:
    if isinstance(key, slice):
        return isinstance(key.start, str) or isinstance(key.stop, str)
    if isinstance(key, str):
        return True
    is_list = isinstance(key, Iterable) and getattr(key, "ndim", 1) == 1
    return is_list and any(isinstance(one, str) for one in key)


def _position(ids: tuple[str, ...], wanted: str, name: str) -> int:
    if wanted in ids:
        return ids.index(wanted)
    if not ids:
        raise InputError(f"{name} has no id {str(wanted)!r}: it has no rows")
    nearest = max(ids, key=lambda one: SequenceMatcher(None, one.lower(), wanted.lower()).ratio())
    raise InputError(f"{name} has no id {str(wanted)!r}; the nearest is {nearest!r}")
