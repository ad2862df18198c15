"""From the paths or tables that a user gives to a `Case`."""

import os
from collections.abc import Mapping
from typing import Any

from gascvx import arguments
from gascvx.io.continuation import continued
from gascvx.io.discovery import EXAMPLE, Inputs
from gascvx.io.gaslib.nomination import nomination_from_xml
from gascvx.io.gaslib.xml_tree import parse_xml
from gascvx.io.hardware_files import HARDWARE, find_hardware, read_hardware
from gascvx.io.network_file import NetworkFile, from_frames, kind_of, read_network_file
from gascvx.io.sources import PathLike, Source, single_file
from gascvx.io.study_file import read_study
from gascvx.io.tables.study_keys import in_force, overruled, with_edits
from gascvx.network.case import Case, NominationLike
from gascvx.network.network import READING, Network
from gascvx.network.nomination import Nomination
from gascvx.network.study import Study
from gascvx.network.study_layers import StudyLike
from gascvx.network.validation import as_id, listing, naming
from gascvx.results.result import ResultData

NetworkLike = PathLike | Network | Mapping[str, Any]


def load(
    network: NetworkLike,
    nomination: PathLike | NominationLike | None = None,
    *,
    study: StudyLike | PathLike | None = None,
    stress: float = 1.0,
    periods: int | None = None,
    balance: bool = False,
    scenario: str | None = None,
    stations: PathLike | None = None,
    decisions: PathLike | None = None,
    after: PathLike | ResultData | None = None,
    after_period: int | None = None,
) -> Case:
    """Read a case.

    Args:
        network: A GasLib .net file, a matgas file, a workbook, a zip or folder that holds one of
            them or CSV tables, the word `example`, a dict of DataFrames, or a `Network`.
        nomination: A GasLib .scn file, a zip or folder of them, or a dict of loads by node. Without
            it, the one that comes with the network.
        study: A built-in study's name, a TOML file, or a dict with its keys. The example has its
            own.
        stress: Multiplies every load.
        periods: Replaces the study's.
        balance: Scale the entries to meet the exits, even past 0.1 %.
        scenario: Picks among several nominations, by its file's name or a part of that.
        stations: A GasLib .cs file for the study `detailed`, where it is not beside the network.
        decisions: A GasLib .cdf file, likewise.
        after: An earlier result or its file, from whose end the case starts.
        after_period: The period of that result from whose end it starts instead.
    """
    if study is None:
        study = EXAMPLE / "example.toml" if _path("network", network) == "example" else "default"
    files = _Files(network, nomination, scenario, READING)
    study = files.study(study)
    files.add_hardware(study, {"stations": stations, "decisions": decisions})
    case = files.case(study, stress=stress, periods=periods, balance=balance)
    case = continued(case, after, after_period)
    case.notes += files.notes
    return case


def load_as_stored(
    stored: Case,
    network: NetworkLike,
    nomination: PathLike | NominationLike | None = None,
    *,
    scenario: str | None = None,
    stations: PathLike | None = None,
    decisions: PathLike | None = None,
) -> Case:
    """The case in these inputs, under a result's study and by the rules that it was read with.

    Stations and decisions that were not beside the network, and are not named, are the result's.
    """
    files = _Files(network, nomination, scenario, stored.network.reading)
    files.add_hardware(stored.study, {"stations": stations, "decisions": decisions}, stored)
    study = stored.study if files.study_keys is None else with_edits(stored, files.study_keys)
    case = files.case(study, stress=stored.stress, balance=stored.balance)
    case.notes += files.notes
    return case


def read_network(path: PathLike) -> Network:
    """The network in a file, a folder or a zip, or the `example`. `load` adds its machines."""
    return read_network_file(Inputs(path, None).network(), READING).network


def has_own_loads(path: PathLike) -> bool:
    """Is this a network that holds its loads, as tables and matgas files do?"""
    return kind_of(Inputs(path, None).network()) != "gaslib"


def list_nominations(path: PathLike) -> list[tuple[str, bytes]]:
    """The nominations in a file, a folder or a zip: each one's path within it, and its content."""
    return [(source.name, source.data) for source in Inputs(None, path).nominations()]


