"""Matrices that act on the period axis from the right: (array @ matrix)[:, t]."""

import numpy as np
import scipy.sparse as sp

from gascvx.network.instance import Flags


def delay(periods: int, steps: int) -> sp.csr_array:
    """The value `steps` periods earlier, and 0 before the horizon."""
    return sp.eye_array(periods, k=min(steps, periods), format="csr")


def window(periods: int, length: int, resets: Flags | None = None) -> sp.csr_array:
    """The sum over this period and the `length` − 1 before it, back to the last reset at most."""
    lags = np.arange(min(length, periods))
    sums = sp.diags_array(np.ones(len(lags)), offsets=lags, shape=(periods, periods), format="coo")
    if resets is not None:
        stretch = np.cumsum(resets)
        sums.data *= stretch[sums.row] == stretch[sums.col]
        sums.eliminate_zeros()
    return sums.tocsr()


def rotation(periods: int) -> sp.csr_array:
    """The value one period earlier, on a horizon that repeats."""
    return delay(periods, 1) + sp.eye_array(periods, k=1 - periods, format="csr")
