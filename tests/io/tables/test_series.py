import random

import pytest

import gascvx as gx
from gascvx.io.tables.profile import parse_profile
from gascvx.io.tables.series import parse_series


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("40\n-2.5\n1200\n", None),
        ("price\n40\n-2,5\n1.200\n", None),
        ("hour,price\n1,40\n2,-2.5\n3,1200\n", None),
        ("Day-ahead prices\n\ntime;fuel;Power\n06:00;1;40\n07:00;2;−2,5\n08:00;;1200\n", "power"),
        ("hour,fuel\n-,EUR\n1,40\n2,-2.5\n3,1200\n", "fuel"),
        ("period,hours,fuel\n1,40,7\n2,-2.5,8\n3,1200,9\n", "hours"),
        ("hour\t2026\n1\t40\n2\t-2.5\n3\t1200\n", "2026"),
        ("hour,2026\n1,40\n2,-2.5\n3,1200\n", None),
    ],
)
def test_a_series_however_it_is_saved(text, column):
    assert parse_series(text.encode(), column) == [40, -2.5, 1200]


def test_another_column_settles_the_decimal_sign():
    assert parse_series(b"fuel\tpower\n1.250\t0,5\n2.500\t1\n", "fuel") == [1250, 2500]


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("fuel,power\n400,50\n410,55\n", None, "name one of 'fuel', 'power'"),
        ("fuel, power\n400,50\n410,55\n", None, "may be the headers of two columns"),
        ("fuel,power\n400,50\n410,55\n", "feul", "did you mean 'fuel'"),
        ("400\n410\n", "fuel", "it has no header"),
        ("fuel,fuel\n400,50\n", "fuel", "2 columns named 'fuel'"),
        ("hour,fuel\n1,400\n2,\n3,410\n", "fuel", "line 3: a value is missing"),
        ("fuel\n400\nn/a\n", "fuel", "line 3: 'n/a' is not a number"),
        ("hour,kind,price\n1,a,4\n1,b,5\n2,a,6\n2,b,7\n", "price", "rows for each of a, b"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(text, column, cause):
    with pytest.raises(gx.InputError, match=cause):
        parse_series(text.encode(), column)


def table(rng):
    """A file in a random layout, and the values of its columns `well` and `plant`."""
    delimiter, point = rng.choice([(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ",")])
    count = rng.randint(2, 6)
    values = {id: [rng.randint(1, 99999) / 100 for _ in range(count)] for id in ("well", "plant")}
    clock = rng.choice(["{}", "{:02}:00", "2026-01-15 {:02}:00"])
    times = [clock.format(hour + 1) for hour in range(count)]
    texts = {
        id: [f"{value:.2f}".replace(".", point) for value in row] for id, row in values.items()
    }
    if long := rng.random() < 0.4:
        rows = [[time, id, texts[id][at]] for at, time in enumerate(times) for id in texts]
        rows = [["time", "node", "value"], *sorted(rows, key=rng.choice([len, lambda row: row[1]]))]
    else:
        rows = [["time", *texts], *zip(times, *texts.values(), strict=True)]
    order = rng.sample(range(3), 3) if rng.random() < 0.3 else range(3)
    lines = [delimiter.join(row[at] for at in order) for row in rows]
    title = rng.choice([[], ["Forecast", ""], ["# exported"]])
    return rng.choice(["\n", "\r\n"]).join([*title, *lines, ""]), values, long


def test_random_layouts_are_read_right():
    rng = random.Random(1)
    for _ in range(300):
        text, values, long = table(rng)
        assert parse_profile(text.encode(), ["well", "plant", "town"]) == values, text
        if not long:
            assert parse_series(text.encode(), "plant") == values["plant"], text


def test_damaged_files_give_numbers_or_our_own_error():
    rng = random.Random(2)
    pieces = ["", ",", ";", "\n", '"', "\t", "well", "node", "1", "-", "e9999", "\0", " ", "%", "#"]
    readers = (
        lambda data: [x for row in _rows(parse_profile(data, ["well", "plant", "1"])) for x in row],
        lambda data: parse_series(data, "plant"),
        parse_series,
    )
    for _ in range(600):
        text = table(rng)[0]
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 1, 5, 40]) :]
        for read in readers:
            try:
                numbers = read(text.encode())
            except gx.InputError:
                continue
            assert numbers, text
            assert all(abs(number) < float("inf") for number in numbers), text


def _rows(profile):
    return profile.values() if isinstance(profile, dict) else [profile]


@pytest.mark.parametrize("unit", ["psi", "barg", "kg/s", "m3/h"])
def test_another_unit_is_not_taken_for_ours(unit):
    assert parse_series(b"least [bar]\n40\n") == parse_series(b"most [1000 m3/h]\n40\n") == [40]
    with pytest.raises(gx.InputError, match=f"is in {unit}"):
        parse_series(f"limit [{unit}]\n40\n".encode())
