"""Which of the files behind one or two paths is the network, and which the nomination."""

import re
from pathlib import Path

from gascvx.errors import InputError
from gascvx.io.sources import PathLike, Source, collection, is_collection, single_file
from gascvx.io.text import wide_or_marked_encoding
from gascvx.network.validation import listing, suggestion

EXAMPLE = Path(__file__).parents[1] / "example"

_ROLE_OF_SUFFIX = {".net": "network", ".scn": "nomination"}
_ROLE_OF_FORMAT = {"network": "network", "matgas": "network", "boundaryValue": "nomination"}
_MOST_LISTED = 40


class NoNominationError(InputError):
    """There is no nomination, or there are several and none was picked."""


class Inputs:
    """The networks and nominations that were given, in either order."""

    def __init__(self, network: PathLike | None, nomination: PathLike | None) -> None:
        first, second = _Found(network, "network"), _Found(nomination, "nomination")
        if network is not None and second.networks and not first.networks:
            first, second = second, first
        self._with_network = first
        self._with_nominations = first if nomination is None else second

    def network(self) -> Source:
        """The one network."""
        label, found = self._with_network.label, self._with_network.networks
        if not found:
            raise InputError(f"{label}: no network here: give a GasLib .net or a matgas file")
        if not _all_alike(found):
            names = listing((source.name for source in found), _MOST_LISTED)
            raise InputError(f"{label}: there are {len(found)} networks, so give one of: {names}")
        return found[0]

    def nominations(self) -> list[Source]:
        """All nominations, by name."""
        if not self._with_nominations.nominations:
            raise NoNominationError(
                f"{self._with_nominations.label}: no nomination here: "
                "a network needs a .scn file, or a zip or folder of them"
            )
        return self._with_nominations.nominations

    def nomination(self, scenario: str | None) -> Source:
        """The only nomination, or the one that `scenario` names."""
        label, every = self._with_nominations.label, self.nominations()
        chosen = every if scenario is None else _matching(every, scenario)
        if chosen and _all_alike(chosen):
            return chosen[0]
        stems = [source.path.stem for source in chosen or every]
        distinct = len(set(stems)) == len(stems)
        names = listing(stems if distinct else (s.name for s in chosen or every), _MOST_LISTED)
        if not chosen:
            fault = f"no nomination is called {scenario!r}{suggestion(scenario, stems)}"
            raise InputError(f"{label}: {fault}; there are: {names}")
        fit = "" if scenario is None else f" that fit {scenario!r}"
        raise NoNominationError(
            f"{label}: there are {len(chosen)} nominations{fit}; pick one with --scenario: {names}"
        )


class _Found:
    """What is behind one path. A lone file of no known format is taken for what was expected."""

    def __init__(self, path: PathLike | None, expected: str) -> None:
        self.label = "the call" if path is None else str(path)
        roles: list[tuple[Source, str | None]]
        if path is None:
            roles = []
        elif path == "example":
            roles = [(single_file(EXAMPLE / f"example{s}"), r) for s, r in _ROLE_OF_SUFFIX.items()]
        elif is_collection(path):
            roles = [(s, _by_suffix(s) or _by_content(s)) for s in collection(path)]
        else:
            source = single_file(path)
            roles = [(source, _by_content(source) or _by_suffix(source) or expected)]
        self.networks = [source for source, role in roles if role == "network"]
        self.nominations = [source for source, role in roles if role == "nomination"]


def format_of(source: Source) -> str | None:
    """`matgas`, or the root tag of an XML file, by the first 64 KiB."""
    head = source.data[:65536]
    text = head.decode(wide_or_marked_encoding(head) or "latin-1", errors="replace")
    text = text.lstrip("\ufeff \t\r\n")
    if not text.startswith("<"):
        return "matgas" if re.search(r"\bmgc\.\w|\bfunction mgc\b", text) else None
    root = re.search(r"<(?:[\w.-]+:)?(\w+)", re.sub(r"(?s)<!--.*?(-->|$)", "", text))
    return root[1] if root else None


def _by_content(source: Source) -> str | None:
    return _ROLE_OF_FORMAT.get(format_of(source) or "")


def _by_suffix(source: Source) -> str | None:
    return _ROLE_OF_SUFFIX.get(source.path.suffix.lower())


def _matching(sources: list[Source], scenario: str) -> list[Source]:
    """By the whole name first, so that `day_1` is not also `day_10`."""
    wanted = str(scenario).replace("\\", "/")
    folded = wanted.casefold()
    return (
        [s for s in sources if s.name == wanted]
        or [s for s in sources if wanted in (s.path.stem, s.path.name, str(s.path.with_suffix("")))]
        or [s for s in sources if s.path.stem.casefold() == folded]
        or [s for s in sources if s.path.stem.casefold().endswith(folded)]
        or [s for s in sources if folded in s.name.casefold()]
    )


def _all_alike(sources: list[Source]) -> bool:
    """One file, or copies of one, as when a zip was unpacked beside itself."""
    first, *rest = sources
    return all(s.path.name == first.path.name and s.data == first.data for s in rest)
