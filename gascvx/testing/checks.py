"""The checks. Tolerances are relative to the range of each coordinate over the true set."""

import warnings
from typing import Any

import numpy as np

from gascvx import arguments
from gascvx.modeling.affine import Floats, Integers
from gascvx.testing.boxes import hard_boxes
from gascvx.testing.probe import Pieces, Probe
from gascvx.testing.rules import Rule, regimes
from gascvx.testing.subjects import checked_set, probes
from gascvx.testing.wording import form_name, set_name

_DENSE = 100_000


class UndecidedWarning(UserWarning):
    """A suspected fault could be neither proven nor ruled out."""


def validate(subject: Any, form: str | None = None, *, seed: int = 0) -> None:
    """Check that a form loses no true point, with its binaries continuous or fixed, and say so.

    `subject` is a set, or a built-in kind of set, which stands for all its `hard_boxes`.
    """
    is_kind = isinstance(subject, type)
    named = hard_boxes(subject) if is_kind else {"given": checked_set("subject", subject)}
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", UndecidedWarning)
        for name, nonconvex_set in named.items():
            try:
                check_true_points(nonconvex_set, form, seed=seed)
                check_binaries(nonconvex_set, form, seed=seed)
            except AssertionError as failure:
                raise AssertionError(f"box {name!r}: {failure}") from None
    for doubt in doubts:
        warnings.warn(doubt.message, stacklevel=2)
    is_clear = not any(doubt.category is UndecidedWarning for doubt in doubts)
    where = f"the {len(named)} hard boxes of {subject.__name__}" if is_kind else set_name(subject)
    verdict = "Passed" if is_clear else "Undecided"
    print(f"{verdict}: no true point that {form_name(form)} cuts off was found on {where}.")


def check_true_points(
    nonconvex_set: Any,
    form: str | None = None,
    *,
    count: int = 200,
    seed: int = 0,
    tolerance: float = 1e-6,
) -> None:
    """Every one of `count` true points lies in the relaxation."""
    tolerance = arguments.number("tolerance", tolerance, 0.0)
    for probe in probes(nonconvex_set, count, seed, form):
        distances = probe.distances(form)
        order = np.argsort(-distances)
        lost = _lost(probe, form, order[~(distances[order] <= tolerance)], tolerance, False)
        if lost is not None:
            fault = f"cuts off the true point {probe.shown(probe.points[lost])}"
            if not np.isnan(distances[lost]):
                fault += f" by {distances[lost]:.3g} times the coordinates' ranges"
            raise _failure(probe, form, fault)


def support_gaps(
    nonconvex_set: Any, form: str | None = None, *, directions: int = 100, seed: int = 0
) -> Floats:
    """How far the relaxation reaches past a dense sample of the set, in random unit directions."""
    all_probes = probes(nonconvex_set, _DENSE, seed, form)
    return np.concatenate([_gaps(probe, form, directions, seed) for probe in all_probes])


def check_hull(
    nonconvex_set: Any,
    form: str | None = None,
    *,
    directions: int = 100,
    seed: int = 0,
    tolerance: float = 1e-4,
) -> None:
    """The relaxation's support function is that of a dense sample of the set."""
    tolerance = arguments.number("tolerance", tolerance, 0.0)
    for probe in probes(nonconvex_set, _DENSE, seed, form):
        gaps = _gaps(probe, form, directions, seed)
        aims = _directions(probe, directions, seed)
        for k in np.argsort(-np.abs(gaps))[: np.sum(np.abs(gaps) > tolerance)]:
            least, most = np.subtract(probe.proven_support(form, aims[k]), _reach(probe, aims[k]))
            if least > tolerance or most < -tolerance:
                spread = f"{gaps.min():.3g} to {gaps.max():.3g} times the coordinates' ranges"
                raise _failure(probe, form, f"is not the hull: its support differs by {spread}")
            if least < -tolerance or most > tolerance:
                _undecided(probe, form, "is the hull")


def check_nested(
    nonconvex_set: Any, *forms: str, directions: int = 100, seed: int = 0, tolerance: float = 1e-5
) -> None:
    """Each form lies inside the next one, as far as their support functions show."""
    tolerance = arguments.number("tolerance", tolerance, 0.0)
    arguments.require(len(forms) > 1, "forms", forms, "two or more names")
    for probe in probes(nonconvex_set, 1, seed, *forms):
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
    tolerance = arguments.number("tolerance", tolerance, 0.0)
    for probe in probes(nonconvex_set, count, seed, form):
        pieces, left = Pieces(probe, form), list(range(len(probe.points)))
        for values in pieces.each():
            if np.isinf(pieces.distance(probe.points[0])):
                continue
            left = [k for k in left if not pieces.distance(probe.points[k]) <= tolerance]
            if pieces.binaries and not any(
                all(_keeps(probe, pieces, rule, tolerance) for rule in rules)
                for rules in regimes(probe.set)
            ):
                fault = f"keeps the rules of no direction or mode with its binaries at {values}"
                raise _failure(probe, form, fault)
        if (lost := _lost(probe, form, np.array(left, dtype=int), tolerance, True)) is not None:
            fault = f"loses the true point {probe.shown(probe.points[lost])} with integer=True"
            raise _failure(probe, form, fault)


def _lost(
    probe: Probe, form: str | None, suspects: Integers, tolerance: float, integer: bool
) -> int | None:
    verdict, lost = probe.confirm(form, suspects, tolerance, integer=integer)
    if verdict == "undecided":
        _undecided(probe, form, "keeps its true points")
    return lost


def _undecided(probe: Probe, form: str | None, claim: str) -> None:
    question = f"whether {form_name(form)} {claim}, on {set_name(probe.set)}"
    advice = "divide its constraints by the size of their terms, and try again"
    warnings.warn(f"it is undecided {question}: {advice}", UndecidedWarning, stacklevel=3)


def _keeps(probe: Probe, pieces: Pieces, rule: Rule, tolerance: float) -> bool:
    factors, limit = rule
    direction = factors * probe.unit
    length = np.linalg.norm(direction)
    room = (limit - factors @ probe.origin) / length
    return bool(np.isinf(room) or pieces.support(direction / length) <= room + tolerance)


def _directions(probe: Probe, count: int, seed: int) -> Floats:
    count = arguments.whole("directions", count, 1)
    directions = np.random.default_rng(seed).normal(size=(count, len(probe.unit)))
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)


def _gaps(probe: Probe, form: str | None, count: int, seed: int) -> Floats:
    directions = _directions(probe, count, seed)
    return probe.support(form, directions) - [_reach(probe, aim) for aim in directions]


def _reach(probe: Probe, direction: Floats) -> float:
    return float(np.einsum("pk,k->p", probe.points, direction).max())


def _failure(probe: Probe, form: str | None, fault: str) -> AssertionError:
    return AssertionError(f"{form_name(form)} {fault}, on {set_name(probe.set)}")
