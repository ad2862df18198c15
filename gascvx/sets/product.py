"""The set of a product of two numbers."""

from typing import Any, ClassVar

import numpy as np

from gascvx.sets.algebra import Constraints, Expression, Rows, times
from gascvx.sets.base import Relaxation
from gascvx.sets.graph import ANYWHERE, Graph
from gascvx.sets.parameters import Floats, Pair, interval
from gascvx.sets.protocol import Equations, Interval


def _mccormick(
    product: Any, left: Expression, right: Expression, result: Expression, *, integer: bool
) -> Constraints:
    """(x − a)(y − b) has a known sign for each corner (a, b). The four planes are the hull."""
    rows = Rows()
    rows.between(left, product.left)
    rows.between(right, product.right)
    for i, a in enumerate(product.left):
        for j, b in enumerate(product.right):
            plane = times(b, left) + times(a, right) - a * b
            rows.at_most(*((plane, result) if i == j else (result, plane)))
    return rows.constraints


class Product(Graph):
    """The points (x, y, z) with z = x y, for x in `left` and y in `right`.

    >>> bool(Product(left=(1, 3), right=(0, 200)).contains(2, 50, 100))
    True
    """

    left: Interval
    right: Interval

    _inputs = ("left", "right")
    _built_in: ClassVar[dict[str, Relaxation]] = {"hull": _mccormick}
    _registered: ClassVar[dict[str, Relaxation]] = {}

    def __init__(self, left: Pair = ANYWHERE, right: Pair = ANYWHERE) -> None:
        super().__init__(
            left=interval("left", left, finite=False), right=interval("right", right, finite=False)
        )

    def formula(self, *inputs: Any) -> Floats:
        return np.multiply(*inputs)

    def _result(self, equations: Equations, *inputs: Any) -> Any:
        return equations.product(*inputs)
