"""Small networks for everybody's tests: as GasLib files, or built in Python.

    net, scn = write_gaslib(
        tmp_path,
        [source("s", 40, 70), sink("t", 30, 70)],
        [pipe("p", "s", "t", km=80)],
        {"s": 100, "t": -100},
    )

Pressures are in bar, flows in 1000 m³/h. Extra keywords become child elements: `(value, unit)`.
"""

from xml.sax.saxutils import quoteattr

from gascvx import Network

FLOW = "1000m_cube_per_hour"
GAS = {
    "gasTemperature": (10, "Celsius"),
    "calorificValue": (36, "MJ_per_m_cube"),
    "normDensity": (0.8, "kg_per_m_cube"),
    "molarMass": (18, "kg_per_kmol"),
    "pseudocriticalPressure": (46, "bar"),
    "pseudocriticalTemperature": (190, "K"),
}


def element(tag, attributes, children):
    """A child of None is left out, and so is a unit of None."""
    lines = [f"<{tag}{''.join(f' {k}={quoteattr(str(v))}' for k, v in attributes.items())}>"]
    for name, child in children.items():
        if child is not None:
            value, unit = child
            lines.append(f'  <{name} value="{value}"' + (f' unit="{unit}"/>' if unit else "/>"))
    return "\n".join([*lines, f"</{tag}>"])


def _node(tag, id, low, high, height=0, x=0, y=0, **more):
    bounds = {"pressureMin": (low, "bar"), "pressureMax": (high, "bar")}
    return element(tag, {"id": id, "x": x, "y": y}, {"height": (height, "m")} | bounds | more)


def _flows(low, high):
    return {"flowMin": (low, FLOW), "flowMax": (high, FLOW)}


def source(id, low=40, high=70, **more):
    return _node("source", id, low, high, **(_flows(0, 10_000) | GAS | more))


def sink(id, low=40, high=70, **more):
    return _node("sink", id, low, high, **(_flows(0, 10_000) | more))


def innode(id, low=40, high=70, **more):
    return _node("innode", id, low, high, **more)


def arc(tag, id, tail, head, flow=(-1000, 1000), attributes=None, **more):
    ends = {"id": id, "from": tail, "to": head}
    return element(tag, ends | (attributes or {}), _flows(*flow) | more)


def pipe(id, tail, head, km=50, mm=600, **more):
    sizes = {"length": (km, "km"), "diameter": (mm, "mm"), "roughness": (0.05, "mm")}
    return arc("pipe", id, tail, head, **(sizes | more))


def short_pipe(id, tail, head, **more):
    return arc("shortPipe", id, tail, head, **more)


def resistor(id, tail, head, **more):
    return arc("resistor", id, tail, head, **more)


def compressor(id, tail, head, **more):
    return arc("compressorStation", id, tail, head, **more)


def control_valve(id, tail, head, **more):
    return arc("controlValve", id, tail, head, **more)


def valve(id, tail, head, **more):
    return arc("valve", id, tail, head, **more)


def network_xml(nodes, arcs):
    return "\n".join(
        [
            '<?xml version="1.0" encoding="UTF-8"?>',
            '<network xmlns="http://gaslib.zib.de/Gas"',
            '         xmlns:framework="http://gaslib.zib.de/Framework">',
            *["<framework:nodes>", *nodes, "</framework:nodes>"],
            *["<framework:connections>", *arcs, "</framework:connections>"],
            "</network>\n",
        ]
    )


def nomination_xml(loads, extra=""):
    """Loads are positive at entries; a pair is a range. `extra` is more XML in the scenario."""
    nodes = []
    for id, load in loads.items():
        ends = load if isinstance(load, tuple) else (load,)
        kind = "entry" if max(ends) > 0 else "exit"
        sides = ["lower", "upper"] if len(ends) == 2 else ["both"]
        flows = "".join(
            f'<flow bound="{side}" value="{size}" unit="{FLOW}"/>'
            for side, size in zip(sides, sorted(map(abs, ends)), strict=True)
        )
        nodes.append(f'<node type="{kind}" id={quoteattr(id)}>{flows}</node>')
    return "\n".join(
        [
            '<?xml version="1.0" encoding="UTF-8"?>',
            '<boundaryValue xmlns="http://gaslib.zib.de/Gas">',
            *['<scenario id="test">', *nodes, extra, "</scenario>"],
            "</boundaryValue>\n",
        ]
    )


