"""The names that GasLib's schemas allow, so that a misspelt one is never passed over."""

from collections.abc import Iterator
from difflib import get_close_matches

from gascvx.errors import InputError
from gascvx.io.gaslib.xml_tree import Element
from gascvx.network.validation import listing

_GAS = """gasTemperature calorificValue normDensity molarMass pseudocriticalPressure
    pseudocriticalTemperature coefficient-A-heatCapacity coefficient-B-heatCapacity
    coefficient-C-heatCapacity"""
GAS_TAGS = frozenset(_GAS.split())

_NODE = """@id @alias @x @y @geoGKRight @geoGKUp @geoWGS84Long @geoWGS84Lat
    height pressureMin pressureMax flowMin flowMax"""
_ARC = "@id @alias @from @to flowMin flowMax operatingVolumeFlowMin operatingVolumeFlowMax"
_STATION = f"""{_ARC} @internalBypassRequired pressureInMin pressureOutMax dragFactorIn diameterIn
    pressureLossIn dragFactorOut diameterOut pressureLossOut"""
_NAMES = {
    "source": f"{_NODE} {_GAS}",
    "sink": _NODE,
    "innode": _NODE,
    "pipe": f"{_ARC} length diameter roughness pressureMax heatTransferCoefficient speedLimit path",
    "shortPipe": _ARC,
    "resistor": f"{_ARC} pressureLoss dragFactor diameter",
    "valve": f"{_ARC} pressureDifferentialMax",
    "controlValve": f"""{_STATION} @gasPreheaterExisting pressureDifferentialMin
        pressureDifferentialMax pressureSet increasedOutputTemperature""",
    "compressorStation": f"{_STATION} @fuelGasVertex @gasCoolerExisting cooledOutputTemperature",
    "node": f"""@id @type pressure contractPressureMin contractPressureMax flow power
        activeContract {_GAS}""",
    "scenario": """@id @defaultPowerAndFlowZero meta scenarioProbability temperatureMin
        temperatureMax contractDate dataDate usesInterruptibleCap reducedMunicipalUtility node
        innode pipe controlValve compressorStation""",
}
_ALLOWED = {tag: frozenset(names.split()) for tag, names in _NAMES.items()}
_MOST_STRAYS = 200
_ANYWHERE = frozenset().union(*_ALLOWED.values())


class Strays:
    """Names outside the schema. One that looks like a slip is refused; the rest make a note."""

    def __init__(self) -> None:
        self._found: dict[tuple[str, str], None] = {}

    def check(self, element: Element, as_tag: str | None = None) -> None:
        """Look at one element's attributes and children."""
        allowed = _ALLOWED[as_tag or element.tag]
        names = [f"@{name}" for name in element.attributes] + [c.tag for c in element.children]
        for name in names:
            if name in allowed or (element.tag, name) in self._found:
                continue
            if name not in _ANYWHERE:
                _refuse_slip(element, name, allowed)
            self._found[element.tag, name] = None
            if len(self._found) > _MOST_STRAYS:
                raise InputError(f"{element.label}: over {_MOST_STRAYS} names are not GasLib's")

    def notes(self) -> Iterator[str]:
        """One sentence, if there were any."""
        if self._found:
            names = (f"{name.lstrip('@')} in <{tag}>" for tag, name in self._found)
            yield f"Not in GasLib's schema, and ignored: {listing(names, 10)}."


def _refuse_slip(element: Element, name: str, allowed: frozenset[str]) -> None:
    folded = {known.lower(): known for known in allowed if known.count("@") == name.count("@")}
    for near in get_close_matches(name[:100].lower(), folded, n=1, cutoff=0.82):
        kind = "attribute" if name[0] == "@" else "element"
        raise InputError(
            f"{element.label}: unknown {kind} {name.lstrip('@')!r} "
            f"(did you mean {folded[near].lstrip('@')!r}?)"
        )
