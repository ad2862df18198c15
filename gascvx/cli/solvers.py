"""`gascvx solvers`."""

from gascvx.cli.terminal import say


def solvers() -> None:
    """List the solvers: which are installed, which are licensed, and what each can do."""
    import pandas as pd

    from gascvx.cli.table_text import aligned
    from gascvx.solvers.registry import ABILITIES, SOLVERS, versions

    known = versions()
    rows = [
        {
            "--solver": solver.name,
            "installed": ", ".join(
                f"{name} {known.get(name, 'missing')}" for name in solver.packages
            ),
            "licence": solver.licence(),
            **{name: "yes" if name in solver.abilities else "no" for name in ABILITIES},
        }
        for solver in SOLVERS.values()
    ]
    say(aligned(pd.DataFrame(rows)))
    say("These solve the relaxations R1 to R3. With none named, the first able free one runs.")
    say("oa is outer approximation on HiGHS and Clarabel.")
    say(f"Schedules are polished by IPOPT (casadi {known['casadi']}); --method global is SCIP.")
