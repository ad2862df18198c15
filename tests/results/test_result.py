from dataclasses import replace

import cvxpy as cp
import pytest

import gascvx as gx
from tests.line import write_case


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    model = gx.build_model(gx.load(*write_case(tmp_path_factory.mktemp("line")), periods=2))
    return model, gx.solve(model)


def test_value_evaluates_variables_and_expressions_and_leaves_them_as_they_were(solved):
    model, result = solved
    assert result.value(model.flow)[1] == pytest.approx(result.schedule.flow["main"])
    assert result.value(2 * cp.sum(model.fuel)) == pytest.approx(
        2 * sum(result.schedule.fuel["station"])
    )
    assert model.flow.value is None


def test_value_says_why_it_has_none(solved):
    model, result = solved
    with pytest.raises(gx.InputError, match="stranger is not part"):
        result.value(cp.Variable(name="stranger"))
    with pytest.raises(gx.InputError, match="no values"):
        replace(result, values=None).value(model.flow)


def test_tables_have_a_row_a_period_and_a_column_an_id(solved):
    _, result = solved
    tables = result.tables()
    assert tables["pressure"].loc[2, "town"] == result.schedule.pressure["town"][1]
    assert tables["level"].shape == (2, 0)
    assert tables["cost"]["cost"].sum() == pytest.approx(result.upper_bound)
    assert tables["history"]["upper_bound"].min() == result.upper_bound


def test_a_result_shows_its_verdict(solved):
    _, result = solved
    assert "optimal" in result._repr_html_().lower()
    assert repr(result).startswith("Result(status='optimal'")
