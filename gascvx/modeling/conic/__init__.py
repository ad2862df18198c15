"""The conic compiler: a model's convex relaxation, as matrices that any solver can read."""

from gascvx.modeling.conic.compiler import compile_conic
from gascvx.modeling.conic.program import ConicProgram

__all__ = ["ConicProgram", "compile_conic"]
