"""GasLib files give the same case however they are saved or drawn."""

import re
import unicodedata

import numpy as np
import pytest
from pytest import approx

import gascvx as gx
from gascvx.io.loading import list_nominations, parse_nomination, read_network
from tests import networks as xml


def by_id(case):
    """Every number of the instance, under a key that does not depend on the order."""
    instance, found = case.instance, {}
    nodes, arcs = np.array(instance.nodes.ids), np.array(instance.arcs.ids)
    positions = {"tail": nodes, "head": nodes, "fuel_node": nodes}
    for arrays, ids in (
        (instance.nodes, nodes),
        (instance.arcs, arcs),
        (instance.passive, arcs[instance.passive.arc]),
        (instance.active, arcs[instance.active.arc]),
        (instance.compressors, arcs[instance.compressor_arcs]),
    ):
        for name, values in vars(arrays).items():
            if name not in ("ids", "arc", "active"):
                values = positions[name][values] if name in positions else np.ravel(values)
                found |= {(id, name): v for id, v in zip(ids, values.tolist(), strict=True)}
    return found


def converted(old, new, convert):
    def edit(text):
        unit = f' unit="{new}"' if new else ""
        pattern = rf'(<(?!pressureDiff)[^<]*)value="([^"]*)" unit="{old}"'
        return re.sub(pattern, lambda m: f'{m[1]}value="{convert(float(m[2]))!r}"{unit}', text)

    return edit


def declared(name, codec=None):
    return lambda text: text.replace("UTF-8", name).encode(codec or name)


def shuffled(text):
    def backwards(match):
        elements = [m[0] for m in re.finditer(r"(?s)<(\w+) .*?</\1>", match[2])]
        return match[1] + "\n".join(elements[::-1]) + match[3]

    return re.sub(r"(?s)(<framework:\w+>|<scenario.*?>)(.*?)(</fram|</scen)", backwards, text)


SAVED = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": declared("UTF-16"),
    "utf-16 with no mark": declared("UTF-16", "utf-16-be"),
    "utf-16 that claims utf-8": lambda text: text.encode("utf-16"),
    "latin-1": declared("ISO-8859-1"),
    "latin-1 that claims utf-8": lambda text: text.encode("latin-1"),
    "character references": lambda text: text.encode("ascii", "xmlcharrefreplace"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "blank lines first": lambda text: "\n\n" + text,
    "no namespaces": lambda text: re.sub(r'xmlns\S*"|framework:', "", text),
    "other prefixes": lambda text: re.sub(
        r"<(/?)(?:framework:)?(\w)", r"<\1g:\2", text.replace("xmlns=", "xmlns:g=")
    ),
    "prefixed attributes": lambda text: text.replace(" unit=", " framework:unit="),
    "another order": shuffled,
    "cm": converted("km", "cm", lambda km: km * 1e5),
    "meter": converted("mm", "meter", lambda mm: mm / 1000),
    "no length unit": converted("km", None, lambda km: km * 1000),
    "barg": converted("bar", "barg", lambda bar: bar - 1.01325),
    "no pressure unit": converted("bar", None, lambda bar: bar - 1.01325),
    "Pa": converted("bar", "Pa", lambda bar: bar * 1e5),
    "m³/s": converted(xml.FLOW, "m_cube_per_s", lambda flow: flow / 3.6),
    "m³/h": converted(xml.FLOW, "m_cube_per_hour", lambda flow: flow * 1000),
    "no flow unit": converted(xml.FLOW, None, float),
    "Fahrenheit": converted("Celsius", "Fahrenheit", lambda celsius: celsius * 1.8 + 32),
    "no temperature unit": converted("Celsius", None, lambda celsius: celsius + 273.15),
}


def rewrite(path, edit):
    content = edit(path.read_text(encoding="utf-8"))
    path.write_bytes(content if isinstance(content, bytes) else content.encode())


