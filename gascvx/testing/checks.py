"""The checks. Tolerances are relative to the range of each coordinate over the true set."""

from collections.abc import Iterator
from operator import itemgetter
from typing import Any

import numpy as np

from gascvx.sets.base import ArraySet
from gascvx.testing.boxes import hard_boxes
from gascvx.testing.probe import Floats, Pieces, Probe
from gascvx.testing.rules import Rule, regimes

_DENSE = 100_000


def validate(subject: Any, form: str | None = None, *, seed: int = 0) -> None:
    """Check that a form loses no true point, with its binaries continuous or fixed.

    `subject` is a set, or a built-in kind of set, which stands for all its `hard_boxes`.
    """
    named = hard_boxes(subject) if isinstance(subject, type) else {"given": subject}
    for name, nonconvex_set in named.items():
        try:
            check_true_points(nonconvex_set, form, seed=seed)
            check_binaries(nonconvex_set, form, seed=seed)
        except AssertionError as failure:
            raise AssertionError(f"box {name!r}: {failure}") from None


def check_true_points(
    nonconvex_set: Any,
    form: str | None = None,
    *,
    count: int = 200,
    seed: int = 0,
    tolerance: float = 1e-6,
) -> None:
    """Every one of `count` true points lies in the relaxation."""
    for probe in _probes(nonconvex_set, count, seed):
        distances = probe.distances(form)
        worst = np.argmax(distances)
        if distances[worst] > tolerance:
            point = probe.physical(probe.points[worst])
            fault = f"cuts off the true point {point} by {distances[worst]:.3g}"
            raise _failure(probe, form, fault)


def support_gaps(
    nonconvex_set: Any, form: str | None = None, *, directions: int = 100, seed: int = 0
) -> Floats:
    """How far the relaxation reaches past a dense sample of the set, in random unit directions."""
    probes = _probes(nonconvex_set, _DENSE, seed)
    return np.concatenate([_gaps(probe, form, directions, seed) for probe in probes])


def check_hull(
    nonconvex_set: Any,
    form: str | None = None,
    *,
    directions: int = 100,
    seed: int = 0,
    tolerance: float = 1e-4,
) -> None:
    """The relaxation's support function is that of a dense sample of the set."""
    for probe in _probes(nonconvex_set, _DENSE, seed):
        gaps = _gaps(probe, form, directions, seed)
        if np.abs(gaps).max() > tolerance:
            spread = f"{gaps.min():.3g} to {gaps.max():.3g}"
            raise _failure(probe, form, f"is not the hull: its support differs by {spread}")


def check_nested(
    nonconvex_set: Any, *forms: str, directions: int = 100, seed: int = 0, tolerance: float = 1e-5
) -> None:
    """Each form lies inside the next one, as far as their support functions show."""
    for probe in _probes(nonconvex_set, 1, seed):
        aims = _directions(probe, directions, seed)
        supports = [probe.support(form, aims) for form in forms]
        for k in range(1, len(forms)):
            if np.any(supports[k - 1] > supports[k] + tolerance):
                excess = np.max(supports[k - 1] - supports[k])
                raise _failure(probe, forms[k - 1], f"reaches {excess:.3g} past {forms[k]!r}")


def check_binaries(
    nonconvex_set: Any,
    form: str | None = None,
    *,
    count: int = 20,
    seed: int = 0,
    tolerance: float = 1e-5,
) -> None:
    """Fixed binaries enforce one direction or mode, and some value of them admits each true point.

    A form with no binary need enforce nothing. The rules are known for the built-in sets only.
    """
    for probe in _probes(nonconvex_set, count, seed):
        pieces, lost = Pieces(probe, form), list(probe.points)
        for values in pieces.each():
            if np.isinf(pieces.distance(probe.points[0])):
                continue
            lost = [point for point in lost if pieces.distance(point) > tolerance]
            if pieces.binaries and not any(
                all(_keeps(probe, pieces, rule, tolerance) for rule in rules)
                for rules in regimes(probe.set)
            ):
                fault = f"keeps the rules of no direction or mode with its binaries at {values}"
                raise _failure(probe, form, fault)
        if lost:
            fault = f"loses the true point {probe.physical(lost[0])} with integer=True"
            raise _failure(probe, form, fault)


def _keeps(probe: Probe, pieces: Pieces, rule: Rule, tolerance: float) -> bool:
    factors, limit = rule
    direction = factors * probe.unit
    length = np.linalg.norm(direction)
    room = (limit - factors @ probe.origin) / length
    return bool(np.isinf(room) or pieces.support(direction / length) <= room + tolerance)


def _probes(nonconvex_set: Any, count: int, seed: int) -> Iterator[Probe]:
    """One for each entry of an array of sets."""
    if not isinstance(nonconvex_set, ArraySet):
        yield Probe(nonconvex_set, count, seed)
        return
    shape = nonconvex_set.shape
    full = nonconvex_set._map(lambda array: np.broadcast_to(array, shape))
    for index in np.ndindex(shape):
        yield Probe(full._map(itemgetter(index)), count, seed)


def _directions(probe: Probe, count: int, seed: int) -> Floats:
    directions = np.random.default_rng(seed).normal(size=(count, len(probe.unit)))
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)


def _gaps(probe: Probe, form: str | None, count: int, seed: int) -> Floats:
    directions = _directions(probe, count, seed)
    true = [np.einsum("pk,k->p", probe.points, aim).max() for aim in directions]
    return probe.support(form, directions) - true


def _failure(probe: Probe, form: str | None, fault: str) -> AssertionError:
    name = "the default form" if form is None else f"form {form!r}"
    return AssertionError(f"{name} {fault}, on {probe.set!r}")
