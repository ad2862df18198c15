"""Why a case has no schedule."""

from gascvx.problem.explanation.steps import explain_infeasibility

__all__ = ["explain_infeasibility"]
