"""`gascvx solvers`."""

from gascvx import columns
from gascvx.cli.terminal import say, show, width


def solvers() -> None:
    """List the solvers: which are installed and licensed, and what each can do."""
    from gascvx.solvers.registry import ABILITIES, SOLVERS, versions

    known = versions()
    head = ["solver", "installed", "licence", *ABILITIES]
    rows = [
        [
            solver.name,
            ", ".join(f"{name} {known.get(name, 'missing')}" for name in solver.packages),
            solver.licence(),
            *("yes" if ability in solver.abilities else "no" for ability in ABILITIES),
        ]
        for solver in SOLVERS.values()
    ]
    show(columns.table(head, rows, [False] * len(head), width()))
    say(
        "\nThese solve the relaxations R1 to R3; oa is outer approximation on HiGHS and Clarabel. "
        f"Schedules are polished by IPOPT (casadi {known['casadi']}), and --method global is SCIP."
        "\nChoose one with --solver NAME. Otherwise the first that is free and able runs."
    )
