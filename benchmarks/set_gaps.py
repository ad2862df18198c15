"""How much of the power cone's bound on fuel does each SOC form lose, one compressor at a time?

    python benchmarks/set_gaps.py

At true points of a running compressor we hold the flow and both potentials, and ask each form for
the least fuel that it allows. The table is in Markdown.
"""

import warnings

import cvxpy as cp
import numpy as np

from gascvx import sets

POINTS = 200
FORMS = ("soc-plain", "soc", "soc-5", "soc-7")
PAPER = {
    "fuel_factor": 0.04,
    "exponent": 0.114,
    "ratio": (1.0895**2, 1.6009**2),
    "flow": (0, 800),
    "inlet": (1600, 4900),
    "outlet": (1600, 4900),
    "reverse": False,
}
CHANGES = {
    "the paper's ratios": {},
    "ratio 1 to 2.5": {"ratio": (1, 6.25)},
    "fixed flow": {"flow": (400, 400)},
    "fixed flow, 40–45 to 55–60 bar": {
        "flow": (400, 400),
        "inlet": (40**2, 45**2),
        "outlet": (55**2, 60**2),
    },
    "fixed flow, κ = 0.286": {"flow": (400, 400), "exponent": 0.143},
}


def running_points(unit: sets.Compression) -> np.ndarray:
    """Rows of (flow, inlet, outlet, fuel) that burn something."""
    points = np.column_stack(unit.sample(10 * POINTS, seed=0)[:4])
    return points[points[:, 3] > 1e-3][:POINTS]


def least_fuel(unit: sets.Compression, form: str, points: np.ndarray) -> np.ndarray:
    """Many points lie on the boundary, where equations would leave the solver no interior.
    So a penalty holds each point in place, and we check that it did."""
    size, target, scaled = points.max(axis=0), cp.Parameter(3), cp.Variable(4)
    moved = cp.norm1(scaled[:3] - target)
    constraints = unit.relax(*(size[k] * scaled[k] for k in range(4)), 1, form=form)
    problem = cp.Problem(cp.Minimize(scaled[3] + 30 * moved), constraints)
    least = []
    for point in points / size:
        target.value = point[:3]
        problem.solve(solver=cp.CLARABEL, max_step_fraction=0.9)
        if moved.value > 1e-6:
            raise RuntimeError(f"{form} does not hold the point {point * size}")
        least.append(problem.value * size[3])
    return np.array(least)


def row(name: str, unit: sets.Compression) -> list[str]:
    points = running_points(unit)
    true, hull = points[:, 3], least_fuel(unit, "power", points)
    cells = [name, f"{100 * (1 - hull.sum() / true.sum()):.2f}"]
    for form in FORMS:
        lost = hull - least_fuel(unit, form, points)
        cells.append(f"{100 * lost.sum() / true.sum():z.2f} ({100 * (lost / true).max():z.2f})")
    return cells


def main() -> None:
    # Clarabel may stop a little short of its 1e-8, which is far below the digits shown.
    warnings.filterwarnings("ignore", "Solution may be inaccurate")
    print("Per cent of the true fuel: over all points, and at the worst one in brackets.\n")
    header = ["Set", "`power` below the truth", *(f"`{form}` below `power`" for form in FORMS)]
    rows = [row(name, sets.Compression(**PAPER | change)) for name, change in CHANGES.items()]
    for cells in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
