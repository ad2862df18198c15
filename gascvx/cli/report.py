"""`gascvx report`."""

from pathlib import Path
from typing import Annotated

import typer

from gascvx.cli import options as option
from gascvx.cli.outputs import Outputs
from gascvx.cli.terminal import say

PAGE_HELP = "The page to write; else the result's name with .html."


def report(
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="A saved result file.")],
    out: Annotated[
        Path | None, typer.Option("--out", "--report", metavar="FILE", help=PAGE_HELP)
    ] = None,
    csv: option.Csv = None,
) -> None:
    """Draw a saved result as one page that works offline."""
    from gascvx.api.result import load_result

    loaded = load_result(result)
    outputs = Outputs(report=out or result.with_suffix(".html"), csv=csv)
    outputs.check([result])
    outputs.write(loaded)
    say(f"Wrote {outputs}")
