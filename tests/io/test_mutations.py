"""Whatever is done to a file, a reader gives a usable case or an `InputError`."""

import random
import re
import zipfile

import numpy as np
import pytest

import gascvx as gx
from tests.networks import MATGAS, write_everything

ROUNDS = 300
STUDY = """base = "paper"
periods = 3
hours = 0.5
profile = [1, 2.5, 0.5]
make_up = 0.1
[source_stores]
size = 2
[compressors]
ratio = [1.05, 1.8]
keep_own = ["ratio"]
[compressors.station]
kappa = 0.3
bypass = "internal"
[[stores]]
id = "cavern"
node = "c"
size = 900
initial = 450
injection_rate = 60
withdrawal_rate = 80
"""
CSV = "Winter;;\n\nhour;Zürich Nord;plant\n1;0,8;1\n2;1,25;0,5\n3;1;2\n"
WORDS = b"""0 -1 1e308 -1e308 1e-320 1e14 1e999 NaN inf true [] {} [[1]] "" ' " ; , . % < > & = ...
    \xff \x00 \xc2\xb2 \xef\xbb\xbf 99999999999999999999999""".split()


def mutated(data, chance):
    for _ in range(chance.randint(1, 3)):
        words = list(re.finditer(rb"[\w.]+", data))
        if not words:
            break
        start, end = chance.choice(words).span()
        lines = data.splitlines(keepends=True)
        line = chance.randrange(len(lines))
        numbers = [word for word in words if word[0][:1].isdigit()] or words
        left, right = chance.choice(numbers).span()
        data = chance.choice(
            [
                data[:start],
                data[:start] + data[end:],
                data[:start] + chance.randbytes(1) + data[start + 1 :],
                data[:start] + chance.choice(words)[0] + data[end:],
                data[:start] + chance.choice(WORDS) + data[end:],
                *[data[:left] + chance.choice(WORDS[:6]) + data[right:]] * 3,
                b"".join(lines[:line] + lines[line + 1 :]),
                b"".join(lines[: line + 1] + lines[line:]),
            ]
        )
    return data


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("suffix", [".net", ".scn", ".m", ".toml", ".csv", ".zip"])
def test_a_mutated_file(tmp_path, suffix):
    net, scn = write_everything(tmp_path)
    path = net.with_suffix(suffix)
    for kind, text in {".m": MATGAS, ".toml": STUDY, ".csv": CSV}.items():
        net.with_suffix(kind).write_text(text, encoding="utf-8")
    with zipfile.ZipFile(net.with_suffix(".zip"), "w") as archive:
        for file in (net, scn):
            archive.writestr(zipfile.ZipInfo(file.name), file.read_bytes(), zipfile.ZIP_DEFLATED)
    inputs = [path] if suffix in (".m", ".zip") else [net, scn]
    study = {".toml": path, ".csv": {"periods": 3, "profile": path}}.get(suffix)
    original, chance, refused = path.read_bytes(), random.Random(suffix), 0
    for _ in range(ROUNDS):
        path.write_bytes(mutated(original, chance))
        try:
            instance = gx.load(*inputs, study=study, balance=True).instance
        except gx.InputError:
            refused += 1
            continue
        nodes, arcs = instance.nodes, instance.arcs
        for low, high in [
            (nodes.pressure_min, nodes.pressure_max),
            (nodes.supply_min, nodes.supply_max),
            (arcs.flow_min, arcs.flow_max),
            (0, instance.passive.resistance),
        ]:
            assert np.all(np.isfinite(high - low) & (low <= high))
    assert 0 < refused < ROUNDS
