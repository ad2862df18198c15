"""The `gascvx` command. Each subcommand imports what it needs when it runs, so --help is quick."""

import io
import sys
import time


def main() -> None:
    started = time.monotonic()
    from gascvx.cli.app import app

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # An id with an accent must not end the command on a terminal that lacks it.
            stream.reconfigure(errors="backslashreplace")
    app(prog_name="gascvx", obj=started)
