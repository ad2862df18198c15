"""What can be checked of MOSEK with no licence. With one, test_bank.py runs it live."""

from unittest.mock import create_autospec

import numpy as np
import pytest

from gascvx.solvers.progress import Progress
from tests.solvers import bank, mosek_tasks

mosek = pytest.importorskip("mosek")
backend = pytest.importorskip("gascvx.solvers.mosek")


def written_and_read(program, path):
    with mosek.Task() as task:
        backend.load(task, program)
        task.writedata(str(path))
    return mosek_tasks.read(path)


@pytest.mark.parametrize("make", bank.BANK)
def test_the_task_has_the_optimum_of_the_problem(make, tmp_path):
    problem = make()
    task = written_and_read(problem.compile().padded(), tmp_path / "task.ptf")
    assert mosek_tasks.optimum(task) == pytest.approx(problem.optimum, rel=2e-5)


def test_the_task_holds_native_cones_integers_and_the_objective(tmp_path):
    program = bank.both_cones().compile()
    task = written_and_read(program, tmp_path / "task.ptf")
    kinds = mosek.domaintype
    assert mosek_tasks.domains(task) == [kinds.rquadratic_cone, kinds.primal_power_cone]
    weights = np.array(task.getpowerdomainalpha(task.getaccdomain(1)))
    assert weights / weights.sum() == pytest.approx([0.3, 0.7])
    assert mosek_tasks.integers(task).sum() == 1
    assert sorted(task.getc()) == pytest.approx(sorted(program.linear.cost))


def test_solve_gets_as_far_as_the_licence():
    if backend.licence() != "missing":
        pytest.skip("MOSEK is licensed here")
    program = bank.cubic_plants().compile()
    outcome = backend.solve(program, Progress(program, 10, 1e-4))
    assert (outcome.stop, outcome.bound) == ("failed", -np.inf)
    assert "licen" in outcome.message.lower()


@pytest.mark.parametrize(
    ("status", "verdict", "code", "expected"),
    [
        ("prim_feas", "prim_feas", "trm_max_time", ("limit", -30, -7)),
        ("unknown", "unknown", "trm_max_time", ("limit", -30, np.inf)),
        ("integer_optimal", "prim_feas", "ok", ("solved", -30, -7)),
        ("unknown", "prim_infeas", "ok", ("infeasible", np.inf, np.inf)),
        ("unknown", "prim_infeas_or_unbounded", "trm_stall", ("failed", -30, np.inf)),
    ],
)
def test_the_bound_is_the_dual_one_and_only_a_verdict_is_a_verdict(status, verdict, code, expected):
    program = bank.knapsack().compile()
    task = create_autospec(mosek.Task, instance=True)
    task.getsolsta.return_value = getattr(mosek.solsta, status)
    task.getprosta.return_value = getattr(mosek.prosta, verdict)
    task.getxx.return_value = np.zeros(program.width)
    task.getintinf.side_effect = {mosek.iinfitem.mio_obj_bound_defined: 1}.get
    task.getdouinf.side_effect = {mosek.dinfitem.mio_obj_bound: -30.0}.get
    progress = Progress(program, 10, 1e-4)
    outcome = backend.read(task, getattr(mosek.rescode, code), progress, integer=True)
    assert (outcome.stop, outcome.bound, outcome.value) == expected
