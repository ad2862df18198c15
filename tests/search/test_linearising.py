"""The sequence of MILPs finds verified schedules by itself."""

import numpy as np
import pytest

import gascvx as gx
from gascvx.search import linearising
from gascvx.search.options import Options
from gascvx.search.state import Search
from gascvx.search.workspace import Workspace, reduce_model
from tests.problem.small_cases import nodes


def loop_behind_a_valve():
    """The far town is served in full only if the station runs and the loop's valve is open."""
    network = nodes(well=(40, 50), hub=(30, 70), side=(30, 70), town=(55, 70))
    network.add_compressor("station", "well", "hub", flow=(0, 1000))
    network.add_pipe("main", "hub", "town", resistance=0.04)
    network.add_valve("gate", "hub", "side", flow=(-1000, 1000))
    network.add_pipe("loop", "side", "town", resistance=0.04)
    return gx.Case(network, {"well": 400, "town": -400}, {"shortage_price": 900})


@pytest.mark.parametrize("share", [1.0, 0.5], ids=["all modes free", "regions"])
def test_it_switches_what_ends_the_shortage(share):
    model = gx.build_model(loop_behind_a_valve(), "fuel")
    work = Workspace(Search(Options(time_limit=30)), model, *reduce_model(model, tighten=False))
    assert linearising.is_far_from_closed(work)
    descent = linearising._Descent(work)
    descent._share = share
    descent.run(descent.steps.at_rest(), linearising._ERRORS)
    schedule = work.search.incumbent.schedule
    assert schedule.shortage["town"] == pytest.approx([0], abs=1e-4)
    ratio = np.sqrt(55**2 + 0.04 * 200**2) / 50
    assert schedule.fuel["station"] == pytest.approx([0.04 * (ratio**0.228 - 1) * 400], rel=1e-4)
