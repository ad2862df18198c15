"""From the paths that a user gives to a `Case`."""

import os

from gascvx.io.discovery import EXAMPLE, Inputs, format_of
from gascvx.io.gaslib.network import network_from_xml
from gascvx.io.gaslib.nomination import nomination_from_xml
from gascvx.io.gaslib.xml_tree import parse_xml
from gascvx.io.matgas.network import parse_matgas
from gascvx.io.sources import PathLike, Source
from gascvx.io.study_file import read_study
from gascvx.network.case import Case, NominationLike
from gascvx.network.network import Network
from gascvx.network.nomination import Nomination
from gascvx.network.study_layers import StudyLike
from gascvx.network.validation import naming


def load(
    network: PathLike | Network,
    nomination: PathLike | NominationLike | None = None,
    *,
    study: StudyLike | PathLike | None = None,
    stress: float = 1.0,
    periods: int | None = None,
    balance: bool = False,
    scenario: str | None = None,
) -> Case:
    """Read a case.

    Args:
        network: A GasLib .net file, a matgas file, a zip or folder that holds one, the word
            `example`, or a `Network`.
        nomination: A GasLib .scn file, a zip or folder of them, or a dict of loads by node. Without
            it, the one that comes with the network.
        study: `default`, `paper`, a TOML file, or a dict with its keys. The example has its own.
        stress: Multiplies every load.
        periods: Replaces the study's.
        balance: Scale the entries to meet the exits, even past 0.1 %.
        scenario: Picks among several nominations, by its file's name or a part of that.
    """
    if study is None:
        study = EXAMPLE / "example.toml" if network == "example" else "default"
    inputs, checksums = Inputs(_path(network), _path(nomination)), {}
    if not isinstance(network, Network):
        source = inputs.network()
        network, own_loads = _parse_network(source)
        checksums["network"] = source.checksum
        if nomination is None and scenario in (None, network.name):
            nomination = own_loads
    if nomination is None or isinstance(nomination, str | os.PathLike):
        source = inputs.nomination(scenario)
        nomination = _parse_nomination(source, network)
        checksums["nomination"] = source.checksum
    study, study_checksums = read_study(study, network)
    case = Case(network, nomination, study, stress=stress, periods=periods, balance=balance)
    case.checksums = checksums | study_checksums
    return case


def read_network(path: PathLike) -> Network:
    """The network in a file, a folder or a zip, or the `example`."""
    return _parse_network(Inputs(path, None).network())[0]


def list_nominations(path: PathLike) -> list[tuple[str, bytes]]:
    """The nominations in a file, a folder or a zip: each one's path within it, and its content."""
    return [(source.name, source.data) for source in Inputs(None, path).nominations()]


def parse_nomination(name: str, data: bytes, network: Network) -> Nomination:
    """The nomination in the content of a .scn file."""
    return _parse_nomination(Source(name, name, lambda: data), network)


def _path(given: object) -> PathLike | None:
    return given if isinstance(given, str | os.PathLike) else None


def _parse_network(source: Source) -> tuple[Network, Nomination | None]:
    """The network, and the loads that a matgas file holds beside it."""
    data, names = source.data, {"name": source.path.stem, "file": source.path.name}
    nomination = None
    with naming(source.label):
        if format_of(source) == "matgas" or source.path.suffix.lower() in (".m", ".matgas"):
            network, loads = parse_matgas(data, names["name"])
            nomination = Nomination.checked(names | {"loads": loads}, "the loads")
        else:
            network = network_from_xml(parse_xml(data), names["name"])
    network.file = names["file"]
    return network, nomination


def _parse_nomination(source: Source, network: Network) -> Nomination:
    data = source.data
    with naming(source.label):
        values = nomination_from_xml(parse_xml(data), network)
    names = {"name": source.path.stem, "file": source.path.name}
    return Nomination.checked(values | names, source.label)
