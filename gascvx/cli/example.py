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
    """Copy the example into a folder, as a workbook and as GasLib files."""
    from gascvx.io.loading import load
    from gascvx.io.tables.writing import workbook_bytes

    bundled = (file for file in (files("gascvx") / "example").iterdir() if file.is_file())
    copies = {folder / file.name: file.read_bytes() for file in bundled}
    workbook = folder / "example.xlsx"
    check_folder(folder)
    if taken := sorted(path.name for path in (*copies, workbook) if os.path.lexists(path)):
        raise InputError(
            f"{folder}: it already holds {', '.join(taken)}, so nothing was copied. "
            "Choose another folder."
        )
    copies[workbook] = workbook_bytes(load("example"), every_load=True)
    folder.mkdir(parents=True, exist_ok=True)
    for path, content in sorted(copies.items()):
        write_atomically(path, content)
        say(f"Wrote {path}")
    net, scn, toml = (folder / f"example.{kind}" for kind in ("net", "scn", "toml"))
    say("\nEdit the workbook, then run:")
    say_command("gascvx", "solve", workbook)
    say("Or edit the GasLib files and the study, then run:")
    say_command("gascvx", "solve", net, scn, "--study", toml)
