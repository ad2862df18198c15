"""Parts of a program that nothing ties together, or only inequalities that may well be slack.

Leaving those rows out is a relaxation, so the parts' lower bounds add up to one of the whole. The
parts' points make a point of the whole if the verifier passes it.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import scipy.sparse as sp
from scipy.sparse import csgraph

from gascvx.modeling.affine import Affine, Flags, Floats, Integers
from gascvx.modeling.periods import on_columns
from gascvx.modeling.presolve import Reduction
from gascvx.modeling.program import Program
from gascvx.modeling.rows import entry_rows
from gascvx.search.block import Block
from gascvx.search.stage import Stage, run_stages
from gascvx.search.state import Search
from gascvx.search.workspace import Workspace

_MOST_PARTS = 24  # each costs a few processes, so more than this share their searches
_FIRST_PASS = 0.3  # of the time: a point of the whole needs one of every part


def has_parts(work: Workspace) -> bool:
    has_choice = len(work.blocks) > 1 or not work.blocks
    return has_choice and not work.search.has_ray and _partition(work)[0].max(initial=0) > 0


def solve_apart(work: Workspace, stages: Sequence[Stage]) -> None:
    search = work.search
    label, ties = _partition(work)
    pattern = row_pattern(work)
    parts = [
        part_of(work, work.program, label == number, ~ties & (pattern @ (label == number) > 0))
        for number in range(label.max() + 1)
    ]
    for share in (_FIRST_PASS, 1.0):
        pending = [part for part in parts if not part.search.is_decided]
        spare = (1 - share) * search.remaining
        for done, part in enumerate(pending):
            part.search.allow((search.remaining - spare) / (len(pending) - done))
            run_stages(part, stages)
            if np.isposinf(part.search.lower):
                work.raise_bound(np.inf)
                return
        work.raise_bound(work.program.constant + sum(map(bound_of, parts)))
        if not _join(work, parts, label):
            break
        if not ties.any():
            search.lift_stage_limit()
    search.failures += dict.fromkeys(note for part in parts for note in part.search.failures)
    search.count_polish(sum(part.search.polish_seconds for part in parts))


def _join(work: Workspace, parts: list[Workspace], label: Integers) -> bool:
    """False if the ties rule the joined point out: more work on the parts is then wasted."""
    point = work.program.middle
    for number, part in enumerate(parts):
        if (found := part.incumbent_point) is None:
            return True
        point[label == number] = found
    if work.offer(point):
        return True
    work.search.run("schedule", lambda: work.try_guess(point))
    return work.search.incumbent is not None


def part_of(work: Workspace, program: Program, chosen: Flags, rows: Flags) -> Workspace:
    """A search of its own on some columns and rows of a program that has the workspace's columns.

    It takes the terms and the blocks that lie wholly on those columns.
    """
    is_chosen = np.append(chosen, True)
    terms = [
        term[np.all([is_chosen[one.column] for one in term.operands], axis=0)]
        for term in program.terms
    ]
    kept = replace(program, rows=program.rows[rows], terms=tuple(filter(len, terms)))
    others: Floats = np.where(chosen, 0.0, program.middle)
    expansion = Affine(np.where(chosen, np.cumsum(chosen) - 1, -1), chosen.astype(float), others)
    held = (_columns_of(work, block) for block in work.blocks)
    blocks = [
        block for block, at in zip(work.blocks, held, strict=True) if len(at) and chosen[at].all()
    ]
    main = work.search
    search = Search(replace(main.options, gap=0.9 * main.options.gap), lambda _: main.show())
    # Presolve moves constants out of the costs. A relative gap needs the part's own ones back.
    outer = work.reduction.expansion
    constant = (work.lowered.program.cost * outer.offset) @ np.append(chosen, False)[outer.column]
    small = replace(on_columns(kept, np.flatnonzero(chosen)), constant=float(constant))
    reduction = work.reduction.then(Reduction(small, expansion))
    return Workspace(search, work.model, work.lowered, reduction, part=tuple(blocks))


def bound_of(part: Workspace) -> float:
    """What a part adds at least to the cost of the program that it was taken from."""
    return part.search.lower - part.program.constant


def _partition(work: Workspace) -> tuple[Integers, Flags]:
    """Each column's part, and the rows that tie parts together."""
    program, pattern, blocks = work.program, row_pattern(work), block_links(work)
    owner = np.full(program.width, -1)
    owner[blocks.indices] = entry_rows(blocks)
    first, last = np.full(len(program.rows), len(owner)), np.full(len(program.rows), -1)
    np.minimum.at(first, entry_rows(pattern), owner[pattern.indices])
    np.maximum.at(last, entry_rows(pattern), owner[pattern.indices])
    ties = (first >= 0) & (first < last) & (program.rows.lower < program.rows.upper)
    links = [blocks, pattern[np.flatnonzero(~ties)], *term_links(program)]
    component = components(sp.vstack(links, format="csr"))
    # A linear component costs the search nothing, and goes with the first of the others.
    hard = np.unique(
        component[np.append(program.nonlinear_inputs(), np.flatnonzero(program.binary))]
    )
    number = np.zeros(component.max(initial=0) + 1, dtype=np.int64)
    number[hard] = np.arange(len(hard)) % _MOST_PARTS
    return number[component], ties


def components(links: sp.csr_array) -> Integers:
    """A label for each column. The columns of a row share theirs."""
    graph = sp.block_array([[None, links.T], [links, None]])
    return csgraph.connected_components(graph, directed=False)[1][: links.shape[1]]


def block_links(work: Workspace) -> sp.csr_array:
    """A row for each block, with its columns."""
    columns = [_columns_of(work, block) for block in work.blocks]
    starts, flat = np.cumsum([0, *map(len, columns)]), np.concatenate([np.zeros(0, int), *columns])
    return sp.csr_array((np.ones(len(flat)), flat, starts), (len(columns), work.program.width))


def term_links(program: Program) -> list[sp.csr_array]:
    return [sum(abs(one.matrix(program.width)) for one in term.operands) for term in program.terms]


def row_pattern(work: Workspace) -> sp.csr_array:
    rows = work.program.rows
    return sp.csr_array(abs(rows.matrix) + abs(rows.guard))


def _columns_of(work: Workspace, block: Block) -> Integers:
    lowered = [work.lowered.columns[variable.id].ravel() for variable in block.variables]
    columns = np.unique(work.reduction.expansion.column[np.concatenate(lowered)])
    return columns[columns >= 0]
