"""What every back end answers."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Stop = Literal["solved", "infeasible", "limit", "failed"]


@dataclass(frozen=True)
class Outcome:
    """Why a solver stopped, and what it had by then. Values include the objective's constant."""

    stop: Stop  # "infeasible" only with the solver's proof
    bound: float = -np.inf  # the dual bound; inf when infeasible
    point: NDArray[np.float64] | None = None  # the best feasible point, if any
    value: float = np.inf  # the objective at that point
    message: str = ""  # the cause, when it failed