def write_gaslib(folder, nodes, arcs, loads, *, name="tiny", extra=""):
    """Write NAME.net and NAME.scn, and return their paths."""
    net, scn = folder / f"{name}.net", folder / f"{name}.scn"
    net.write_text(network_xml(nodes, arcs), encoding="utf-8")
    scn.write_text(nomination_xml(loads, extra), encoding="utf-8")
    return net, scn


def write_line(folder, load=100):
    """well → compressor → mid → pipe → town. The compressor must run: the town wants 55 bar."""
    nodes = [source("well", 40, 50), innode("mid", 40, 80, x=1), sink("town", 55, 80, x=2)]
    arcs = [compressor("station", "well", "mid"), pipe("main", "mid", "town")]
    return write_gaslib(folder, nodes, arcs, {"well": load, "town": -load}, name="line")


def write_everything(folder):
    """Every kind of node and arc, a loop, a hill, and ids with a space and an accent."""
    nodes = [
        source("well", 40, 50),
        innode("a", 40, 80, x=1),
        innode("b", 40, 80, x=2, y=1, height=300),
        innode("c", 40, 80, x=3),
        innode("d", 30, 80, x=4),
        sink("Zürich Nord", 55, 80, x=3, y=-1),
        sink("plant", 10, 30, x=5),
    ]
    limits = {"pressureInMin": (35, "bar"), "pressureOutMax": (75, "bar")}
    arcs = [
        compressor("station", "well", "a", attributes={"fuelGasVertex": "a"}, **limits),
        pipe("north", "a", "b", km=40, pressureMax=(78, "bar")),
        valve("gate", "b", "c", pressureDifferentialMax=(20, "bar")),
        pipe("south", "a", "c", km=70, mm=500),
        short_pipe("spur", "c", "Zürich Nord"),
        resistor("meter", "c", "d", dragFactor=(12, None), diameter=(400, "mm")),
        control_valve("letdown", "d", "plant", attributes={"internalBypassRequired": 0}),
    ]
    loads = {"well": 300, "Zürich Nord": -200, "plant": -100}
    return write_gaslib(folder, nodes, arcs, loads, name="everything")


def line_network():
    """Like `write_line`, in Python, with a pipe of resistance 0.01."""
    network = Network("line")
    network.add_node("well", pressure=(40, 50))
    network.add_node("mid", pressure=(40, 80))
    network.add_node("town", pressure=(55, 80))
    network.add_compressor("station", "well", "mid", flow=(-1000, 1000))
    network.add_pipe("main", "mid", "town", resistance=0.01)
    return network


# The same line as a matgas file, with one arc of every other kind and every kind of load.
MATGAS = """function mgc = line
mgc.gas_specific_gravity = 0.6;
mgc.temperature = 288.15;  % K
mgc.units = 'si';
mgc.sound_speed = 350;
mgc.is_per_unit = 0;

% id p_min p_max p_nominal junction_type status pipeline_name edi_id lat lon
mgc.junction = [
1 4000000 5000000 4000000 0 1 'the line' 1 50.0 7.0
2 4000000 8000000 4000000 0 1 'the line' 2 50.1 7.1
3 5500000 8000000 5500000 0 1 'the line' 3 50.2 7.2
4 4000000 8000000 4000000 0 1 'the line' 4 50.3 7.3
5 1000000 3000000 1000000 0 1 'the line' 5 50.4 7.4
];

% id fr_junction to_junction diameter length friction_factor p_min p_max status
mgc.pipe = [
11 2 3 0.6 50000 0.01 101325 7500000 1
];

mgc.compressor = [
12 1 2 1.1 1.7 1e100 -100 200 3500000 8000000 101325 7800000 1 10 0
];

mgc.short_pipe = [
13 3 4 1 0
];

mgc.resistor = [
14 3 4 12 0.4 1 1
];

mgc.regulator = [
15 4 5 0.2 0.9 -50 50 1
];

mgc.valve = [
16 2 4 1
];

mgc.receipt = [
1 1 10 90 40 1 1
];

mgc.delivery = [
1 3 0 99 20 0 1
2 3 0 99 10 0 1
];

mgc.transfer = [
1 5 -2 5 0 1 1
];
end
"""
