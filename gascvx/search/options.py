"""The options of `solve` and `bound`, checked once."""

import math
import os
from dataclasses import dataclass

from gascvx.errors import InputError
from gascvx.sets import Compression, Weymouth

PAPER_METHODS = {"R1": "hull", "R2": "mccormick", "R3": "polyhedral"}
TIGHTENINGS = ("none", "propagate", "obbt")


@dataclass(frozen=True, kw_only=True)
class Options:
    method: str = "auto"  # auto, global, R1, R2, R3, or the name of a Weymouth form
    compressor: str = "soc"  # the compression set's form, in the methods that relax it
    tighten: str = "propagate"
    solver: str | None = None  # of the conic relaxation; None picks a licence-free one
    time_limit: float = 300.0  # seconds
    gap: float = 1e-4
    continuous: bool = False  # binaries may take any value in [0, 1]
    explain: bool = False
    cores: int | None = None  # None: all that this process may use

    def __post_init__(self) -> None:
        _require_among("method", self.method, ["auto", "global", *PAPER_METHODS, *Weymouth.forms()])
        _require_among("compressor", self.compressor, Compression.forms())
        _require(self.tighten in TIGHTENINGS, "tighten", self.tighten, "none, propagate or obbt")
        _require(self.time_limit >= 0, "time_limit", self.time_limit, "0 or more seconds")
        _require(math.isfinite(self.time_limit), "time_limit", self.time_limit, "finite")
        _require(0 <= self.gap < 1, "gap", self.gap, "a fraction from 0 to below 1")
        _require(self.cores is None or self.cores >= 1, "cores", self.cores, "at least 1")
        if self.continuous and not self.is_conic:
            raise InputError(f"continuous needs a relaxation such as R1, not {self.method}")
        if not self.is_conic and (self.solver or "scip").lower() not in ("scip", "highs"):
            raise InputError(
                f"method {self.method} runs on HiGHS, IPOPT and SCIP; "
                f"solver {self.solver!r} goes with the methods R1, R2 and R3"
            )

    @property
    def is_conic(self) -> bool:
        return self.method not in ("auto", "global")

    @property
    def forms(self) -> dict[type, str]:
        return {Weymouth: PAPER_METHODS.get(self.method, self.method), Compression: self.compressor}

    @property
    def workers(self) -> int:
        if self.cores:
            return self.cores
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1


def _require_among(name: str, value: str, choices: list[str]) -> None:
    _require(value in choices, name, value, f"one of {', '.join(choices)}")


def _require(holds: bool, name: str, value: object, wanted: str) -> None:
    if not holds:
        raise InputError(f"{name} must be {wanted}, not {value!r}")
