"""How the checks describe a form and a point in their messages."""

import inspect
from collections.abc import Iterable
from typing import Any


def form_name(form: str | None) -> str:
    return "the default form" if form is None else f"form {form!r}"


def set_name(one_set: Any) -> str:
    """The set with its parameters, also where its class has no `__repr__`."""
    if type(one_set).__repr__ is not object.__repr__:
        return repr(one_set)
    given = ", ".join(f"{name}={value}" for name, value in getattr(one_set, "__dict__", {}).items())
    return f"{type(one_set).__name__}({given if len(given) < 200 else '…'})"


def labelled(one_set: Any, point: Iterable[float]) -> str:
    """The coordinates, named as the arguments of the set's `relax`."""
    parameters = inspect.signature(one_set.relax).parameters.values()
    names = [one.name for one in parameters if one.kind == one.POSITIONAL_OR_KEYWORD]
    if inputs := getattr(one_set, "_inputs", None):
        names = [*inputs, "result"]
    values = list(point)
    names += [f"argument {k + 1}" for k in range(len(names), len(values))]
    pairs = zip(names, values, strict=False)
    return f"({', '.join(f'{name}={value:.9g}' for name, value in pairs)})"
