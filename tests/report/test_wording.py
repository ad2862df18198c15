from dataclasses import replace

import pytest

from gascvx.report import wording
from tests.report import drawn


@pytest.mark.parametrize(
    ("value", "text"),
    [(14735.526, "14,735.5"), (12345678.9, "12,345,679"), (-1e-12, "0"), (None, "–")],
)
def test_numbers(value, text):
    assert wording.number(value) == text


@pytest.mark.parametrize(
    ("gap", "text"), [(0, "0 %"), (1e-9, "< 0.0001 %"), (1e-4, "0.01 %"), (15.0, "1,500 %")]
)
def test_a_gap_is_shown_as_0_only_where_it_is_0(gap, text):
    assert wording.percent(gap) == text


def test_periods_are_listed_as_stretches():
    assert wording.spans(wording.runs([True, True, False, True, False])) == "1–2, 4"


def test_unknown_is_never_worded_as_infeasible():
    verdict = wording.verdict(drawn.no_schedule("unknown"))
    assert verdict.title == "No schedule found"
    assert "no proof" in verdict.meaning
    assert "time limit" in verdict.meaning


def test_optimal_at_a_wide_gap_says_so():
    result = replace(drawn.three_periods(), status="optimal", options={"gap": 0.3})
    assert "within the 30 % asked for" in wording.verdict(result).meaning


def test_a_notebook_shows_the_verdict_and_keeps_markup_as_text():
    summary = drawn.three_periods(drawn.MARKUP)._repr_html_()
    assert all(words in summary for words in ("12,000", "9,000", "25 %", "were scaled"))
    assert "&lt;img" in summary
    assert "<img" not in summary
