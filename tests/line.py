"""A three-node network as GasLib files, and ways to run the command on it.

    well ─ station ─> mid ─ main ─> town

A load of 100 passes in bypass, 200 needs the compressor, and 600 cannot be served.
"""

import json
import subprocess
import sys
import time
from contextlib import contextmanager

from typer.testing import CliRunner

from gascvx.cli.app import app

FLOWS = """<flowMin unit="1000m_cube_per_hour" value="0"/>
<flowMax unit="1000m_cube_per_hour" value="1000"/>"""
GAS = """<gasTemperature unit="Celsius" value="10"/>
<calorificValue unit="MJ_per_m_cube" value="36"/>
<normDensity unit="kg_per_m_cube" value="0.8"/><molarMass unit="kg_per_kmol" value="18"/>
<pseudocriticalPressure unit="bar" value="46"/><pseudocriticalTemperature unit="K" value="190"/>"""


def _node(tag, name, low, high, more=""):
    return f"""<{tag} id="{name}" x="{low}" y="{high}"><height unit="m" value="0"/>
<pressureMin unit="bar" value="{low}"/><pressureMax unit="bar" value="{high}"/>{more}</{tag}>"""


def write_network(path, station="station"):
    nodes = (
        _node("source", "well", 40, 50, FLOWS + GAS)
        + _node("innode", "mid", 30, 70)
        + _node("sink", "town", 42, 70, FLOWS)
    )
    path.write_text(
        f"""<network><information><title>line</title></information><nodes>{nodes}</nodes>
<connections><compressorStation id="{station}" from="well" to="mid">{FLOWS}</compressorStation>
<pipe id="main" from="mid" to="town">{FLOWS}<length unit="km" value="100"/>
<diameter unit="mm" value="500"/><roughness unit="mm" value="0.01"/></pipe>
</connections></network>""",
        encoding="utf-8",
    )
    return path


def write_nomination(path, load, delivered=None):
    nodes = "".join(
        f'<node type="{kind}" id="{name}">'
        f'<flow bound="both" unit="1000m_cube_per_hour" value="{flow}"/></node>'
        for kind, name, flow in (("entry", "well", load), ("exit", "town", delivered or load))
    )
    path.write_text(f'<boundaryValue><scenario id="day">{nodes}</scenario></boundaryValue>')
    return path


def write_case(folder, load=200, station="station"):
    return write_network(folder / "line.net", station), write_nomination(folder / "day.scn", load)


def gascvx(*arguments):
    """Run the command in this process."""
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def unwrapped(text):
    """What was printed, on one line and with single spaces."""
    return " ".join(text.replace("\\\n", " ").split())


@contextmanager
def started(*arguments, module="gascvx", **options):
    """Run a command in a process of its own, which does not outlive the test."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True} | options
    with subprocess.Popen([sys.executable, "-m", module, *map(str, arguments)], **options) as run:
        try:
            yield run
        finally:
            run.kill()


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def strict_json(path):
    def refuse(word):
        raise AssertionError(f"{word} is not JSON")

    return json.loads(path.read_text(), parse_constant=refuse)
