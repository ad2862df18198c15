"""`gascvx report`."""

from pathlib import Path
from typing import Annotated

from gascvx.cli import options as option
from gascvx.cli.outputs import Outputs
from gascvx.cli.terminal import say

Page = Annotated[
    Path | None,
    option.output_option(
        "--out --report", "FILE", "The page. Default: the result's name with .html."
    ),
]


def report(
    result: Annotated[Path, option.argument("RESULT", "A result file from --out.")],
    out: Page = None,
    csv: option.Csv = None,
) -> None:
    """Draw a saved result as one page that works offline."""
    from gascvx.api.result import load_result

    loaded = load_result(result)
    outputs = Outputs(report=out or result.with_suffix(".html"), csv=csv)
    outputs.check([result], offered=["--csv"])
    outputs.write(loaded)
    say(f"Wrote {outputs}")
