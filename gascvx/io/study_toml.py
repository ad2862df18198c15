"""The text of a study file as keys, with a hint for each usual slip in its TOML."""

import re
import tomllib
from typing import Any

from gascvx.errors import InputError
from gascvx.io.file_kinds import text_kind
from gascvx.io.text import Spelling, decode
from gascvx.network import limits

_TOO_DEEP = f"it is nested past the limit of {limits.DEPTH} levels"
_LONG_DOTTED_KEY = re.compile(rf"""(\. *+([\w-]++|"[^"\n]*"|'[^'\n]*') *+){{{limits.DEPTH}}}""")
_SLIPS = {
    "[“”„‘’]": 'use straight quotes (")',
    r"^start *=": "write a time as 2026-01-15T06:00:00, with its seconds",
    r"\d,\d": "numbers take a decimal point",
    r"\\": "write a path with /",
    "\u00a0": "it holds a no-break space",
    r"^\[.*[^\w.\[\]\"'-]|^\[.*[^\x00-\x7f]": "an id with spaces or accents needs quotes",
    r"= *(True|False|TRUE|FALSE)": "write true or false",
    r"= *[^\W\d]": "text needs quotes",
}


def parse_study(data: bytes, ids: list[str]) -> dict[str, Any]:
    """The keys as written, but with the network's spelling of its `ids`."""
    return _respelt(_parse_toml(decode(data, ids=ids)), Spelling(ids))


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
        kind = text_kind(text.lstrip()[:65536])
        if kind and not kind.startswith("a study"):
            raise InputError(f"this is not a study, but {kind}") from None
        raise InputError(f"broken TOML: {error}{_diagnosis(text, str(error))}") from None


def _diagnosis(text: str, error: str) -> str:
    """The line at fault, and the usual slip in it."""
    at = re.search(r"at line (\d+)", error)
    line = text.split("\n")[int(at[1]) - 1].strip() if at else ""
    hint = next((f"; {hint}" for slip, hint in _SLIPS.items() if re.search(slip, line)), "")
    return f": {line:.80}{hint}" if line else ""
