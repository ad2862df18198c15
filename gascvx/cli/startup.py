"""A quick start and a quick end. On a small network these take longer than the solve."""

import gc
import sys
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# cvxpy imports the first four only to see if they are installed, and scipy copies numpy's names.
_UNUSED = ("scipy.optimize", "osqp", "scs", "gurobipy", "numpy.f2py", "numpy.testing")
# Imports make many objects and little garbage, so Python's usual 700 wastes time.
_OBJECTS_PER_COLLECTION = 100_000


def collect_rarely() -> None:
    gc.set_threshold(_OBJECTS_PER_COLLECTION)


def import_solvers() -> None:
    """Import cvxpy and the search, and leave what they do not use until somebody does."""
    if "cvxpy" in sys.modules:
        return
    waiting = [_Deferred(name) for name in _UNUSED if name not in sys.modules and find_spec(name)]
    try:
        for module in waiting:
            module.stand_in()
        import_module("cvxpy")
    finally:
        for module in waiting:
            module.withdraw()
    import_module("gascvx.api.solve")
    # Or each collection, in a forked stage and at exit too, walks through every module.
    gc.freeze()


class _Deferred(ModuleType):
    """Stands in for a module, and imports the real one when an attribute is asked for."""

    def stand_in(self) -> None:
        for names, name in self._places():
            names[name] = self

    def withdraw(self) -> None:
        for names, name in self._places():
            if names.get(name) is self:
                del names[name]

    def _places(self) -> list[tuple[dict[str, Any], str]]:
        package, _, child = self.__name__.rpartition(".")
        in_package = [(vars(sys.modules[package]), child)] if package else []
        return [(sys.modules, self.__name__), *in_package]

    def __getattr__(self, name: str) -> Any:
        self.withdraw()
        return getattr(import_module(self.__name__), name)
