"""Fill a template. Every value is escaped, unless a template marks it as our own markup."""

import json
import os
from typing import Any

import jinja2
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from gascvx._version import __version__
from gascvx.io.atomic import write_atomically

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("gascvx.report"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.policies["json.dumps_kwargs"] = {"separators": (",", ":")}


def render(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(version=__version__, **values)


def write_page(
    path: str | os.PathLike[str], template: str, figures: dict[str, go.Figure], **values: Any
) -> None:
    """Write a page with plotly.js and the figures inside it, so that it requests nothing."""
    specs = {name: json.loads(figure.to_json(validate=False)) for name, figure in figures.items()}
    page = render(template, figures=specs, plotly_js=get_plotlyjs(), **values)
    # A file's name may hold bytes that are no UTF-8.
    write_atomically(path, page.encode(errors="replace"))
