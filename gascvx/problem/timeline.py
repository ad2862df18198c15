"""Matrices that act on the period axis from the right: (array @ matrix)[:, t]."""

import numpy as np
import scipy.sparse as sp


def delay(periods: int, steps: int) -> sp.csr_array:
    """The value `steps` periods earlier, and 0 before the horizon."""
    return sp.eye_array(periods, k=min(steps, periods), format="csr")


def window(periods: int, length: int) -> sp.csr_array:
    """The sum over this period and the `length` − 1 before it."""
    lags = np.arange(min(length, periods))
    return sp.diags_array(np.ones(len(lags)), offsets=lags, shape=(periods, periods), format="csr")
