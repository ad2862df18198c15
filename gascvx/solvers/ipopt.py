"""IPOPT: a local optimum of a program without binaries. It proves nothing."""

import casadi
import numpy as np

from gascvx.modeling.affine import Floats
from gascvx.modeling.nlp import compile_nlp
from gascvx.modeling.program import Program
from gascvx.modeling.safeguard import cost_unit

_SETTINGS = {
    "print_level": 0,
    "sb": "yes",
    "constr_viol_tol": 1e-8,
    "acceptable_constr_viol_tol": 1e-8,
    "bound_relax_factor": 0.0,
    "expect_infeasible_problem": "yes",
}


def preload() -> None:
    """Load the library once, so that forked children need not."""
    casadi.has_nlpsol("ipopt")


class LocalSolver:
    """One compiled NLP, to be solved from any start and for any cost."""

    def __init__(
        self, program: Program, time_limit: float, iterations: int = 300, **settings: object
    ) -> None:
        self._program, self._nlp = program, compile_nlp(program)
        settings = (
            _SETTINGS | {"max_wall_time": max(time_limit, 0.01), "max_iter": iterations} | settings
        )
        quiet = {"print_time": False, "show_eval_warnings": False, "calc_lam_p": False}
        self._solver = casadi.nlpsol(
            "polish", "ipopt", self._nlp.functions, quiet | {"ipopt": settings}
        )

    def solve(self, start: Floats, cost: Floats | None = None) -> Floats:
        """IPOPT's last point, feasible or not: the caller must check it."""
        program = self._program
        cost = program.cost if cost is None else cost
        answer = self._solver(
            x0=start,
            p=cost / cost_unit(cost),
            lbx=program.lower,
            ubx=program.upper,
            lbg=self._nlp.lower,
            ubg=self._nlp.upper,
        )
        point = np.asarray(answer["x"]).ravel()
        # An interior point stays a hair inside its bounds, which a huge penalty would charge for.
        cheapest = np.where(cost > 0, *program.box)
        return np.where((cost != 0) & (np.abs(point - cheapest) < 1e-10), cheapest, point)
