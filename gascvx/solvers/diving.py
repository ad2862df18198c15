"""A search for good binaries: round some, propagate, solve the LP again, and so on down.

Over many periods the relaxation has a vast optimal face, and branch and cut spends minutes on cuts
at its root before it finds a point. A dive that refuses to let the cost rise finds one in seconds.
It is a heuristic: nothing that it concludes is used as a bound or as a proof.
"""

from dataclasses import dataclass

import numpy as np

from gascvx.modeling.affine import Floats, Integers, Interval
from gascvx.modeling.conic import ConicProgram
from gascvx.modeling.propagation import Infeasible, Propagator
from gascvx.solvers.highs import Highs

_FIRST_BATCH = 16
_BACKJUMPS = 12
_PROPAGATION_ROUNDS = 8
_FINE_ROUNDS = 10
_COARSE, _FINE = 3e-3, 3e-4


@dataclass(frozen=True, eq=False)
class _Node:
    box: Interval
    value: float  # inf where the LP has no point, or time has run out
    point: Floats
    fractional: Integers


class Diver:
    """Its tangents, and the binaries that gave trouble, carry over from one dive to the next."""

    def __init__(self, program: ConicProgram, polyhedron: Highs, gap: float) -> None:
        self._program, self._polyhedron, self._gap = program, polyhedron, max(gap, 1e-6)
        self._propagator = Propagator(program.linear)
        self._trouble = np.zeros(program.width)
        self._random = np.random.default_rng(0)
        self._deadline = 0.0
        self._whole: list[_Node] = []  # met in this dive, even if left for a cheaper path

    def dive(self, deadline: float) -> Floats | None:
        """The best point met that has whole binaries and lies close to the cones, if any."""
        linear, self._deadline, self._whole = self._program.linear, deadline, []
        path = [self._solve((linear.lower, linear.upper))]
        batch, backjumps = _FIRST_BATCH, _BACKJUMPS
        while np.isfinite((node := path[-1]).value) and len(node.fractional):
            columns = self._surest(node)[:batch]
            values = np.round(node.point[columns])
            child = self._fix(node, columns, values)
            if self._rises(node, child):
                if len(columns) > 1:
                    batch = max(len(columns) // 4, 1)
                    continue
                child = min(child, self._fix(node, columns, 1 - values), key=_value)
            if self._rises(node, child):
                self._trouble[columns] += 1
                backjumps -= 1
                if backjumps >= 0 and self._jump_back(path, columns, values):
                    continue
            path.append(child)
            batch = 2 * len(columns)
        return min(self._whole, key=_value).point if self._whole else None

    def _surest(self, node: _Node) -> Integers:
        """Past trouble first, then the nearest to 1, which decide the most."""
        columns = node.fractional
        at = node.point[columns]
        score = np.where(at > 0.5, 2 * at, 0.5 - at) + self._trouble[columns]
        return columns[np.argsort(-score - self._random.uniform(0, 0.05, len(columns)))]

    def _jump_back(self, path: list[_Node], column: Integers, value: Floats) -> bool:
        """Cut the path back to a node at which the column can be fixed at no cost, and fix it."""
        depth, step = len(path) - 1, 1
        while depth > 0:
            depth, step = max(depth - step, 0), 2 * step
            for choice in (value, 1 - value):
                child = self._fix(path[depth], column, choice)
                if not self._rises(path[depth], child):
                    path[depth + 1 :] = [child]
                    return True
        return False

    def _rises(self, parent: _Node, child: _Node) -> bool:
        return child.value > parent.value + self._gap / 8 * abs(parent.value) + 1e-7

    def _fix(self, node: _Node, columns: Integers, values: Floats) -> _Node:
        lower, upper = (side.copy() for side in node.box)
        lower[columns] = upper[columns] = values
        try:
            return self._solve(self._propagator.run(lower, upper, _PROPAGATION_ROUNDS))
        except Infeasible:
            return _Node((lower, upper), np.inf, node.point, node.fractional)

    def _solve(self, box: Interval) -> _Node:
        """Coarse tangents on the way down, and finer ones once the binaries are whole."""
        program, polyhedron = self._program, self._polyhedron
        binaries = np.flatnonzero(program.linear.binary)
        for _ in range(_FINE_ROUNDS):
            outcome = polyhedron.relax(self._deadline, box)
            if outcome.point is None:
                return _Node(box, np.inf, box[0], binaries)
            point = outcome.point
            fractional = binaries[np.abs(point - np.round(point))[binaries] > 1e-5]
            tangents = program.cones.separate(point, _COARSE if len(fractional) else _FINE)
            polyhedron.add(tangents)
            if len(fractional) or not len(tangents):
                break
        node = _Node(box, outcome.value, point, fractional)
        if not len(fractional):
            self._whole.append(node)
        return node


def _value(node: _Node) -> float:
    return node.value
