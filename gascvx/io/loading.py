"""From the paths that a user gives to a `Case`."""

import os
import re
from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from gascvx.errors import InputError
from gascvx.io.gaslib_network import network_from_xml
from gascvx.io.gaslib_nomination import nomination_from_xml
from gascvx.io.sources import PathLike, Source, collection, is_collection, single_file
from gascvx.io.study_file import read_study
from gascvx.io.text import wide_or_marked_encoding
from gascvx.io.xml_tree import parse_xml
from gascvx.network.case import Case, NominationLike
from gascvx.network.network import Network
from gascvx.network.nomination import Nomination
from gascvx.network.study_layers import StudyLike
from gascvx.network.validation import listing, naming, suggestion

EXAMPLE = Path(__file__).parents[1] / "example"

_ROLE_OF_SUFFIX = {".net": "network", ".scn": "nomination"}
_ROLE_OF_ROOT = {"network": "network", "boundaryValue": "nomination"}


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
    if network == "example" and study is None:
        study = EXAMPLE / "example.toml"
    checksums = {}
    files = _Files(*(x for x in (network, nomination) if isinstance(x, str | os.PathLike)))
    own = None
    if not isinstance(network, Network):
        source = files.network()
        (network, own), checksums["network"] = _parse_network(source), source.checksum
    if not isinstance(nomination, Nomination | Mapping):
        if own is not None and nomination is None and scenario is None:
            nomination = own
        else:
            source = files.nomination(scenario)
            checksums["nomination"] = source.checksum
            nomination = _parse_nomination(source, network)
    resolved, more = read_study("default" if study is None else study, network.nodes)
    case = Case(network, nomination, resolved, stress=stress, periods=periods, balance=balance)
    case.checksums = checksums | more
    return case


def read_network(path: PathLike) -> Network:
    """The network in a file, a folder or a zip, or the `example`."""
    return read_network_and_loads(path)[0]


def read_network_and_loads(path: PathLike) -> tuple[Network, Nomination | None]:
    """The network, and the nomination that a matgas file holds beside it."""
    return _parse_network(_Files(path).network())


def list_nominations(path: PathLike) -> list[tuple[str, bytes]]:
    """The nominations in a file, a folder or a zip: each one's path within it, and its content."""
    return [(source.name, source.data) for source in _Files(path).nominations()]


def parse_nomination(name: str, data: bytes, network: Network) -> Nomination:
    """The nomination in the content of a .scn file."""
    return _parse_nomination(Source(name, name, lambda: data), network)


def _parse_network(source: Source) -> tuple[Network, Nomination | None]:
    data, name = source.data, source.path.stem
    with naming(source.label):
        network, nomination = network_from_xml(parse_xml(data), name), None
    network.file = source.path.name
    return network, nomination


def _parse_nomination(source: Source, network: Network) -> Nomination:
    data = source.data
    with naming(source.label):
        values = nomination_from_xml(parse_xml(data), network)
    names = {"name": source.path.stem, "file": source.path.name}
    return Nomination.checked(values | names, source.label)


class _Files:
    """The networks and nominations among one or two paths, in either order."""

    def __init__(self, *paths: PathLike) -> None:
        self._label = " and ".join(map(str, paths))
        found = [_sources_by_role(path, expected) for path, expected in zip(paths, _EXPECTED)]
        if len(found) == 2 and not found[0]["network"] and found[1]["network"]:
            found.reverse()
        self._networks = found[0]["network"] if found else []
        self._nominations = found[-1]["nomination"] if found else []

    def network(self) -> Source:
        if not self._networks:
            raise InputError(f"{self._label}: no network here: give a GasLib .net or a matgas file")
        if len(self._networks) > 1:
            names = listing((source.name for source in self._networks), 30)
            raise InputError(f"{self._label}: there are several networks, so give one: {names}")
        return self._networks[0]

    def nominations(self) -> list[Source]:
        if not self._nominations:
            raise InputError(
                f"{self._label or 'the network'}: no nomination here: "
                "give a .scn file, or a zip or folder of them, as well as the network"
            )
        return self._nominations

    def nomination(self, scenario: str | None) -> Source:
        every = self.nominations()
        chosen = every if scenario is None else _matching(every, scenario)
        if len(chosen) == 1 or (chosen and scenario is not None and _all_alike(chosen)):
            return chosen[0]
        stems = [source.path.stem for source in chosen or every]
        distinct = len(set(stems)) == len(stems)
        names = listing(stems if distinct else (source.name for source in chosen or every), 30)
        if not chosen:
            fault = f"no nomination is called {scenario!r}{suggestion(scenario, stems)}"
            raise InputError(f"{self._label}: {fault}; there are: {names}")
        fit = "" if scenario is None else f" that fit {scenario!r}"
        raise InputError(
            f"{self._label}: there are {len(chosen)} nominations{fit}; "
            f"pick one with --scenario: {names}"
        )


_EXPECTED = ("network", "nomination")


def _sources_by_role(path: PathLike, expected: str) -> dict[str, list[Source]]:
    roles: dict[str, list[Source]] = {"network": [], "nomination": []}
    if path == "example":
        return {
            role: [single_file(EXAMPLE / f"example{end}")] for end, role in _ROLE_OF_SUFFIX.items()
        }
    if not is_collection(path):
        source = single_file(path)
        role = _role_of_content(source) or _ROLE_OF_SUFFIX.get(source.path.suffix.lower())
        return roles | {role or expected: [source]}
    for source in collection(path):
        if role := _ROLE_OF_SUFFIX.get(source.path.suffix.lower()) or _role_of_content(source):
            roles[role].append(source)
    return roles


def _role_of_content(source: Source) -> str | None:
    head = source.data[:65536]
    text = head.decode(wide_or_marked_encoding(head) or "latin-1", errors="replace")
    text = re.sub(r"<!--.*?(-->|$)", "", text, flags=re.DOTALL)
    if root := re.search(r"<(?:[\w.-]+:)?(\w+)", text):
        return _ROLE_OF_ROOT.get(root[1])
    return None


def _matching(sources: list[Source], scenario: str) -> list[Source]:
    """By exact name first, so that `day_1` is not also `day_10`."""
    wanted = scenario.replace("\\", "/")

    def exactly(source: Source, fold: type[str] = str) -> bool:
        path = PurePosixPath(source.name)
        return wanted in (path.stem, path.name, str(path.with_suffix("")))

    return (
        [source for source in sources if source.name == wanted]
        or [source for source in sources if exactly(source)]
        or [source for source in sources if source.path.stem.casefold() == wanted.casefold()]
        or [source for source in sources if wanted.casefold() in source.name.casefold()]
    )


def _all_alike(sources: list[Source]) -> bool:
    """Copies of one file, as when a zip was unpacked beside itself."""
    first = sources[0]
    return all(s.path.name == first.path.name and s.data == first.data for s in sources)
