"""A quick start and a quick end. On a small network these take longer than the solve."""

import atexit
import gc
import os
import sys
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any, NoReturn

# cvxpy imports these only to see whether they are installed.
_PROBED = ("scipy.optimize", "osqp", "scs", "gurobipy")
# Imports make many objects and little garbage, so Python's usual 700 wastes time.
_OBJECTS_PER_COLLECTION = 100_000


def collect_rarely() -> None:
    gc.set_threshold(_OBJECTS_PER_COLLECTION)


def import_solvers() -> None:
    """Import cvxpy and the search, and leave other solvers until somebody uses them."""
    if "cvxpy" in sys.modules:
        return
    waiting = [_Deferred(name) for name in _PROBED if name not in sys.modules and find_spec(name)]
    sys.modules.update({module.__name__: module for module in waiting})
    try:
        import_module("cvxpy")
    finally:
        for module in waiting:
            module.withdraw()
    import_module("gascvx.api.solve")
    gc.freeze()  # or a collection in a forked stage copies every page that holds a module


def leave(status: int, *, tidily: bool) -> NoReturn:
    """End the process. Unless `tidily`, the modules are not taken apart one by one first."""
    if tidily:
        sys.exit(status)
    atexit._run_exitfuncs()
    try:
        sys.stdout.flush()
        sys.stderr.flush()
    finally:
        os._exit(status)


class _Deferred(ModuleType):
    """Stands for a module in `sys.modules`, and imports it when an attribute is asked for."""

    def withdraw(self) -> None:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]

    def __getattr__(self, name: str) -> Any:
        self.withdraw()
        return getattr(import_module(self.__name__), name)
