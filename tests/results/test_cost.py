import pytest

from gascvx.results.cost import cost_parts
from gascvx.results.result import relative_gap
from tests.results import by_hand

FUEL_COST = 500 * 2 * 0.04 * (110 * (1.2**0.228 - 1) + 100 * (1.3**0.228 - 1))


@pytest.mark.parametrize(
    ("objective", "parts"),
    [
        ("cost", {"fuel": FUEL_COST, "startup": 1000, "withdrawal": 0.5 * 2 * 7.5}),
        ("fuel", {"fuel": FUEL_COST}),
        # The potential rises by 0, 60² − 50², 65² − 50² and 0.
        ("boost", {"boost": 0.0015 * (1100 + 1725), "ramp": 0.02 * (1100 + 625 + 1725)}),
    ],
)
def test_each_objective_comes_to_the_sum_worked_out_by_hand(objective, parts):
    assert cost_parts(by_hand.instance(), by_hand.schedule(), objective) == pytest.approx(parts)


def test_the_stated_fuel_is_not_trusted():
    schedule = by_hand.schedule()
    schedule.fuel["unit"] = [0.0] * 4
    assert cost_parts(by_hand.instance(), schedule, "fuel") == pytest.approx({"fuel": FUEL_COST})


@pytest.mark.parametrize(
    ("modes", "startups"),
    [
        (["forward", "reverse", "forward", "forward"], 1),
        (["forward", "bypass", "forward", "off"], 2),
        (["off", "bypass", "off", "bypass"], 0),
    ],
)
def test_a_startup_is_going_from_not_on_to_on(modes, startups):
    schedule = by_hand.schedule()
    schedule.mode["unit"] = modes
    assert cost_parts(by_hand.instance(), schedule, "cost")["startup"] == 1000 * startups


@pytest.mark.parametrize(
    ("lower", "upper", "gap"),
    [
        (75.0, 100.0, 0.25),
        (0.0, 9e-7, 0.0),
        (100.001, 100.0, 0.0),
        (-150.0, -100.0, 0.5),
        (-1.0, 0.0, None),
        (None, 1.0, None),
        (1.0, float("inf"), None),
    ],
)
def test_the_gap(lower, upper, gap):
    assert relative_gap(lower, upper) == gap