@pytest.mark.parametrize("way", SAVED)
def test_the_same_case_however_it_is_saved(tmp_path, way):
    files = xml.write_everything(tmp_path)
    plain = gx.load(*files)
    for file in files:
        rewrite(file, SAVED[way])
    case = gx.load(*files)
    assert case.checksums["network"] != plain.checksums["network"]
    assert by_id(case) == {
        key: approx(value, rel=1e-12) if isinstance(value, float) else value
        for key, value in by_id(plain).items()
    }


def test_the_same_cost_with_pipes_drawn_backwards_and_in_another_order(tmp_path):
    net, scn = xml.write_everything(tmp_path)
    plain = gx.solve(gx.load(net, scn), objective="fuel")
    turn = r'(<(?:pipe|shortPipe|resistor|valve) id="\w+") from=("[^"]*") to=("[^"]*")'
    rewrite(net, lambda text: shuffled(re.sub(turn, r"\1 from=\3 to=\2", text)))
    case = gx.load(net, scn)
    turned = gx.solve(case, objective="fuel")
    assert case.network.arcs["north"].tail == "b"
    assert plain.status == turned.status == "optimal"
    assert turned.upper_bound == approx(plain.upper_bound, rel=2e-4)
    assert plain.upper_bound > 1


def test_an_accent_is_found_however_it_is_composed(tmp_path):
    net, scn = xml.write_everything(tmp_path)
    rewrite(scn, lambda text: unicodedata.normalize("NFD", text))
    assert gx.load(net, scn).nomination.loads["Zürich Nord"] == (-200, -200)


@pytest.mark.parametrize(("flag", "bypass"), [("0", 0), ("false", 0), ("1", 1), ("true", 1)])
def test_the_internal_bypass(tmp_path, flag, bypass):
    net, scn = xml.write_line(tmp_path)
    rewrite(net, lambda text: text.replace('to="mid"', f'to="mid" internalBypassRequired="{flag}"'))
    assert gx.load(net, scn).instance.active.can_bypass == [bypass]


@pytest.fixture
def town(tmp_path):
    """The line, whose well supplies what is asked, with the town's nomination as given."""

    def load(content):
        net, scn = xml.write_line(tmp_path)
        node = f'<node type="exit" id="town">{content}</node>'
        scn.write_text(xml.nomination_xml({"well": (0, 500)}, node))
        return gx.load(net, scn)

    return load


@pytest.mark.parametrize(
    ("content", "load", "note"),
    [
        ('<flow bound="both" value="100"/>', (-100, -100), "Flows with no unit"),
        ('<power bound="both" value="1000" unit="MW"/>', (-100, -100), "36 MJ/m³"),
        ('<power bound="both" value="1e6"/>', (-100, -100), "Power is converted"),
        ('<power bound="both" value="1e9" unit="W"/>', (-100, -100), "Power is converted"),
        ('<power bound="both" value="1e12" unit="mW"/>', (-100, -100), "Power is converted"),
        ('<flow bound="upper" value="9"/><flow bound="lower" value="4"/>', (-9, -4), "no unit"),
        ('<flow bound="upper" value="9"/><flow bound="lower" value="-4"/>', (-9, 4), "negative"),
        ("", (-10_000, 0), "from their flowMin to their flowMax: town"),
    ],
)
def test_loads(town, content, load, note):
    case = town(content)
    assert case.nomination.loads.get("town") == approx(load)
    assert note in " ".join(case.notes)


def test_a_nomination_cuts_pressure_bounds_and_never_widens_them(town):
    def bounds(content):
        nodes = town(content).instance.nodes
        return nodes.pressure_min[2], nodes.pressure_max[2]

    lower, upper = '<pressure bound="lower" value="{}"/>', '<pressure bound="upper" value="{}"/>'
    assert bounds(lower.format(60) + upper.format(99)) == approx((61.01325, 80))
    assert bounds(lower.format(1) + upper.format(70)) == approx((55, 71.01325))
    assert bounds('<pressure bound="both" value="60" unit="bar"/>') == (60, 60)
    assert bounds('<contractPressureMax value="66" unit="bar"/>') == (55, 66)


