"""Towers of second-order cones for rational powers, with the exponent rounded to the safe side.

For ratio ≥ 1 and fractions p/q ≥ n ≥ p′/q′, the true u = ratio^n satisfies

    u^q ≤ ratio^p        and        u^q′ · (1 / ratio)^p′ ≥ 1.

Each says that one term is at most a weighted geometric mean of two others.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache

import numpy as np

from gascvx.sets.algebra import Expression, Rows, times
from gascvx.sets.parameters import Floats

PAPER_DEPTH = 3
_DEEPEST = 12
_ULPS = 4e-16  # so that the float nearest to 1/9 counts as 1/9


@cache
def safe_exponents(exponent: float, depth: int = PAPER_DEPTH) -> tuple[Fraction, Fraction]:
    """The nearest fractions below and above that fit towers of depth + 1 and of depth levels.

    At depth 3 these are 1/9 and 1/8 for 0.114. The depth grows until both are within an eighth
    of the exponent, as those two are of anything between them.
    """
    sizes = np.arange(1, 2 ** (depth + 1) + 1)
    tops = np.floor(sizes * exponent / (1 + exponent) * (1 + _ULPS))  # p of p + q = size
    best = np.argmax(tops / sizes)
    below = Fraction(int(tops[best]), int(sizes[best] - tops[best]))

    sizes = sizes[: 2**depth]
    tops = np.ceil(sizes * exponent * (1 - _ULPS))
    best = np.argmin(tops / sizes)
    above = Fraction(int(tops[best]), int(sizes[best]))

    error = max(above - exponent, exponent - below)
    if error > exponent / 8 * (1 + 1e-9) and depth < _DEEPEST:
        return safe_exponents(exponent, depth + 1)
    return below, above


def geometric_mean(
    rows: Rows, root: Expression, terms: Sequence[tuple[Expression, int]], largest: Floats
) -> None:
    """root^(Σ weight) ≤ Π term^weight, for a root and terms between 0 and `largest`.

    The root pads the weights to a power of two. Then, bit by bit from the lowest, the terms with
    that bit set pair up, and the root of each pair's product carries over to the next bit.
    """
    terms = [(term, weight) for term, weight in terms if weight]
    if len(terms) == 1:
        rows.at_most(root, terms[0][0])
        return
    size = sum(weight for _, weight in terms)
    levels = (size - 1).bit_length()
    terms.append((root, 2**levels - size))
    carried: list[Expression] = []
    for level in range(levels):
        pool = carried + [term for term, weight in terms if weight >> level & 1]
        carried = []
        for left, right in zip(pool[::2], pool[1::2], strict=True):
            last = level == levels - 1
            mean = root if last else times(largest, rows.share(np.ones(root.size, dtype=bool)))
            rows.square_at_most(mean, left, right)
            carried.append(mean)
