"""Folders that outputs go to."""

import os
from pathlib import Path

from gascvx.errors import InputError
from gascvx.io.atomic import check_writable


def check_folder(folder: Path) -> None:
    """Refuse a folder that neither takes files nor can be made. Nothing is created."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(f"{folder}: cannot be written: {nearest} is not a folder")
    try:
        check_writable(nearest / ".gascvx")
    except InputError:
        raise InputError(f"{folder}: cannot be written: {nearest} takes no new files") from None
