"""The words and number formats that the terminal and the report share. It imports no library."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

DIGITS = 7  # enough to show a gap of 0.01 %
DECIMALS = 6  # what is smaller than this is a solver's noise

VERDICTS = {
    "optimal": "no schedule is better by more than the gap",
    "feasible": "the schedule is valid, but not proven to be the best",
    "infeasible": "it is proven that no schedule exists",
    "unknown": "no schedule was found, and no proof that there is none",
    "unbounded": "it is proven that the objective has no limit",
    "bound": "a proven limit on the objective, with no schedule",
}
STOPS = {
    "time_limit": "the time limit was reached",
    "interrupted": "the search was interrupted",
    "polish_failed": "the relaxation's modes gave no valid schedule",
    "solver_failed": "a solver failed",
}
_PARTS = {"startup": "start-ups", "withdrawal": "withdrawals", "power": "electricity"}


def part_name(part: str) -> str:
    """What people call a key of `cost_parts`."""
    return _PARTS.get(part, part)


def visible_parts(parts: dict[str, float]) -> dict[str, float]:
    """The parts of a cost, without those that are a solver's noise beside the largest."""
    noise = max(0.5 * 10**-DECIMALS, 1e-8 * max(map(abs, parts.values()), default=0.0))
    return {part: cost for part, cost in parts.items() if abs(cost) > noise}


def figure(value: float | None, *, side: int = 0, grouped: bool = False) -> str:
    """Seven digits with no exponent. `side` −1 rounds down and +1 up, so a bound stays true."""
    if value is None or not math.isfinite(value):
        return "none"
    rounding = (ROUND_FLOOR, ROUND_HALF_EVEN, ROUND_CEILING)[side + 1]
    quiet = Decimal(repr(round(float(value), DECIMALS) + 0.0))
    digits = Context(prec=max(DIGITS, quiet.adjusted() + 1), rounding=rounding)
    shown = quiet.normalize(digits)
    return f"{shown:.{DIGITS - 1}e}" if abs(shown) >= 1e15 else f"{shown:{',' * grouped}f}"


def signed(value: float | None, *, side: int = 0, grouped: bool = False) -> str:
    """A change, with a plus sign where it is above 0."""
    text = figure(value, side=side, grouped=grouped)
    return text if text in ("0", "none") or text.startswith("-") else f"+{text}"


def percent(fraction: float | None) -> str:
    """Three digits, which suits a gap."""
    if fraction is None or not math.isfinite(fraction):
        return "unknown"
    if 0 < abs(fraction) < 1e-6:
        return "< 0.0001 %"
    return f"{100 * fraction + 0.0:{'.3g' if abs(fraction) < 1 else '.0f'}} %"


def count(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"
