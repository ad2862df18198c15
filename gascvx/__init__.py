"""Least-cost schedules for gas networks, with a proven gap to the global optimum."""

from importlib import import_module
from typing import Any

from gascvx._version import __version__

# Names load on first use, so that `gascvx --help` does not wait for the solvers.
_HOMES = {
    "Case": "gascvx.network.case",
    "InputError": "gascvx.errors",
    "Model": "gascvx.modeling.model",
    "Network": "gascvx.network.network",
    "Result": "gascvx.api.result",
    "Solution": "gascvx.api.solution",
    "add_network": "gascvx.problem.gas_model",
    "bound": "gascvx.api.solve",
    "build_model": "gascvx.problem.gas_model",
    "check": "gascvx.api.check",
    "compare": "gascvx.api.compare",
    "diff": "gascvx.api.diff",
    "export": "gascvx.api.export",
    "info": "gascvx.api.info",
    "load": "gascvx.io.loading",
    "load_result": "gascvx.api.result",
    "solve": "gascvx.api.solve",
    "solve_many": "gascvx.api.many",
}

__all__ = ["__version__"]
__all__ += _HOMES


def __getattr__(name: str) -> Any:
    if name in ("report", "sets", "testing"):
        return import_module(f"gascvx.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'gascvx' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted(__all__)
