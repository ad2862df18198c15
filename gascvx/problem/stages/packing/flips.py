"""Better schedules with line pack: change the modes of an arc or two, and polish."""

import time
from collections.abc import Iterator
from itertools import product

import numpy as np

from gascvx.modeling.affine import Flags, Floats, Integers
from gascvx.problem.stages.networks import networks
from gascvx.search.workspace import Workspace

_ITERATIONS = 80
_GAIN = 1e-4  # a smaller share of the cost counts as no change
_REPEATS = 1000  # moves in a row that were all tried before, after which none seems left
_OFF, _FORWARD, _REVERSE, _BYPASS = range(4)
_MODES = np.vstack([np.zeros(3), np.eye(3)])  # the indicators of each

_Move = list[tuple[Integers, Floats]]  # binary columns, and their new values


def flip_modes(work: Workspace, patience: float = np.inf) -> None:
    """Until `patience` seconds pass with no gain, but first each arc alone for the whole day."""
    search, tried = work.search, set[bytes]()
    random = np.random.default_rng(search.seed)
    arcs = _mode_columns(work)
    if search.incumbent is None or not arcs:
        return
    point, cost, repeats = search.incumbent.point, search.upper, 0
    moves, last_gain = _all_day_moves(work, arcs, point), time.monotonic()
    while not search.is_over and repeats < _REPEATS:
        move = next(moves, None)
        if move is None:
            if time.monotonic() > last_gain + patience:
                return
            move = _random_move(work, arcs, point, random)
        guess = _moved(work, point, move, tried)
        repeats = repeats + 1 if guess is None else 0
        found = None if guess is None else work.try_guess(guess, _ITERATIONS)
        search.catch_up()
        if search.upper < cost - _GAIN * abs(cost):
            point, cost = search.incumbent.point, search.upper
            moves, last_gain = _all_day_moves(work, arcs, point), time.monotonic()
        elif found is not None and work.program.value(found) <= cost + _GAIN * abs(cost):
            point = work.reduction.expand(found)  # at equal cost, it may open the way for a gain


def _mode_columns(work: Workspace) -> list[Integers]:
    """For each active arc, its three indicators' columns over the periods."""
    arcs: list[Integers] = []
    for block in networks(work):
        modes = [
            work.lowered.columns[one.id] for one in (block.forward, block.reverse, block.bypass)
        ]
        arcs += list(np.stack(modes, axis=2))
    return arcs


def _possible(work: Workspace, columns: Integers) -> Flags:
    """(modes, periods): what the program's bounds leave to one arc."""
    program = work.program
    low, high = work.reduction.expansion[columns.ravel()].interval(program.lower, program.upper)
    low, high = low.reshape(columns.shape), high.reshape(columns.shape)
    return np.all((_MODES[:, None] > low - 0.5) & (_MODES[:, None] < high + 0.5), axis=2)


def _setting(work: Workspace, columns: Integers, mode: int, when: Flags | bool) -> _Move:
    return [(columns[_possible(work, columns)[mode] & when], _MODES[mode])]


def _all_day_moves(work: Workspace, arcs: list[Integers], point: Floats) -> Iterator[_Move]:
    """Those that change the network's shape come first: opening an arc, and then shutting one."""

    def rank(move: tuple[Integers, int]) -> tuple[bool, bool]:
        columns, mode = move
        return point[columns].sum() > len(columns) / 2, mode != _OFF

    for columns, mode in sorted(product(arcs, (_BYPASS, _FORWARD, _OFF, _REVERSE)), key=rank):
        yield _setting(work, columns, mode, True)


def _random_move(
    work: Workspace, arcs: list[Integers], point: Floats, random: np.random.Generator
) -> _Move:
    """One or two arcs, over the whole day or over a stretch of it that may pass midnight."""
    phase, share, move = random.random(), random.choice([1.0, 0.5, 0.25, 0.1]), []
    for arc in random.permutation(len(arcs))[: random.integers(1, 3)]:
        columns = arcs[arc]
        periods = len(columns)
        when = (np.arange(periods) - int(phase * periods)) % periods < max(share * periods, 1)
        differs = (np.abs(_MODES[:, None] - point[columns]) > 0.5).any(axis=2)
        choices = np.flatnonzero((_possible(work, columns) & differs & when).any(axis=1))
        if len(choices):
            move += _setting(work, columns, random.choice(choices), when)
    return move


def _moved(work: Workspace, point: Floats, move: _Move, tried: set[bytes]) -> Floats | None:
    """A guess with the new modes, or None if they have been tried."""
    binary = work.lowered.program.binary
    tried.add((point[binary] > 0.5).tobytes())
    whole = point.copy()
    for columns, values in move:
        whole[columns] = values
    key = (whole[binary] > 0.5).tobytes()
    if key in tried:
        return None
    tried.add(key)
    return work.reduction.project(whole)
