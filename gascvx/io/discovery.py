"""Which of the files behind one or two paths is the network, and which the nomination."""

from collections import defaultdict
from pathlib import Path, PurePosixPath

from gascvx.errors import InputError
from gascvx.io import file_kinds
from gascvx.io.sources import (
    CSV_SUFFIXES,
    CsvFolder,
    PathLike,
    Source,
    collection,
    files_beside,
    is_collection,
    single_file,
)
from gascvx.io.text import opening
from gascvx.network.table_columns import ARC_TABLES, table_name
from gascvx.network.validation import listing, suggestion

EXAMPLE = Path(__file__).parents[1] / "example"

_ROLE_OF_SUFFIX = {".net": "network", ".scn": "nomination", ".cs": "other", ".cdf": "other"}
_ROLE_OF_SUFFIX |= dict.fromkeys(CSV_SUFFIXES, "other")
_ROLE_OF_SUFFIX |= dict.fromkeys(file_kinds.WORKBOOK_SUFFIXES, "workbook")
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

    def network(self) -> Source | CsvFolder:
        """The one network."""
        label, found = self._with_network.label, self._with_network.networks
        if not found:
            raise InputError(
                f"{label}: no network here: give a GasLib .net file, a matgas file, a workbook, "
                "or a folder with nodes.csv and pipes.csv"
            )
        files = [source for source in found if isinstance(source, Source)]
        if len(found) > 1 and not (files and _all_alike(files)):
            names = listing((source.name for source in found), _MOST_LISTED)
            raise InputError(f"{label}: there are {len(found)} networks, so give one of: {names}")
        return found[0]

    def beside_network(self) -> list[Source]:
        """The files in the network's own folder."""
        return self._with_network.beside(self.network())

    def passed_over(self) -> list[str]:
        """The tables in the network's folder or zip that another file outranked."""
        return [source.name for source in self._with_network.outranked]

    def nominations(self) -> list[Source]:
        """All nominations, by name."""
        if not self._with_nominations.nominations:
            is_other = self._with_nominations is not self._with_network
            hint = (
                "; a workbook's loads go with its own network, on a sheet called loads"
                if is_other and self._with_nominations.has_workbook
                else ""
            )
            raise NoNominationError(
                f"{self._with_nominations.label}: no nomination here: "
                f"a GasLib network needs a .scn file, or a zip or folder of them{hint}"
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
        self._lone = EXAMPLE / "example.net" if path == "example" else path
        roles: list[tuple[Source, str | None]]
        if path is None:
            roles = []
        elif path == "example":
            files = [single_file(EXAMPLE / name) for name in ("example.net", "example.scn")]
            roles = [(source, _by_suffix(source)) for source in files]
        elif is_collection(path):
            self._lone = None
            roles = [(s, _by_suffix(s) or _by_content(s)) for s in collection(path)]
        else:
            source = single_file(path)
            roles = [(source, _role_alone(source, expected))]
        self._sources = [source for source, _ in roles]
        self.nominations = [source for source, role in roles if role == "nomination"]
        self.has_workbook = any(role == "workbook" for _, role in roles)
        # Tables are often a copy of the network beside them, or no network at all.
        ranks: list[list[Source | CsvFolder]] = [
            [source for source, role in roles if role == "network"],
            [*_csv_folders(self._sources, self.label)],
            [source for source, role in roles if role == "workbook"],
        ]
        self.networks = next(filter(None, ranks), [])
        self.outranked = [found for rank in ranks if rank is not self.networks for found in rank]

    def beside(self, network: Source | CsvFolder) -> list[Source]:
        if self._lone is not None:
            return files_beside(self._lone)
        folder = (network.files[0] if isinstance(network, CsvFolder) else network).path.parent
        return [source for source in self._sources if source.path.parent == folder]


def format_of(source: Source) -> str | None:
    """`matgas`, `workbook`, or the root tag of an XML file."""
    if file_kinds.is_workbook(source.data):
        return "workbook"
    text = opening(source.data)
    return "matgas" if file_kinds.is_matgas(text) else file_kinds.xml_root(text)


def _role_alone(source: Source, expected: str) -> str:
    """A file that was named, and is plainly neither network nor nomination, is refused."""
    if format_of(source) == "workbook":
        return "workbook"
    if role := _by_content(source):
        return role
    role, binary = _by_suffix(source), file_kinds.binary_kind(source.data)
    if role == "workbook" and source.data.startswith(file_kinds.ZIP_MARKS):
        return role  # its reader says what is wrong with it
    kind = binary or file_kinds.text_kind(opening(source.data))
    if source.path.suffix.lower() in CSV_SUFFIXES:
        kind = binary or file_kinds.CSV
    # A damaged matgas file may look like a study or a table.
    if kind and not (source.path.suffix.lower() == ".m" and not binary and "MATPOWER" not in kind):
        raise InputError(f"{source.label}: this is not a {expected}, but {kind}")
    return expected if role in (None, "other") else role


def _csv_folders(sources: list[Source], label: str) -> list[CsvFolder]:
    """Those with a table of nodes or arcs. One at the top outranks any below it."""
    folders: dict[PurePosixPath, list[Source]] = defaultdict(list)
    for source in sources:
        if source.path.suffix.lower() in CSV_SUFFIXES:
            folders[source.path.parent].append(source)
    found = {
        str(folder): tuple(files)
        for folder, files in folders.items()
        if any(table_name(file.path.stem) in ("nodes", *ARC_TABLES) for file in files)
    }
    if "." in found:
        return [CsvFolder(Path(label).resolve().name, label, found["."])]
    return [CsvFolder(name, f"{label.rstrip('/')}/{name}", files) for name, files in found.items()]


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
