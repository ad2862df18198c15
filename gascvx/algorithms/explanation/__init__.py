"""Why a case has no schedule."""

from gascvx.algorithms.explanation.steps import explain_infeasibility

__all__ = ["explain_infeasibility"]
