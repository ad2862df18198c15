"""The options of `solve` and `bound`, checked once."""

import os
from dataclasses import dataclass
from typing import Any

from gascvx import arguments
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
        methods = ["auto", "global", *PAPER_METHODS, *Weymouth.forms()]
        arguments.choice("method", self.method, methods)
        arguments.choice("compressor", self.compressor, Compression.forms())
        arguments.choice("tighten", self.tighten, TIGHTENINGS)
        arguments.instance("solver", "" if self.solver is None else self.solver, str, "a name")
        plain: dict[str, Any] = {
            "time_limit": arguments.number("time_limit", self.time_limit, 0),
            "gap": arguments.number("gap", self.gap),
            "continuous": arguments.flag("continuous", self.continuous),
            "explain": arguments.flag("explain", self.explain),
            "cores": None if self.cores is None else arguments.whole("cores", self.cores, 1),
        }
        arguments.require(0 <= self.gap < 1, "gap", self.gap, "a fraction from 0 to below 1")
        vars(self).update(plain)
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
