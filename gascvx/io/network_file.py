"""A network in any format, with the loads and the study keys that the format holds beside it."""

from collections.abc import Mapping
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from gascvx.io.discovery import format_of
from gascvx.io.file_kinds import WORKBOOK_SUFFIXES
from gascvx.io.gaslib.network import network_from_xml
from gascvx.io.gaslib.xml_tree import parse_xml
from gascvx.io.matgas.network import parse_matgas
from gascvx.io.sources import CsvFolder, Source
from gascvx.io.tables.reading import folder_checksum, read_csv_folder, read_frames, read_workbook
from gascvx.network.network import Network
from gascvx.network.nomination import Nomination
from gascvx.network.validation import naming


class NetworkFile(NamedTuple):
    network: Network
    nomination: Nomination | None = None
    study: Mapping[str, Any] | None = None  # None: the format holds no study keys
    checksum: str | None = None


def kind_of(found: Source | CsvFolder) -> str:
    """`gaslib`, `matgas`, `workbook` or `csv`. The content outranks the suffix."""
    if isinstance(found, CsvFolder):
        return "csv"
    content, suffix = format_of(found), found.path.suffix.lower()
    if content in ("matgas", "workbook"):
        return content
    if content != "network" and suffix in (".m", ".matgas", *WORKBOOK_SUFFIXES):
        return "workbook" if suffix in WORKBOOK_SUFFIXES else "matgas"
    return "gaslib"


def read_network_file(found: Source | CsvFolder, reading: int) -> NetworkFile:
    """`reading` is the edition of the rules, as in `Network.reading`."""
    path, kind = PurePosixPath(found.name), kind_of(found)
    name, loads, study = path.stem, None, None
    if isinstance(found, CsvFolder):
        name = path.name.removesuffix(".zip")
        network, loads, study = read_csv_folder(found)
    elif kind == "workbook":
        network, loads, study = read_workbook(found)
    else:
        with naming(found.label):
            if kind == "matgas":
                network, ranges = parse_matgas(found.data, name, reading)
                loads = {"loads": ranges}
            else:
                network = network_from_xml(parse_xml(found.data), name)
    network.name, network.file, network.reading = name, path.name, reading
    names = {"name": name, "file": path.name}
    return NetworkFile(
        network,
        None if loads is None else Nomination.checked(loads | names, f"{found.label}: the loads"),
        study | {"file": path.name} if study else study,
        folder_checksum(found) if isinstance(found, CsvFolder) else found.checksum,
    )


def from_frames(frames: Mapping[str, Any]) -> NetworkFile:
    network, loads, study = read_frames(frames)
    return NetworkFile(network, Nomination.checked(loads, "table 'nodes'"), study)
