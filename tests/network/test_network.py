import numpy as np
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


def test_ids_may_be_numbers():
    network = gx.Network()
    network.add_node(np.int64(7), pressure=(40, 70))
    network.add_node(8.0, pressure=(40, 70))
    network.add_compressor(1, 7.0, "8", fuel_node=8)
    case = gx.Case(network, {7: 5, 8.0: -5})
    assert (case.instance.nodes.ids, case.instance.arcs.ids) == (("7", "8"), ("1",))
    with pytest.raises(gx.InputError, match="'7' is given twice"):
        gx.Case(network, {7: 5, "7": -5})


def test_a_size_that_no_pipe_has_makes_a_note():
    network = gx.Network()
    for id in "ab":
        network.add_node(id, pressure=(40, 70))
    network.add_pipe("wide", "a", "b", length=30, diameter=700, roughness=0.012)
    network.add_pipe("rough", "a", "b", length=30, diameter=0.1, roughness=0.012)
    notes = " ".join(gx.Case(network, {}).notes)
    assert "diameter of wide: no pipe is 700 m wide" in notes
    assert "roughness of rough" in notes


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda _: gx.Network(None), "name"),
        (lambda _: gx.Network(gas="methane"), "gas"),
        (lambda _: gx.Network.from_dict({}), "incomplete"),
        (lambda network: network.add("pipe"), "element"),
        (lambda network: network.add_node("c", pressure="47"), "pressure"),
        (lambda network: network.add_node("c", pressure={40, 70}), "pressure"),
        (lambda network: network.add_node(None, pressure=(40, 70)), "id"),
        (lambda network: network.add_node(True, pressure=(40, 70)), "id"),
        (lambda network: network.add_pipe("p", "a", "b", length=True, diameter=1), "length"),
        (lambda network: network.add_valve("v", "a", ["b"]), "head"),
        (lambda network: network.add_compressor("c", "a", "b", ratio=1.5), "ratio"),
        (lambda network: network.add_compressor("c", "a", "b", bypass="maybe"), "bypass"),
    ],
)
def test_a_bad_argument_is_named(call, name):
    network = gx.Network()
    for id in "ab":
        network.add_node(id, pressure=(40, 70))
    with pytest.raises(gx.InputError, match=name):
        call(network)