def test_one_pressure_in_two_units_is_not_crossed(tmp_path, town):
    gauge, absolute = 63.1, 64.11325
    assert gauge + 1.01325 > absolute
    nodes = [xml.source("s", high=absolute, pressureMin=(gauge, "barg")), xml.sink("t")]
    net, _ = xml.write_gaslib(tmp_path, nodes, [xml.pipe("p", "s", "t")], {})
    assert read_network(net).nodes["s"].pressure_min == approx(absolute)
    lower = f'<pressure bound="lower" value="{gauge}"/>'
    case = town(f'{lower}<pressure bound="upper" value="{absolute}" unit="bar"/>')
    assert case.instance.nodes.pressure_min[2] == approx(absolute)


def test_what_is_not_enforced_is_named(tmp_path):
    nodes = [xml.source("s", flowMax=(5, xml.FLOW)), xml.innode("m"), xml.sink("t")]
    arcs = [
        xml.compressor("lossy", "s", "m", pressureLossIn=(1, "bar"), colour=("red", None)),
        xml.control_valve("tight", "m", "t", pressureDifferentialMax=(9, "bar")),
    ]
    notes = " ".join(gx.load(*xml.write_gaslib(tmp_path, nodes, arcs, {"s": 9, "t": -9})).notes)
    for words in (
        "losses are not modelled: lossy",
        "differentials are not enforced: tight",
        "machine diagrams",
        "outside them at s.",
        "colour in <compressorStation>",
    ):
        assert words in notes


@pytest.mark.parametrize(
    ("name", "nodes", "nominations"),
    [
        *[(size, size, 1) for size in (11, 24, 40, 135, 2607, 4197)],
        *[(39, 39, 10), (134, 134, 3 + 1234), (582, 582, 22), ("Integration", 11, 1)],
    ],
)
def test_every_published_nomination_loads_and_balances(data, name, nodes, nominations):
    folder = data / "gaslib" / f"GasLib-{name}"
    network, found = read_network(folder), list_nominations(folder)
    assert (len(network.nodes), len(found)) == (nodes, nominations)
    for file, content in found:
        load = gx.Case(network, parse_nomination(file, content, network)).instance.nodes.load
        assert load.max() > 0
        assert load.sum() == approx(0, abs=1e-12 * np.abs(load).sum())


@pytest.mark.parametrize(
    ("flag", "spare", "note"),
    [("", (2, 60), "from their flowMin"), (' defaultPowerAndFlowZero="true"', None, "a load of 0")],
)
def test_an_unnamed_source_takes_its_range_unless_the_scenario_says_0(tmp_path, flag, spare, note):
    limits = {"flowMin": (2, xml.FLOW), "flowMax": (60, xml.FLOW)}
    nodes = [xml.source("s"), xml.source("spare", **limits), xml.sink("t")]
    arcs = [xml.pipe("a", "s", "t"), xml.pipe("b", "spare", "t")]
    net, scn = xml.write_gaslib(tmp_path, nodes, arcs, {"s": (0, 50), "t": -40})
    scn.write_text(scn.read_text().replace('id="test"', f'id="test"{flag}'))
    case = gx.load(net, scn)
    assert case.nomination.loads.get("spare") == spare
    assert note in " ".join(case.notes)


def test_an_innode_replaces_the_bounds_and_leaves_the_caps_and_the_resistance(tmp_path):
    def load(extra):
        nodes = [xml.source("s"), xml.innode("m"), xml.sink("t")]
        arcs = [xml.pipe("a", "s", "m"), xml.pipe("b", "m", "t", pressureMax=(85, "bar"))]
        return gx.load(*xml.write_gaslib(tmp_path, nodes, arcs, {"s": 9, "t": -9}, extra=extra))

    lower, upper = (
        f'<pressure bound="{end}" value="{{}}" unit="bar"/>' for end in ("lower", "upper")
    )
    wide = load(f'<innode id="m">{lower.format(20)}{upper.format(90)}</innode>').instance
    assert (wide.nodes.pressure_min[1], wide.nodes.pressure_max[1]) == (20, 85)
    assert wide.passive.resistance.tolist() == load("").instance.passive.resistance.tolist()
    with pytest.raises(gx.InputError, match=r"tiny\.scn: node 'm'.*crossed"):
        load(f'<innode id="m">{lower.format(75)}</innode>')
