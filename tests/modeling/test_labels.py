import cvxpy as cp
import numpy as np
import pytest

from gascvx import InputError, Model
from gascvx.modeling.checking import evaluate
from gascvx.modeling.conic import compile_conic
from gascvx.modeling.labels import labelled
from gascvx.modeling.lowering import lower

IDS = ["CS1", "CS2", "valve"]
TABLE = np.arange(12.0).reshape(3, 4)


@pytest.fixture(params=["variable", "expression"])
def array(request):
    model = Model()
    x = model.variable((3, 4), name="flow", ids=IDS)
    return model, x if request.param == "variable" else labelled(2 * x - x, IDS, "flow")


@pytest.mark.parametrize(
    ("key", "plain"),
    [
        ("CS2", 1),
        (("valve", -1), (2, -1)),
        ((["valve", "CS1"], slice(1, 3)), ([2, 0], slice(1, 3))),
        (np.array(["CS2", "CS1"]), [1, 0]),
        (["CS2", 0], [1, 0]),
        ((slice(None), 2), (slice(None), 2)),
        (TABLE > 5, TABLE > 5),
    ],
)
def test_ids_pick_what_numbers_pick(array, key, plain):
    _, flow = array
    assert np.array_equal(evaluate(flow[key], {flow.variables()[0].id: TABLE}), TABLE[plain])


def test_a_period_keeps_its_ids_and_both_compilers_take_them(array):
    model, flow = array
    model.add(flow[:, 1]["CS2"] == 7, flow <= 9, flow >= 0)
    model.minimize(cp.sum(flow))
    assert lower(model).rows.matrix[[0]].indices.tolist() == [4]
    assert compile_conic(model, {}).linear.constant == 7
    assert len(list(flow)) == 3


@pytest.mark.parametrize(
    ("key", "cause"),
    [
        ("cs_2", "flow has no id 'cs_2'; the nearest is 'CS2'"),
        (["CS1", "vale"], "nearest is 'valve'"),
        (("CS1", "CS2"), "rows only"),
        (slice("CS1", "CS2"), "not a range"),
    ],
)
def test_a_wrong_key_is_named(array, key, cause):
    with pytest.raises(InputError, match=cause):
        array[1][key]


def test_an_array_may_have_no_rows():
    empty = Model().variable((0, 4), ids=[])
    with pytest.raises(InputError, match="no rows"):
        labelled(empty + empty, [])["CS1"]


@pytest.mark.parametrize("ids", ["ab", ["a"], ["a", "a"], [1, 2], 2])
def test_bad_ids_are_refused(ids):
    with pytest.raises(InputError, match="ids"):
        Model().variable(2, ids=ids)
