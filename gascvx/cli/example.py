"""`gascvx example`."""

import os
import shlex
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from gascvx.cli.outputs import check_folder
from gascvx.cli.terminal import say
from gascvx.errors import InputError
from gascvx.io.atomic import write_atomically


def example(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Where the copies go.")],
) -> None:
    """Copy the example's network, nomination and study into a folder, as a template."""
    bundled = (files("gascvx") / "example").iterdir()
    copies = {folder / file.name: file for file in bundled if file.name.startswith("example.")}
    check_folder(folder)
    if taken := sorted(str(path) for path in copies if os.path.lexists(path)):
        raise InputError(f"{', '.join(taken)}: already there, so nothing was copied")
    folder.mkdir(parents=True, exist_ok=True)
    for path, file in sorted(copies.items()):
        write_atomically(path, file.read_bytes())
        say(f"Wrote {path}")
    net, scn, toml = (str(folder / f"example.{kind}") for kind in ("net", "scn", "toml"))
    say("\nEdit them, then run:")
    say("  " + shlex.join(["gascvx", "solve", net, scn, "--study", toml]))
