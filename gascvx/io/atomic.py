"""Write a file whole or not at all."""

import os
import secrets
from pathlib import Path

from gascvx.errors import InputError

DRAFT_SUFFIX = ".partial"


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace the file in one step, so that a crash leaves either the old one or the new."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if _is_stream(Path(path)):
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise _unwritable(path, error.strerror) from None


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise now the error that writing would raise later. Nothing is changed."""
    try:
        target = Path(os.path.realpath(path))
        if target.is_dir():
            raise _unwritable(path, "it is a folder")
        if Path(path).exists() and not os.access(path, os.W_OK):
            raise _unwritable(path, "it is read-only")
        if _is_stream(Path(path)):
            return
        if not target.parent.is_dir():
            raise _unwritable(path, f"there is no folder {Path(path).parent}")
        draft = _draft(target)
        draft.touch(exist_ok=False)
        draft.unlink()
    except OSError as error:
        raise _unwritable(path, error.strerror) from None


def _replace(target: Path, data: bytes) -> None:
    draft = _draft(target)
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(target.stat().st_mode)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _is_stream(path: Path) -> bool:
    """A device or a pipe, such as /dev/null, must be written to and never replaced."""
    return path.is_char_device() or path.is_fifo()


def _draft(target: Path) -> Path:
    return target.with_name(f".gascvx-{secrets.token_hex(6)}{DRAFT_SUFFIX}")


def _unwritable(path: str | os.PathLike[str], cause: str | None) -> InputError:
    return InputError(f"{os.fspath(path)}: cannot be written: {cause}")
