import pytest

import gascvx as gx
from tests.networks import line_network


def test_a_case_keeps_the_network_as_it_was():
    network = line_network()
    case = gx.Case(network, {"well": 5, "town": -5})
    network.add_node("later", pressure=(1, 2))
    assert list(case.with_stress(2).network.nodes) == ["well", "mid", "town"]
    assert case.with_stress(2).with_stress(3).instance.largest_load == 15


def test_a_missing_flow_limit_becomes_one_that_no_schedule_passes():
    network = line_network()
    network.add_short_pipe("link", "mid", "town")
    arcs = gx.Case(network, {"well": 100, "town": -100}).instance.arcs
    # The pipe is held by its resistance, and the link by the supply and the compressor's loop.
    assert arcs.flow_max.tolist() == [1000, (80**2 / 0.01) ** 0.5, 105 + 1000]
    assert arcs.flow_min.tolist() == (-arcs.flow_max).tolist()


@pytest.mark.parametrize(
    ("add", "cause"),
    [
        (lambda n: n.add_node("mid", pressure=(1, 2)), "'mid': this id is repeated"),
        (lambda n: n.add_node("x", pressure=(2, 1)), "crossed"),
        (lambda n: n.add_node("x", pressure=50), "a pair"),
        (lambda n: n.add_valve("main", "mid", "town"), "'main': this id is repeated"),
        (lambda n: n.add_valve("x", "mid", "twon"), "did you mean 'town'"),
        (lambda n: n.add_valve("x", "mid", "mid"), "the same node"),
        (lambda n: n.add_pipe("x", "mid", "town", length=5), "a diameter"),
        (lambda n: n.add_resistor("x", "mid", "town", pressure_loss=1), "needs flow bounds"),
        (lambda n: n.add_compressor("x", "mid", "town", fuel_node="y"), "unknown node 'y'"),
    ],
)
def test_a_bad_element_is_refused_and_not_added(add, cause):
    network = line_network()
    with pytest.raises(gx.InputError, match=cause):
        add(network)
    assert network == line_network()
