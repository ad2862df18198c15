"""`gascvx example`."""

import os
from importlib.resources import files
from pathlib import Path
from typing import Annotated

from gascvx.cli import options as option
from gascvx.cli.terminal import say, say_command
from gascvx.errors import InputError
from gascvx.io.atomic import write_atomically
from gascvx.io.folders import check_folder


def example(
    folder: Annotated[Path, option.argument("FOLDER", "Where the copies go.")],
) -> None:
    """Copy the example's network, nomination and study into a folder, as a template."""
    bundled = (files("gascvx") / "example").iterdir()
    copies = {folder / file.name: file for file in bundled if file.name.startswith("example.")}
    check_folder(folder)
    if taken := sorted(str(path) for path in copies if os.path.lexists(path)):
        raise InputError(
            f"{', '.join(taken)}: already there, so nothing was copied. Choose another folder."
        )
    folder.mkdir(parents=True, exist_ok=True)
    for path, file in sorted(copies.items()):
        write_atomically(path, file.read_bytes())
        say(f"Wrote {path}")
    net, scn, toml = (str(folder / f"example.{kind}") for kind in ("net", "scn", "toml"))
    say("\nEdit them, then run:")
    say_command("gascvx", "solve", net, scn, "--study", toml)
