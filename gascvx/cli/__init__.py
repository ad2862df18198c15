"""The `gascvx` command. Each subcommand imports what it needs when it runs, so --help is quick."""

import io
import sys
import time

from gascvx.cli import startup

_UNDECIDED = 4


def main() -> None:
    started = time.monotonic()
    startup.collect_rarely()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # An id with an accent must not end the command on a terminal that lacks it.
            stream.reconfigure(errors="backslashreplace")
    try:
        from gascvx.cli.app import app

        app(prog_name="gascvx", obj=started)
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(_UNDECIDED)