def parse_nomination(name: str, data: bytes, network: Network) -> Nomination:
    """The nomination in the content of a .scn file."""
    return _parse_nomination(Source(name, name, lambda: data), network)


class _Files:
    """The network and the loads behind `load`'s arguments, and the checksums of their files."""

    def __init__(self, network: NetworkLike, nomination: Any, scenario: Any, reading: int) -> None:
        wanted = "a path, a Network, or a dict of DataFrames such as {'nodes': …, 'pipes': …}"
        is_network = isinstance(network, str | os.PathLike | Network | Mapping)
        arguments.require(is_network, "network", network, wanted)
        scenario = os.fspath(scenario) if isinstance(scenario, os.PathLike) else as_id(scenario)
        arguments.require(isinstance(scenario, str | None), "scenario", scenario, "a name")
        self.checksums: dict[str, str] = {}
        self.notes: list[str] = []
        self._on_disk = _path("network", network) is not None
        self._inputs = Inputs(_path("network", network), _path("nomination", nomination))
        self.network, own, self.study_keys, checksum = self._read_network(network, reading)
        if checksum:
            self.checksums["network"] = checksum
        if nomination is None and scenario in (None, self.network.name) and own:
            self.nomination = own
        elif nomination is None or isinstance(nomination, str | os.PathLike):
            arguments.require(
                nomination is not None or self._on_disk,
                "nomination",
                nomination,
                "a .scn file or a dict of loads by node",
            )
            source = self._inputs.nomination(scenario)
            self.nomination = _parse_nomination(source, self.network)
            self.checksums["nomination"] = source.checksum
        else:
            self.nomination = nomination
            if scenario is not None:
                self.notes.append("scenario has no effect: the loads are given directly.")
        self._has_other_loads = self.nomination is not own

    def _read_network(self, network: NetworkLike, reading: int) -> NetworkFile:
        if isinstance(network, Network):
            return NetworkFile(network.copy())
        if isinstance(network, Mapping):
            return from_frames(network)
        found = self._inputs.network()
        if others := self._inputs.passed_over():
            self.notes.append(
                f"The network is {found.name}, and not the tables in {listing(others)}."
            )
        return read_network_file(found, reading)

    def study(self, given: StudyLike | PathLike) -> Study:
        study, checksums = read_study(given, self.network, self.study_keys)
        self.checksums |= checksums
        if self.study_keys is not None:
            self.notes += overruled(self.study_keys, study, other_loads=self._has_other_loads)
            if checksum := self.checksums.get("network"):
                self.checksums |= dict.fromkeys(in_force(self.study_keys, study), checksum)
        return study

    def add_hardware(
        self, study: Study, named: dict[str, PathLike | None], stored: Case | None = None
    ) -> None:
        """Only a study that uses them reads these files."""
        for role in HARDWARE:
            path = None if named[role] is None else arguments.path(role, named[role])
            if not study.hardware:
                if path:
                    self.notes.append(
                        f"--{role} has no effect: only the study `detailed` reads it."
                    )
                continue
            source = single_file(path) if path else None
            was_named = stored is not None and f"named {role}" in stored.checksums
            if source is None and self._on_disk and not was_named:
                source = find_hardware(role, self._inputs.beside_network(), self.network)
            if source is not None:
                read_hardware(role, source, self.network)
                self.checksums[role] = source.checksum
                if path:
                    self.checksums[f"named {role}"] = source.checksum
            elif stored is not None and not getattr(self.network, role):
                setattr(self.network, role, getattr(stored.network, role))

    def case(self, study: Study, **options: Any) -> Case:
        case = Case(self.network, self.nomination, study, **options)
        case.checksums = self.checksums
        return case


def _path(name: str, given: object) -> PathLike | None:
    """As it was given: the word `example` is no file of that name."""
    if not isinstance(given, str | os.PathLike):
        return None
    arguments.path(name, given)
    return given


def _parse_nomination(source: Source, network: Network) -> Nomination:
    data = source.data
    with naming(source.label):
        values = nomination_from_xml(parse_xml(data), network)
    names = {"name": source.path.stem, "file": source.path.name}
    return Nomination.checked(values | names, source.label)
