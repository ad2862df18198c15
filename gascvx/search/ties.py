"""Blocks that only binaries tie together, such as scenarios that share their stations.

Each block is solved apart with its own copy of those binaries, so the lower bounds add up. Where
the blocks disagree on a binary, the search branches on it. One tree over all blocks would instead
be as large as the product of their trees.
"""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Flags, Floats, Integers
from gascvx.modeling.presolve import presolve
from gascvx.modeling.program import Program
from gascvx.modeling.propagation import Infeasible, propagate
from gascvx.search.parts import block_links, bound_of, components, part_of, row_pattern, term_links
from gascvx.search.stage import Stage, run_stages
from gascvx.search.workspace import Narrowing, Workspace

_FEW = 16  # with no more tied binaries than this, the tree is worth all the time


@dataclass(frozen=True, eq=False)
class _Share:
    """One part's view of the program."""

    own: Flags  # the columns that its blocks, or its continuous columns' rows, have
    columns: Flags  # those, and the binaries that rows of binaries tie to them
    rows: Flags
    cost: Floats


class _Answer(NamedTuple):
    bound: float
    point: Floats | None = None  # on the whole program's columns


def has_ties(work: Workspace) -> bool:
    return len(work.blocks) > 1 and not work.search.has_ray and bool(_tied(_shares(work)).any())


def branch_on_ties(work: Workspace, stages: Sequence[Stage]) -> None:
    """Best first. A node that cannot be split any further keeps its bound."""
    search, shares, order = work.search, _shares(work), count()
    if _tied(shares).sum() <= _FEW:
        search.lift_stage_limit()
    nodes = [(search.lower, next(order), work.program, [_Answer(-np.inf)] * len(shares))]
    settled = np.inf
    while nodes and not search.is_over:
        bound, _, program, inherited = heapq.heappop(nodes)
        answers = _answers(work, shares, program, inherited, stages)
        bound = max(bound, _total(program, answers))
        column = _join(work, shares, program, answers) if bound < search.target else None
        if column is None:
            settled = min(settled, bound)
        else:
            for half in program.halves(column, 0.5):
                if (narrowed := _propagated(half)) is not None:
                    heapq.heappush(nodes, (bound, next(order), narrowed, answers))
        work.raise_bound(min(settled, nodes[0][0] if nodes else np.inf))


def _total(program: Program, answers: Sequence[_Answer]) -> float:
    bounds = [answer.bound for answer in answers]
    return np.inf if np.inf in bounds else program.constant + sum(bounds)


def _propagated(program: Program) -> Program | None:
    try:
        return propagate(program)
    except Infeasible:
        return None


def _answers(
    work: Workspace,
    shares: Sequence[_Share],
    program: Program,
    inherited: Sequence[_Answer],
    stages: Sequence[Stage],
) -> list[_Answer]:
    """A part keeps its parent's answer if the node's binaries still allow that point."""
    answers, search = list(inherited), work.search
    for number, (share, (bound, point)) in enumerate(zip(shares, inherited, strict=True)):
        if point is not None:
            outside = (point < program.lower - 0.5) | (point > program.upper + 0.5)
            if not (outside & share.columns & program.binary).any():
                continue
        answers[number] = _Answer(bound)
        if not search.is_over and _total(program, answers) < search.target:
            found = _solved(work, share, program, stages, search.remaining / len(shares))
            answers[number] = _Answer(max(bound, found.bound), found.point)
    return answers


def _solved(
    work: Workspace, share: _Share, program: Program, stages: Sequence[Stage], seconds: float
) -> _Answer:
    part = part_of(work, program.with_cost(share.cost), share.columns, share.rows)
    part.search.allow(seconds)
    try:
        run_stages(part.narrowed(Narrowing(presolve(part.program))), stages)
    except Infeasible:
        return _Answer(np.inf)
    work.search.count_polish(part.search.polish_seconds)
    incumbent = part.search.incumbent
    point = None if incumbent is None else work.reduction.project(incumbent.point)
    return _Answer(bound_of(part), point)


def _join(
    work: Workspace, shares: Sequence[_Share], program: Program, answers: Sequence[_Answer]
) -> int | None:
    """A binary on which to branch. If the parts agree there is none, and their point is offered."""
    free = _tied(shares) & (program.lower < program.upper)
    points = [answer.point for answer in answers if answer.point is not None]
    if len(points) < len(shares):
        return int(np.argmax(free)) if free.any() else None
    point = program.middle
    for chosen in ([share.columns for share in shares], [share.own for share in shares]):
        for columns, found in zip(chosen, points, strict=True):
            point[columns] = found[columns]
    broken = program.rows.violation(point) > 1e-3
    dissent = sum(
        share.columns * np.abs(found - point) * (1 + share.own)
        for share, found in zip(shares, points, strict=True)
    )
    in_doubt = (row_pattern(work).T @ broken > 0) | (dissent > 0.5)
    if not broken.any() and not work.offer(point):
        work.search.run("schedule", lambda: work.try_guess(point))
    if _total(program, answers) >= work.search.target or not (free & in_doubt).any():
        return None
    return int(np.argmax((free & in_doubt) * (1 + dissent)))


def _tied(shares: Sequence[_Share]) -> Flags:
    return np.sum([share.columns for share in shares], axis=0) > 1


def _shares(work: Workspace) -> list[_Share]:
    """One for each group of blocks that continuous columns connect."""
    program, pattern, blocks = work.program, row_pattern(work), block_links(work)
    links = sp.vstack([blocks, pattern, *term_links(program)], format="csr")
    continuous = sp.csr_array(links @ sp.diags_array(1.0 * ~program.binary))
    continuous.eliminate_zeros()
    label: Integers = components(continuous)
    groups = np.unique(label[continuous[: len(work.blocks)].indices])
    if len(groups) < 2:
        return []
    label[~np.isin(label, groups)] = groups[0]
    own = np.array([links.T @ (continuous @ (label == group) > 0) > 0 for group in groups])
    is_tie = (pattern @ ~own.T > 0).all(axis=1)  # a row with a continuous column is none
    columns = own | ((pattern.T @ ((pattern @ own.T > 0) & is_tie[:, None])).T > 0)
    own[0] |= ~columns.any(axis=0)
    columns |= own
    payers = np.where(own.any(axis=0), own, columns)
    costs = program.cost * payers / payers.sum(axis=0)
    return [
        _Share(mine, seen, pattern @ ~seen == 0, cost)
        for mine, seen, cost in zip(own, columns, costs, strict=True)
    ]
