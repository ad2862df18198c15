"""Fill a template. Every value is escaped, and the scripts are given users' text only as data."""

import os
from typing import Any

import jinja2
from jinja2.runtime import LoopContext

from gascvx._version import __version__
from gascvx.io.atomic import write_atomically
from gascvx.report import palette, wording

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("gascvx.report"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}


def _is_later(loop: LoopContext, first: int) -> bool:
    """Whether an item of a long list is folded away. A single one never is."""
    return loop.index > first and loop.length > first + 1


_TEMPLATES.globals.update(version=__version__, palette=palette, wording=wording, is_later=_is_later)


def render(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(**values)


def write_page(path: str | os.PathLike[str], template: str, **values: Any) -> None:
    """Write a page with its styles, scripts and data inside it, so that it requests nothing."""
    # A file's name may hold bytes that are no UTF-8.
    write_atomically(path, render(template, **values).encode(errors="replace"))
