"""What the built-in sets share: immutable array parameters, and relaxations found by name."""

import copy
import inspect
from collections.abc import Callable
from operator import itemgetter
from typing import Any, ClassVar, Self

import cvxpy as cp
import numpy as np
from numpy.typing import NDArray

from gascvx.errors import InputError
from gascvx.sets.algebra import Constraints, Expression, take
from gascvx.sets.parameters import Flags, common_shape

Relaxation = Callable[..., Constraints]


class ArraySet:
    """An array of sets of one kind. Each attribute is an array, or a pair of arrays."""

    _built_in: ClassVar[dict[str, Relaxation]]
    _registered: ClassVar[dict[str, Relaxation]]

    def __init__(self, **parameters: Any) -> None:
        self._store(parameters)
        _ = self.shape  # raises unless the parameters broadcast

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a {type(self).__name__} set cannot be changed; make a new one")

    def __repr__(self) -> str:
        shown = vars(self._map(lambda array: array.item() if array.size == 1 else array))
        return f"{type(self).__name__}({', '.join(f'{k}={v!r}' for k, v in shown.items())})"

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape to which all parameters broadcast."""
        values = [value if isinstance(value, tuple) else (value,) for value in vars(self).values()]
        shapes = [array.shape for arrays in values for array in arrays]
        return common_shape(f"the parameters of {type(self).__name__}", shapes)

    @classmethod
    def forms(cls, *, built_in: bool = True) -> list[str]:
        """The names that `relax` takes as its `form`; without `built_in`, the registered ones."""
        return [*(cls._built_in if built_in else ()), *cls._registered]

    @classmethod
    def _relaxation(cls, form: str) -> Relaxation:
        if form not in cls.forms():
            known = ", ".join(cls.forms())
            raise InputError(f"{cls.__name__} has no form {form!r}; its forms are {known}")
        return (cls._built_in | cls._registered)[form]

    def _flatten(self, *arguments: Any) -> tuple[Self, list[Expression]]:
        """The set and its arguments as vectors of one length, which is all that a form sees."""
        expressions = [Expression.cast_to_const(argument) for argument in arguments]
        what = f"{type(self).__name__} and its arguments"
        if not all(expression.is_affine() for expression in expressions):
            raise InputError(f"the arguments of {type(self).__name__} must be affine")
        shape = common_shape(what, [self.shape, *(entry.shape for entry in expressions)])
        flat = self._map(lambda array: np.broadcast_to(array, shape).ravel(order="F"))
        return flat, [_as_vector(expression, shape) for expression in expressions]

    def _replace(self, **changes: Any) -> Self:
        """A changed copy. It is not validated, so its intervals may be empty."""
        changed = copy.copy(self)
        changed._store(changes)
        return changed

    def _map(self, function: Callable[[NDArray[Any]], Any]) -> Self:
        changed = copy.copy(self)
        vars(changed).update({name: _each(function, value) for name, value in vars(self).items()})
        return changed

    def _store(self, parameters: dict[str, Any]) -> None:
        vars(self).update({name: _each(_frozen, value) for name, value in parameters.items()})


def register(kind: type[ArraySet], name: str, relaxation: Relaxation) -> None:
    """Make `relaxation(set, *arguments, integer=...)` the form `name` of a kind of set.

    It returns a list of DCP constraints. Whatever their shape was, it gets the set's parameters
    and the arguments as vectors of one length. Registering a name again replaces the function.
    """
    if not (isinstance(kind, type) and issubclass(kind, ArraySet) and hasattr(kind, "_built_in")):
        raise InputError(f"register takes a built-in kind of set, such as Weymouth, not {kind!r}")
    if not isinstance(name, str) or not name:
        raise InputError(f"a form's name must be text, not {name!r}")
    if name in kind._built_in:
        raise InputError(f"{name!r} is a built-in form of {kind.__name__}; choose another name")
    if not callable(relaxation):
        raise InputError(f"the relaxation {name!r} must be a function, not {relaxation!r}")
    if not _takes_integer(relaxation):
        raise InputError(
            f"the relaxation {name!r} must take the keyword `integer`, which says whether it may "
            "use binaries: write it as def form(set, *arguments, integer)"
        )
    kind._registered[name] = relaxation


def _takes_integer(relaxation: Relaxation) -> bool:
    try:
        signature = inspect.signature(relaxation)
    except ValueError:  # a compiled function may have none to show
        return True
    try:
        signature.bind_partial(integer=True)
    except TypeError:
        return False
    return True


def by_entry(chosen: Flags, first: Relaxation, second: Relaxation) -> Relaxation:
    """The first relaxation for the chosen entries of a vector of sets, the second for the rest."""

    def relaxation(vector: ArraySet, *arguments: Expression, integer: bool) -> Constraints:
        constraints = []
        for mask, form in ((chosen, first), (~chosen, second)):
            if mask.any():
                part = vector._map(itemgetter(mask))
                constraints += form(part, *(take(a, mask) for a in arguments), integer=integer)
        return constraints

    return relaxation


def contradiction() -> Constraints:
    """The relaxation of an empty set."""
    nothing = cp.Variable()
    return [nothing >= 1, nothing <= 0]


def _as_vector(expression: Expression, shape: tuple[int, ...]) -> Expression:
    vector = expression if expression.ndim == 1 else cp.vec(expression, order="F")
    if expression.size == np.prod(shape):
        return vector
    # By index, since cp.broadcast_to makes cvxpy warn and take its slower backend.
    places = np.arange(expression.size).reshape(expression.shape, order="F")
    return vector[np.broadcast_to(places, shape).ravel(order="F")]


def _each(function: Callable[[Any], Any], value: Any) -> Any:
    return tuple(map(function, value)) if isinstance(value, tuple) else function(value)


def _frozen(value: Any) -> NDArray[Any]:
    array = np.array(value)
    array.flags.writeable = False
    return array
