"""The stages that choose configurations, each run alone."""

import numpy as np
import pytest

import gascvx as gx
from gascvx.problem.stages.holding import hold_modes
from gascvx.problem.stages.machines.choice import best_configurations
from gascvx.problem.stages.machines.stages import reconfigure, start_from_ideal
from gascvx.search.options import Options
from gascvx.search.state import Search
from gascvx.search.workspace import Workspace, reduce_model
from tests.machines import drive, piston, serving, station_network, turbo


def test_each_duty_gets_the_cheapest_configuration_that_fits():
    wiring = {"one": [["A"]], "parallel": [["A", "B"]], "series": [["A"], ["B"]]}
    instance = serving(
        station_network(turbo("A"), turbo("B"), configurations=wiring), periods=3
    ).instance
    duty = np.array([[300, 50, 60], [800, 50, 60], [480, 50, 80]], dtype=float).T
    station = instance.hardware.stations["station"]
    assert best_configurations(instance, instance.hardware, station, duty).tolist() == [0, 1, 2]


@pytest.mark.parametrize("stages", [[hold_modes, reconfigure], [start_from_ideal]])
def test_a_day_changes_machines(stages):
    """The turbo is the cheaper one, but surges at half the flow."""
    network = station_network(turbo(drive=drive(energy_rate=(1, 1, 0))), piston())
    model = gx.build_model(serving(network, periods=2, profile=[1.0, 0.5]), "fuel")
    search = Search(Options(time_limit=60, cores=1))
    work = Workspace(search, model, *reduce_model(model, tighten=True))
    for stage in stages:
        stage(work)
    assert search.incumbent.schedule.configuration == {"station": ["T", "P"]}
