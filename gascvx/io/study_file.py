"""Studies in TOML files."""

import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from gascvx.errors import InputError
from gascvx.io.profile_csv import parse_profile
from gascvx.io.sources import PathLike, single_file
from gascvx.io.text import decode
from gascvx.network import limits
from gascvx.network.study import Study
from gascvx.network.study_layers import BUILT_IN, StudyLike, resolve_study
from gascvx.network.validation import naming, suggestion

_SLIPS = {
    "[“”„‘’]": 'use straight quotes (")',
    r"\d,\d": "numbers take a decimal point",
    r"\\": "write a path with /",
    "\u00a0": "it holds a no-break space",
    r"^\[.*[^\w.\[\]\"'-]|^\[.*[^\x00-\x7f]": "an id with spaces or accents needs quotes",
    r"= *(True|False|TRUE|FALSE)": "write true or false",
    r"= *[^\W\d]": "text needs quotes",
}


def read_study(
    study: StudyLike | PathLike, nodes: Iterable[str] = ()
) -> tuple[Study, dict[str, str]]:
    """The study in full, and its files' checksums. A CSV's header is matched with `nodes`."""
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
        source = single_file(path, limits.TEXT_BYTES)
        checksums["study"] = source.checksum
        with naming(source.label):
            keys = {"name": path.stem} | _parse_toml(decode(source.data)) | {"file": source.name}
        folder = path.parent
    if isinstance(keys.get("profile"), str | os.PathLike):
        name = os.fspath(keys["profile"]).replace("\\", "/")
        source = single_file(folder / name, limits.TEXT_BYTES)
        with naming(f"{keys.get('file') or 'the study'}: profile"):
            checksums["profile"] = source.checksum
        with naming(source.label):
            keys["profile"] = parse_profile(source.data, nodes)
    return resolve_study(keys), checksums


def _parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("broken TOML: it is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"broken TOML: {error}{_diagnosis(text, str(error))}") from None


def _diagnosis(text: str, error: str) -> str:
    """The line at fault, and the usual slip in it."""
    at = re.search(r"at line (\d+)", error)
    line = text.split("\n")[int(at[1]) - 1].strip() if at else ""
    hint = next((f"; {hint}" for slip, hint in _SLIPS.items() if re.search(slip, line)), "")
    return f": {line:.80}{hint}" if line else ""
