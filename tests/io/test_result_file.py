import json
from pathlib import Path

import numpy as np
import pytest

import gascvx as gx
from gascvx.results.conflict import Conflict, Limit
from gascvx.results.result import Progress
from gascvx.results.verifier import verify
from tests.line import strict_json

# Written by release 0.1.0. Never regenerate it: it stands for the files that users have.
FORMAT_1 = Path(__file__).with_name("format_1.json")


def test_a_file_in_format_1_still_opens():
    result = gx.load_result(FORMAT_1)
    assert (result.status, result.objective, result.gap <= 1e-4) == ("optimal", "cost", True)
    assert verify(result.case.instance, result.schedule) == []
    assert sum(result.cost_parts.values()) == pytest.approx(result.upper_bound)
    assert result.case.instance.stores.ids == ("well",)


def test_a_file_of_the_first_release_is_saved_again_with_all_that_it_held(tmp_path):
    path = FORMAT_1.with_name("format_1_example.json")
    old, result = json.loads(path.read_text()), gx.load_result(path)
    assert verify(result.case.instance, result.schedule) == []
    assert sum(result.cost_parts.values()) == pytest.approx(old["upper_bound"])
    assert (result.sense, result.marginal_price, result.schedule.shortage) == (1, {}, {})
    result.save(tmp_path / "r.json")
    new = strict_json(tmp_path / "r.json")
    assert old.pop("schedule").items() <= new["schedule"].items()
    assert all(new[key] == old[key] for key in old.keys() - {"case", "gascvx"})


def test_a_result_loads_back_whole(tmp_path):
    result = gx.load_result(FORMAT_1)
    limit = Limit("town", "pressure_min", 42.0, None, 0.5)
    result.conflict = Conflict("Too low.", (limit,), (limit,), 1.0, None)
    result.model_size = {"rows": 3}
    result.marginal_price = {"town": [1.5, None]}
    result.save(tmp_path / "r.json")
    again = gx.load_result(tmp_path / "r.json")
    assert again.case.to_dict() == result.case.to_dict()
    assert vars(again) | {"case": None} == vars(result) | {"case": None}


def test_the_file_is_strict_json_with_the_documented_keys(tmp_path):
    result = gx.load_result(FORMAT_1)
    result.lower_bound = -np.inf
    result.history = [Progress(np.float32(1), "start", np.nan, np.inf)]
    result.model_size = {"rows": np.int64(3)}
    result.save(tmp_path / "r.json")
    saved = strict_json(tmp_path / "r.json")
    assert (saved["format"], saved["lower_bound"], saved["gap"]) == (1, None, None)
    assert saved["history"] == [
        {"seconds": 1, "stage": "start", "lower_bound": None, "upper_bound": None}
    ]
    assert " ".join(saved["schedule"]) == (
        "pressure supply flow mode fuel injection withdrawal level "
        "shortage line_pack configuration machines"
    )
    assert saved["loads"]["well"] == [200, 200]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"format": 2}, "newer gascvx"),
        ({"format": "1"}, "not a gascvx result"),
        ({"status": "great"}, "status"),
        ({"lower_bound": float("nan")}, "lower_bound"),
        ({"seconds": {}}, "seconds"),
        ({"schedule": {"flow": {}}}, "pressure is not given"),
        ({"marginal_price": {"town": [1.0]}}, "marginal_price"),
        ({"sense": 0}, "sense"),
        ({"case": {}}, "case"),
    ],
)
def test_a_damaged_or_newer_file_names_the_cause(tmp_path, changes, cause):
    path = tmp_path / "r.json"
    path.write_text(json.dumps(json.loads(FORMAT_1.read_text()) | changes))
    with pytest.raises(gx.InputError, match=rf"r\.json.*{cause}"):
        gx.load_result(path)


@pytest.mark.parametrize("content", [b"", b"[]", b"\xff\xfe\x00", b"[" * 10**5, b'{"format": 1'])
def test_what_is_no_result_file_is_bad_input(tmp_path, content):
    (tmp_path / "r.json").write_bytes(content)
    with pytest.raises(gx.InputError, match=r"r\.json"):
        gx.load_result(tmp_path / "r.json")


def places(content):
    keys = content if isinstance(content, dict) else range(len(content))
    for key in keys:
        yield content, key
        if isinstance(content[key], dict | list):
            yield from places(content[key])


def test_any_one_wrong_value_gives_a_result_or_our_own_error(tmp_path):
    content, random = json.loads(FORMAT_1.read_text()), np.random.default_rng(0)
    wrong, refused = [None, "x", -1, 1e400, 10**400, [], {}, [[1]], True], 0
    for parent, key in list(places(content)):
        right, parent[key] = parent[key], wrong[random.integers(len(wrong))]
        (tmp_path / "r.json").write_text(json.dumps(content))
        parent[key] = right
        try:
            gx.load_result(tmp_path / "r.json")
        except gx.InputError:
            refused += 1
    assert refused > 50


@pytest.mark.parametrize(
    ("text", "kind"), [("periods = 2\n", "a study"), ("<!doctype html>\n<html>", "a web page")]
)
def test_another_kind_of_file_is_named(tmp_path, text, kind):
    (path := tmp_path / "wrong").write_text(text)
    with pytest.raises(gx.InputError, match=f"this is not a result, but {kind}"):
        gx.load_result(path)
