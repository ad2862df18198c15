"""A quick test of the relaxations that a user wrote, on the very sets of a model.

A solve runs it before it lets such a relaxation prove a bound or infeasibility.
"""

from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any

import numpy as np

from gascvx.modeling.affine import Floats, Integers
from gascvx.modeling.evaluation import evaluate
from gascvx.modeling.model import Membership, Model
from gascvx.sets.base import ArraySet
from gascvx.testing.proof import Form, Verdict, first_cut_off
from gascvx.testing.wording import labelled

_POINTS = 400  # for one array of sets, though at least two for each entry
_ROOM = 1e-5  # of a coordinate's size: a verified schedule is only true to 1e-6


def own_forms(model: Model, forms: Mapping[type, str]) -> list[str]:
    """The users' relaxations that the model would be relaxed with, in words."""
    return list(dict.fromkeys(_title(form) for _, form in _users_forms(model, forms)))


def faulty_form(
    model: Model, forms: Mapping[type, str], values: Mapping[int, Floats] | None = None
) -> str | None:
    """A sentence on a user's relaxation that provably cuts off a true point, if one is found.

    It is tried on samples of its set, and at `values`, a verified point by variable id.
    """
    for membership, form in _users_forms(model, forms):
        shape = membership.arguments[0].shape
        trials = [_sampled(form.set, shape)]
        if values is not None:
            trials.insert(0, [evaluate(one, values)[None] for one in membership.arguments])
        for points in trials:
            if points and (lost := _lost_point(form, points)):
                return (
                    f"{_title(form)} cuts off {lost}, so its bounds and verdicts prove nothing; "
                    "check it with gascvx.testing.validate"
                )
    return None


def _users_forms(model: Model, forms: Mapping[type, str]) -> Iterator[tuple[Membership, Form]]:
    for membership in model.memberships:
        kind = type(membership.set)
        name = next((forms[base] for base in kind.__mro__ if base in forms), None)
        is_ours = kind.__module__.startswith("gascvx.")
        if membership.arguments[0].size and (not is_ours or _is_registered(kind, name)):
            yield membership, Form(membership.set, name)


def _is_registered(kind: Any, name: str | None) -> bool:
    return name is not None and name in kind.forms(built_in=False)


def _title(form: Form) -> str:
    kind = type(form.set).__name__
    return f"the relaxation of {kind}" if form.name is None else f"the form {form.name!r} of {kind}"


def _sampled(one_set: Any, shape: tuple[int, ...]) -> list[Floats]:
    """True points, along a first axis. The list is empty if the set cannot draw any."""
    count = max(_POINTS // int(np.prod(getattr(one_set, "shape", shape))), 2)
    try:
        points = [np.asarray(one, dtype=float) for one in one_set.sample(count, seed=0)]
    except (AttributeError, TypeError, ValueError):  # no `sample`, or no point in the box
        return []
    if isinstance(one_set, ArraySet):
        return points
    # A user's `relax` need take no other shape than its arguments', so samples fill that shape.
    if points[0].ndim == 1:
        return [np.resize(one, (min(count, 8), *shape)) for one in points]
    return [one[:8] for one in points] if points[0].shape[1:] == shape else []


def _lost_point(form: Form, points: Sequence[Floats]) -> str | None:
    room = [_ROOM * max(np.abs(one).max(), 1e-2) for one in points]
    if isinstance(form.set, ArraySet):
        return _lost_entry(form, points, room)
    for point in zip(*points, strict=True):
        if form.verdict(point, room, integer=True) == "cut off":
            if point[0].size > 1:
                return "a true point"
            return f"the true point {labelled(form.set, (one.item() for one in point))}"
    return None


def _lost_entry(form: Form, points: Sequence[Floats], room: list[float]) -> str | None:
    """A built-in kind of set takes all points at once, and can be cut down to one entry."""
    vector = form.set._map(lambda array: np.broadcast_to(array, points[0].shape).ravel())
    flat = np.array([one.ravel() for one in points])

    def judge(chosen: Integers) -> Verdict:
        part = Form(vector._map(itemgetter(chosen)), form.name)
        return part.verdict(list(flat[:, chosen]), room, integer=True)

    _, lost = first_cut_off(judge, np.arange(flat.shape[1]))
    return None if lost is None else f"the true point {labelled(form.set, flat[:, lost])}"
