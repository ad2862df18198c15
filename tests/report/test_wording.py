import pytest

from gascvx.report import wording


@pytest.mark.parametrize(
    ("value", "text"),
    [(14735.526, "14,735.53"), (12345678.9, "12,345,679"), (-1e-12, "0"), (None, "–")],
)
def test_numbers(value, text):
    assert wording.number(value) == text


@pytest.mark.parametrize(
    ("value", "texts"),
    [(12.8149, ["12.81", "12.81", "12.82"]), (1.1, ["1.1"] * 3), (0, ["0"] * 3)],
)
def test_an_amount_is_rounded_to_the_side_asked_for(value, texts):
    assert [wording.amount(value, side) for side in (-1, 0, 1)] == texts


def test_shares_have_one_decimal_and_a_small_one_is_not_zero():
    shares = [wording.share(fraction) for fraction in (0.88, 0.112, 0.00801, 1e-5)]
    assert shares == ["88.0 %", "11.2 %", "0.8 %", "< 0.1 %"]


def test_equal_states_form_stretches():
    assert wording.stretches("aab") == [("a", range(2)), ("b", range(2, 3))]
