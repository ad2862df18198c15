"""Which nodes lie between the needed ones."""

import numpy as np
import pytest

from gascvx.problem.topology import between

# A ring 0-1-2, a path 2-3-4 from it, a twig 3-5, and a node 6 on its own.
TAIL, HEAD = np.array([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (3, 5)]).T


@pytest.mark.parametrize(
    ("needed", "kept"),
    [([0], [0, 1, 2]), ([0, 4], [0, 1, 2, 3, 4]), ([4, 5], [3, 4, 5]), ([5, 6], [5, 6]), ([], [])],
)
def test_only_branches_without_a_needed_node_are_cut_off(needed, kept):
    assert np.flatnonzero(between(TAIL, HEAD, np.isin(range(7), needed))).tolist() == kept
