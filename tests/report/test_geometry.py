import numpy as np
import pytest
from scipy.spatial.distance import pdist

from gascvx.network.case import Case
from gascvx.network.network import Network
from gascvx.report.geometry import Geometry
from gascvx.report.layout import layout


def geometry(places, links):
    network = Network()
    for node, (x, y) in enumerate(places):
        network.add_node(str(node), pressure=(40, 70), x=x, y=y)
    for arc, (tail, head) in enumerate(links):
        network.add_pipe(f"p{arc}", str(tail), str(head), resistance=0.01)
    return Geometry.of(Case(network, {"0": 10, "1": -10}))


def closest(points):
    return pdist(np.column_stack([points.real, points.imag])).min()


def test_the_files_coordinates_keep_their_shape():
    nodes = geometry([(100, 50), (300, 50), (300, 150)], [(0, 1), (1, 2)]).nodes
    assert nodes == pytest.approx([0, 1, 1 + 0.5j])


@pytest.mark.parametrize("places", [[(0, 0)] * 4, [(None, None)] * 4, [(5, 1), (0, None)] * 2])
def test_with_no_usable_coordinates_a_path_is_laid_out_straight(places):
    nodes = geometry(places, [(0, 1), (1, 2), (2, 3)]).nodes
    assert np.abs(nodes - nodes[0]) == pytest.approx([0, 1 / 3, 2 / 3, 1], abs=0.03)


@pytest.mark.parametrize("x", [9, 9.001])
def test_nodes_on_one_spot_are_parted(x):
    assert closest(geometry([(0, 0), (9, 0), (x, 0)], [(0, 1), (1, 2)]).nodes) > 0.03


def test_parallel_arcs_are_parted_whichever_way_they_are_drawn():
    assert closest(geometry([(0, 0), (1, 0)], [(0, 1), (1, 0), (0, 1)]).middle) > 0.1


def test_a_layout_parts_twins_and_unconnected_nodes():
    assert closest(layout(9, np.array([0, 0, 0, 0, 5]), np.array([1, 2, 3, 4, 6]))) > 0.5


@pytest.mark.parametrize("size", [1, 2])
def test_a_layout_needs_no_arc(size):
    points = layout(size, np.array([], int), np.array([], int))
    assert len(np.unique(points[np.isfinite(points)])) == size


def test_a_ring_too_large_for_all_pairs_comes_out_round():
    nodes = np.arange(800)
    points = layout(len(nodes), nodes, np.roll(nodes, 1))
    radii = np.abs(points - points.mean())
    assert radii.min() > 0.9 * radii.max()
