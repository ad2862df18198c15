"""A network's compressor stations (.cs) and combined decisions (.cdf): named, or beside it."""

from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from gascvx.errors import InputError
from gascvx.io.discovery import format_of
from gascvx.io.file_kinds import text_kind
from gascvx.io.gaslib.decisions import decisions_from_xml
from gascvx.io.gaslib.stations import stations_from_xml
from gascvx.io.gaslib.xml_tree import Element, parse_xml
from gascvx.io.sources import Source
from gascvx.io.text import opening
from gascvx.network.network import Network
from gascvx.network.validation import listing, naming


class _Kind(NamedTuple):
    suffix: str
    root: str
    parse: Callable[[Element, Network], Any]


# By the name of the option, of the network's attribute and of the checksum.
HARDWARE = {
    "stations": _Kind(".cs", "compressorStations", stations_from_xml),
    "decisions": _Kind(".cdf", "combinedDecisions", decisions_from_xml),
}


def read_hardware(role: str, source: Source, network: Network) -> None:
    """Put the file's stations or decisions into the network."""
    data, kind = source.data, HARDWARE[role]
    with naming(source.label):
        if format_of(source) != kind.root and (other := text_kind(opening(data))):
            raise InputError(f"this is not a {kind.suffix} file, but {other}")
        setattr(network, role, kind.parse(parse_xml(data), network))


def find_hardware(role: str, beside: list[Source], network: Network) -> Source | None:
    """The file with the network's name, or else the only one that is no other network's."""
    kind, own = HARDWARE[role], PurePosixPath(network.file or "").stem.casefold()
    files = [source for source in beside if source.path.suffix.lower() == kind.suffix]
    if namesakes := [source for source in files if source.path.stem.casefold() == own]:
        return namesakes[0]
    taken = {source.path.stem for source in beside if source.path.suffix.lower() == ".net"}
    free = [s for s in files if s.path.stem not in taken and format_of(s) == kind.root]
    if len(free) > 1:
        raise InputError(
            f"{network.file}: there are {len(free)} {kind.suffix} files beside it, so name one "
            f"with --{role}: {listing(source.path.name for source in free)}"
        )
    return free[0] if free else None
