"""Checks of what a user hands to a `Model`. Each returns the thing in the form that is kept."""

import inspect
from collections.abc import Callable, Iterable, Iterator
from numbers import Integral
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse as sp

from gascvx.arguments import require
from gascvx.errors import InputError
from gascvx.modeling.affine import Floats
from gascvx.modeling.convex import Expansion
from gascvx.modeling.wording import shown
from gascvx.sets.base import ArraySet
from gascvx.sets.graph import Graph

CURVED = "write products and powers with model.product, model.power and model.signed_square"
_NO_LISTS = (str, bytes, dict, np.ndarray, cp.Expression)


def shape(value: Any) -> tuple[int, ...]:
    sizes = tuple(value) if isinstance(value, tuple | list) else (value,)
    whole = all(isinstance(n, Integral) and not isinstance(n, bool) and int(n) >= 0 for n in sizes)
    require(whole, "shape", value, "a whole number or a tuple of them")
    return tuple(map(int, sizes))


def numbers(name: str, value: Any, to_shape: tuple[int, ...] | None = None) -> Floats:
    """An array of real numbers, perhaps infinite, that broadcasts to the shape."""
    array: Any = _array(value)
    require(array is not None, name, value, "a number or an array of numbers")
    try:
        return np.broadcast_to(array, np.shape(array) if to_shape is None else to_shape)
    except ValueError:
        message = f"{name} has shape {np.shape(array)}, which does not broadcast to {to_shape}"
        raise InputError(message) from None


def expression(name: str, value: Any) -> cp.Expression:
    if isinstance(value, cp.Expression):
        return value
    require(sp.issparse(value) or _array(value) is not None, name, value, "a cvxpy expression")
    return cp.Constant(value if sp.issparse(value) else _array(value))


def constraints(given: Iterable[Any]) -> Iterator[cp.Constraint]:
    """The constraints, out of any lists that hold them."""
    for one in given:
        if isinstance(one, cp.Constraint):
            yield one
            continue
        is_list = isinstance(one, Iterable) and not isinstance(one, _NO_LISTS)
        require(is_list, "each of constraints", one, "a cvxpy constraint or a list of them")
        yield from constraints(one)


def usable(thing: cp.Expression | cp.Constraint, role: Callable[[], str], known: set[int]) -> None:
    """It must have the model's own variables, real numbers, and atoms that can be lowered."""
    try:
        _check_usable(thing, role, known)
    except RecursionError:
        raise InputError(
            "an expression is nested too deeply for cvxpy; "
            "write a recurrence with a variable for each step"
        ) from None


def _check_usable(thing: Any, role: Callable[[], str], known: set[int]) -> None:
    thing.is_dcp()  # cvxpy's deepest walk, whose answers it keeps
    for variable in thing.variables():
        if variable.id not in known:
            raise InputError(
                f"{role()} uses {variable.name()}, which is not of this model; "
                "make variables with model.variable"
            )
    for leaf in (*thing.constants(), *thing.parameters()):
        value = leaf.value.data if sp.issparse(leaf.value) else leaf.value
        if leaf.is_complex() or (value is not None and np.isnan(value).any()):
            raise InputError(f"{role()} has a number that is complex or NaN")
    if any(parameter.value is None for parameter in thing.parameters()):
        return  # its atoms are judged when the model is solved
    expansion = Expansion()
    try:
        (expansion.constraint if isinstance(thing, cp.Constraint) else expansion.expression)(thing)
    except InputError as error:
        raise InputError(f"{role()} cannot be used: {error}") from None


def convex(constraint: cp.Constraint) -> None:
    if not constraint.is_dcp():
        raise InputError(
            f"the constraint {shown(constraint)} is not convex by cvxpy's rules (DCP); {CURVED}"
        )


def member(candidate: Any, arguments: tuple[cp.Expression, ...]) -> None:
    """It must be a set, and take these arguments."""
    is_set = any(callable(getattr(candidate, name, None)) for name in ("exact", "relax"))
    wanted = "a set, such as sets.Weymouth(…)"
    require(is_set and not isinstance(candidate, type), "nonconvex_set", candidate, wanted)
    kind, shapes = type(candidate).__name__, {argument.shape for argument in arguments}
    if isinstance(candidate, Graph):
        candidate.counted(arguments)
    elif hasattr(candidate, "relax"):
        try:
            signature = inspect.signature(candidate.relax)
            is_built_in = isinstance(candidate, ArraySet)  # another may require its options
            (signature.bind if is_built_in else signature.bind_partial)(*arguments)
        except TypeError as error:
            raise InputError(f"{kind} does not take these arguments: {error}") from None
    if len(shapes) != 1:
        raise InputError(f"a set's arguments must share one shape, unlike {sorted(shapes)}")
    if isinstance(candidate, ArraySet):
        numbers(f"a parameter of {kind}", np.zeros(candidate.shape), *shapes)


def _array(value: Any) -> Floats | None:
    if isinstance(value, cp.Expression):
        return None
    try:
        array = np.asarray(value)
        is_real = array.dtype.kind in "biuf" or (array.dtype == object and value is not None)
        return array.astype(float) if is_real else None
    except (TypeError, ValueError, OverflowError):
        return None
