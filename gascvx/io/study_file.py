"""Studies in TOML files, with the files that they name: a base, a profile, loads and series."""

import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from gascvx import arguments
from gascvx.errors import InputError
from gascvx.io.sources import PathLike, single_file
from gascvx.io.study_toml import parse_study
from gascvx.io.tables.loads_file import parse_loads
from gascvx.io.tables.profile import parse_profile
from gascvx.io.tables.series import parse_series
from gascvx.network import limits
from gascvx.network.named_elements import require_named_elements
from gascvx.network.network import Network
from gascvx.network.plain import plain
from gascvx.network.study import SERIES_KEYS, Study
from gascvx.network.study_layers import (
    BUILT_IN,
    StudyLike,
    label_of,
    laid_over,
    names_file,
    resolve_study,
)
from gascvx.network.validation import as_id, naming, suggestion

Keys = dict[str, Any]


def read_study(
    study: StudyLike | PathLike, network: Network, below: Mapping[str, Any] | None = None
) -> tuple[Study, dict[str, str]]:
    """The study in full, and its files' checksums. Ids take the network's spelling.

    `below` holds the study keys in a network's own tables. They outrank a built-in study, and the
    user's keys outrank them.
    """
    if isinstance(study, Study):
        return study, {}
    reader = _Reader(network, below or {})
    if isinstance(study, Mapping):
        with naming("the study"):
            given = plain(study)
        keys = reader.with_base(given, Path(), ())
    elif isinstance(study, str) and study in BUILT_IN:
        if not below:
            return resolve_study(study), {}
        keys = {**below, "base": study, "name": study}
    else:
        arguments.require(names_file(study), "study", study, "a name, a file's path or a dict")
        _require_file(Path(study), f"unknown study {os.fspath(study)!r}")
        keys = reader.file(Path(study), ())
    return resolve_study(keys), reader.checksums


class _Reader:
    """Turns a study into plain keys that name no file. `above` are the files based on this one."""

    def __init__(self, network: Network, below: Mapping[str, Any]) -> None:
        self.network, self.below = network, below
        self.checksums: dict[str, str] = {}

    def file(self, path: Path, above: tuple[Path, ...]) -> Keys:
        chain = (*above, path)
        source = single_file(path, limits.STUDY_BYTES)
        self.checksums[f"base {len(above)}" if above else "study"] = source.checksum
        if os.path.realpath(path) in map(os.path.realpath, above):
            raise InputError(f"the bases form a circle: {' → '.join(map(str, chain))}")
        if len(chain) > limits.DEPTH:
            raise InputError(f"the bases are nested past the limit of {limits.DEPTH} files")
        with naming(source.label):
            given = parse_study(source.data, [*self.network.nodes, *self.network.arcs])
        keys = {"name": path.stem} | given | {"file": source.name}
        return self.with_base(keys, path.parent, chain)

    def with_base(self, given: Keys, folder: Path, chain: tuple[Path, ...]) -> Keys:
        base, below = given.get("base", "default"), self.below
        with naming(label_of(given)):
            if names_file(base) and str(base).lower() not in BUILT_IN:
                path = _path(folder, base)
                _require_file(path, f"unknown base {os.fspath(base)!r}")
                with naming("base"):
                    below = self._checked(self.file(path, chain))
                given = {key: value for key, value in given.items() if key != "base"}
            return laid_over(below, self._with_files_read(given, folder, ""))

    def _checked(self, keys: Keys) -> Keys:
        """A base is checked on its own, so that an error names the file that has the fault."""
        study = resolve_study(keys)
        with naming(study.label):
            require_named_elements(self.network, study)
        return keys

    def _with_files_read(self, table: Keys, folder: Path, place: str) -> Keys:
        read, nodes, gas = {}, self.network.nodes, self.network.gas
        for key, value in table.items():
            name = f"{place}{key}"
            is_series = key in SERIES_KEYS or name == "profile" or place in ("loads.", "profile.")
            if name == "profile" and names_file(value):
                value = self._csv(name, folder, value, partial(parse_profile, nodes=nodes))
            elif name == "loads" and names_file(value):
                value = self._csv(name, folder, value, partial(parse_loads, nodes=nodes, gas=gas))
            elif is_series and (found := _series_file(name, value)):
                value = self._csv(name, folder, found[0], partial(parse_series, column=found[1]))
            elif isinstance(value, dict):
                value = self._with_files_read(value, folder, f"{name}.")
            read[key] = value
        return read

    def _csv(self, key: str, folder: Path, name: PathLike, parse: Callable[[bytes], Any]) -> Any:
        source = single_file(_path(folder, name), limits.CSV_BYTES)
        with naming(key):
            self.checksums[key] = source.checksum
            with naming(source.label):
                return parse(source.data)


def _series_file(key: str, value: Any) -> tuple[PathLike, str | None] | None:
    """The file and the column that a series names, if it does."""
    if isinstance(value, os.PathLike) or (
        isinstance(value, str) and value.lower().endswith(".csv")
    ):
        return value, None
    if not isinstance(value, dict) or not any(
        names_file(value.get(part)) for part in ("file", "column")
    ):
        return None
    for unknown in value.keys() - {"file", "column"}:
        raise InputError(f"{key}: unknown key {unknown!r}. The keys here are column and file")
    if not names_file(value.get("file")):
        raise InputError(f'{key}: name the file, as in {{ file = "prices.csv", column = "fuel" }}')
    column = as_id(value.get("column"))
    if not (column is None or (isinstance(column, str) and column.strip())):
        raise InputError(f"{key}: column should be a column's header, not {column!r:.60}")
    return value["file"], column


def _path(folder: Path, name: PathLike) -> Path:
    return folder / os.fspath(name).replace("\\", "/")


def _require_file(path: Path, complaint: str) -> None:
    """A word that is no file was probably meant as a built-in study."""
    if not path.suffix and not os.path.lexists(path):
        hint = suggestion(path.name, BUILT_IN) or f" (built in: {', '.join(BUILT_IN)})"
        raise InputError(f"{complaint}, and no such file{hint}")
