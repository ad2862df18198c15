"""Studies in TOML files."""

import os
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gascvx.errors import InputError
from gascvx.io.sources import PathLike, single_file
from gascvx.io.tables.profile import parse_profile
from gascvx.io.text import Spelling, decode
from gascvx.network import limits
from gascvx.network.network import Network
from gascvx.network.study import Study
from gascvx.network.study_layers import BUILT_IN, StudyLike, resolve_study
from gascvx.network.validation import naming, suggestion

_TOO_DEEP = f"it is nested past the limit of {limits.DEPTH} levels"
_LONG_DOTTED_KEY = re.compile(rf"""(\. *+([\w-]++|"[^"\n]*"|'[^'\n]*') *+){{{limits.DEPTH}}}""")
_SLIPS = {
    "[“”„‘’]": 'use straight quotes (")',
    r"\d,\d": "numbers take a decimal point",
    r"\\": "write a path with /",
    "\u00a0": "it holds a no-break space",
    r"^\[.*[^\w.\[\]\"'-]|^\[.*[^\x00-\x7f]": "an id with spaces or accents needs quotes",
    r"= *(True|False|TRUE|FALSE)": "write true or false",
    r"= *[^\W\d]": "text needs quotes",
}


def read_study(study: StudyLike | PathLike, network: Network) -> tuple[Study, dict[str, str]]:
    """The study in full, and its files' checksums. Ids take the network's spelling."""
    if isinstance(study, Study) or (isinstance(study, str) and study in BUILT_IN):
        return resolve_study(study), {}
    checksums = {}
    if isinstance(study, Mapping):
        keys, folder = dict(study), Path()
    else:
        path = Path(study)
        if not path.suffix and not os.path.lexists(path):
            hint = suggestion(study, BUILT_IN) or f" (built in: {', '.join(BUILT_IN)})"
            raise InputError(f"unknown study {os.fspath(study)!r}, and no such file{hint}")
        source = single_file(path, limits.STUDY_BYTES)
        checksums["study"] = source.checksum
        with naming(source.label):
            ids = [*network.nodes, *network.arcs]
            given = _respelt(_parse_toml(decode(source.data, ids=ids)), Spelling(ids))
        keys, folder = {"name": path.stem} | given | {"file": source.name}, path.parent
    if isinstance(keys.get("profile"), str | os.PathLike):
        name = os.fspath(keys["profile"]).replace("\\", "/")
        source = single_file(folder / name, limits.CSV_BYTES)
        with naming(f"{keys.get('file') or 'the study'}: profile"):
            checksums["profile"] = source.checksum
        with naming(source.label):
            keys["profile"] = parse_profile(source.data, network.nodes)
    return resolve_study(keys), checksums


def _respelt(value: Any, spelling: Spelling, depth: int = 0) -> Any:
    if depth > limits.DEPTH:
        raise InputError(_TOO_DEEP)
    if isinstance(value, dict):
        return {spelling.of(key): _respelt(v, spelling, depth + 1) for key, v in value.items()}
    if isinstance(value, list):
        return [_respelt(item, spelling, depth + 1) for item in value]
    return spelling.of(value) if isinstance(value, str) else value


def _parse_toml(text: str) -> dict[str, Any]:
    if _LONG_DOTTED_KEY.search(text):  # tomllib's time grows with the square of its length
        raise InputError(_TOO_DEEP)
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(_TOO_DEEP) from None
    except ValueError as error:
        raise InputError(f"broken TOML: {error}{_diagnosis(text, str(error))}") from None


def _diagnosis(text: str, error: str) -> str:
    """The line at fault, and the usual slip in it."""
    at = re.search(r"at line (\d+)", error)
    line = text.split("\n")[int(at[1]) - 1].strip() if at else ""
    hint = next((f"; {hint}" for slip, hint in _SLIPS.items() if re.search(slip, line)), "")
    return f": {line:.80}{hint}" if line else ""
