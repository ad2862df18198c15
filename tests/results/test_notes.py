import pytest

from gascvx.network.case import Case
from gascvx.network.elements import ControlValve, Valve
from gascvx.network.network import Network
from gascvx.results.notes import schedule_notes
from gascvx.results.schedule import Schedule


def notes(arc, modes):
    """The pressure falls by 1, 20 and 30 bar across the arc in the three periods."""
    network = Network()
    for node in "ab":
        network.add_node(node, pressure=(10, 70))
    network.add(arc)
    schedule = Schedule(
        pressure={"a": [60.0] * 3, "b": [59.0, 40.0, 30.0]},
        supply={node: [0.0] * 3 for node in "ab"},
        flow={"v": [0.0] * 3},
        mode={"v": modes},
        **{field: {} for field in ("fuel", "injection", "withdrawal", "level")},
    )
    return schedule_notes(Case(network, {}, periods=3), schedule)


@pytest.mark.parametrize(("limit", "broken"), [(10, 1), (30, 0)])
def test_a_closed_valve_holds_only_so_much(limit, broken):
    valve = Valve(id="v", tail="b", head="a", differential_max=limit)
    found = notes(valve, ["off"] * 3)
    assert len(found) == broken
    assert all("by 20 bar in period 3, and by no more in 1 other" in note for note in found)


def test_a_control_valves_limits_hold_only_while_it_is_on():
    valve = ControlValve(id="v", tail="a", head="b", differential_min=2, differential_max=25)
    assert notes(valve, ["off", "forward", "off"]) == []
    least, greatest = notes(valve, ["forward"] * 3)
    assert least.endswith("least pressure differential of v, 2 bar: by 1 bar in period 1.")
    assert greatest.endswith("greatest pressure differential of v, 25 bar: by 5 bar in period 3.")
