"""cvxpy's standard form → a ConicProgram, in which every cone has three entries.

‖(u, z)‖ ≤ t is z² ≤ (t + u)(t − u). A longer ‖v‖ ≤ t is vᵢ² ≤ t sᵢ with Σ sᵢ ≤ t, which planes
approximate far better than the whole (Vielma, Dunning, Huchette and Lubin).
"""

from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sp

from gascvx.modeling.affine import Affine, Flags, Floats, Integers
from gascvx.modeling.conic.cones import Cones
from gascvx.modeling.conic.program import ConicProgram
from gascvx.modeling.program import Program
from gascvx.modeling.rows import Rows

# Affine expressions, one a row, with the constant in column 0.
_Block: TypeAlias = sp.csr_array
_Triple = tuple[_Block, _Block, _Block, Floats]


def assemble(
    matrix: sp.csr_array,
    offset: Floats,
    dims: Any,
    box: tuple[Floats, Floats, Flags],
    objective: tuple[Floats, float],
    columns: dict[int, Integers],
) -> ConicProgram:
    """The program in which matrix @ x + offset lies in the cones that `dims` lists."""
    sizes = np.array(dims.soc, dtype=int)
    first_cone = dims.zero + dims.nonneg
    heads = first_cone + np.cumsum(sizes) - sizes
    powers = first_cone + sizes.sum() + 3 * np.arange(len(dims.p3d))
    given, shares = matrix.shape[1], int((sizes[sizes != 3] - 1).sum())
    spare = sp.csr_array((len(offset), shares))
    entries = sp.hstack([sp.csr_array(offset[:, None]), matrix, spare], format="csr")
    entries.eliminate_zeros()

    split, budgets = _split(entries, heads[sizes != 3], sizes[sizes != 3], 1 + given)
    native = entries[powers], entries[powers + 1], entries[powers + 2], np.array(dims.p3d, float)
    x, y, z, exponents = zip(_rotate(entries, heads[sizes == 3]), split, native, strict=True)
    operands = sp.vstack([*x, *y, *z], format="csr")

    # A column for each operand. Presolve merges it away wherever it follows one other column.
    count, start = operands.shape[0] // 3, given + shares
    width = start + 3 * count
    defined = sp.hstack([operands, -sp.eye_array(3 * count)], format="csr")
    rows = [
        _rows(entries[: dims.zero], width, equal=True),
        _rows(entries[dims.zero : first_cone], width, equal=False),
        _rows(budgets, width, equal=False),
        _rows(defined, width, equal=True),
    ]
    (lower, upper, binary), (cost, constant), added = box, objective, (0, width - given)
    linear = Program(
        np.concatenate([lower, np.zeros(shares + 2 * count), np.full(count, -np.inf)]),
        np.pad(upper, added, constant_values=np.inf),
        np.pad(binary, added),
        np.zeros(width, dtype=int),
        np.pad(cost, added),
        constant,
        Rows.stack(rows),
        (),
    )
    one, two, three = (Affine.of_columns(start + k * count + np.arange(count)) for k in range(3))
    cones = Cones(one, two, three, np.concatenate(exponents))
    return ConicProgram(linear, cones, Affine.of_columns(np.arange(width)), columns)


def _rotate(entries: _Block, heads: Integers) -> _Triple:
    """Most such cones began as z² ≤ x y. Taking for u the entry like t gives x and y back."""
    top = entries[heads]
    shared = [(top.multiply(entries[heads + k]) != 0).sum(axis=1) for k in (1, 2)]
    second = shared[1] > shared[0]
    u, z = entries[heads + 1 + second], entries[heads + 2 - second]
    return _sum(top, u), _sum(top, -u), z, np.full(len(heads), 0.5)


def _sum(left: _Block, right: _Block) -> _Block:
    """Without the residue that cancelling entries leave."""
    total = left + right
    return sp.csr_array(total.multiply(abs(total) > 1e-14 * (abs(left) + abs(right))))


def _split(entries: _Block, heads: Integers, sizes: Integers, first: int) -> tuple[_Triple, _Block]:
    """The small cones, with the shares sᵢ from column `first` on, and each t − Σ sᵢ."""
    owner = np.repeat(np.arange(len(heads)), sizes - 1)
    count = len(owner)
    place = 1 + np.arange(count) - np.searchsorted(owner, owner)
    shares = sp.eye_array(count, entries.shape[1], k=first, format="csr")
    totals = sp.csr_array((np.ones(count), (owner, np.arange(count))), (len(heads), count))
    triple = entries[heads[owner]], shares, entries[heads[owner] + place], np.full(count, 0.5)
    return triple, sp.csr_array(entries[heads] - totals @ shares)


def _rows(block: _Block, width: int, *, equal: bool) -> Rows:
    """block = 0, or block ≥ 0."""
    matrix, side = sp.csr_array(block[:, 1:]), -block[:, [0]].toarray().ravel()
    matrix.resize((len(side), width))
    return Rows.plain(matrix, side, side if equal else np.inf)
