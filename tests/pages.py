"""Run a page of the manual as a reader would: from top to bottom, in one empty folder.

A `python` block is run, and each line of an `sh` block too. A command must exit 0, unless its line
ends in `# exits N`. A block with `title="NAME"` is written to that file. An `sh` block with
`needs="..."` cannot run here, so only the options of its gascvx commands are checked.
"""

import multiprocessing
import os
import re
import shlex
import subprocess
import sys
import traceback
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from typer.main import get_command

from gascvx.cli.app import app

NEEDS = ("download", "install", "cluster", "solver", "time")
TOOLS = ("mkdir", "cp", "mv", "ls", "cat")
PATIENCE = 600  # seconds

_BLOCK = re.compile(r"^( *)```(\w*)([^\n]*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
_GASCVX = re.compile(r"(?:\S*python3? -m |\S*/)?gascvx(?: |$)(.*)")


@dataclass(frozen=True)
class Block:
    language: str
    marks: dict[str, str]
    text: str
    lines_above: int

    @property
    def is_code(self):
        return self.language in ("python", "sh", "bash", "shell") and "title" not in self.marks


def blocks(page):
    text = page.read_text(encoding="utf-8")
    return [
        Block(
            language=found[2],
            marks=dict(re.findall(r'(\w+)="([^"]*)"', found[3])),
            text="".join(line.removeprefix(found[1]) for line in found[4].splitlines(True)),
            lines_above=text.count("\n", 0, found.start(4)),
        )
        for found in _BLOCK.finditer(text)
    ]


def run(page, folder):
    """Whether the page ran to its end, and all that it printed."""
    # A process for each page, since it may register forms. The libraries are imported just once.
    processes = multiprocessing.get_context("forkserver")
    processes.set_forkserver_preload(["gascvx.api.compare", "gascvx.cli.app", "gascvx.report"])
    log, empty = folder / "log", folder / "empty"
    empty.mkdir()
    reader = processes.Process(target=_read, args=(page, empty, log))
    reader.start()
    reader.join(PATIENCE)
    reader.kill()
    return reader.exitcode == 0, log.read_text(encoding="utf-8")


def _read(page, folder, log):
    with log.open("w", encoding="utf-8", buffering=1) as sys.stdout:
        sys.stderr = sys.stdout
        os.chdir(folder)
        os.environ["GASCVX_DATA"] = str(folder)
        sys.path.insert(0, "")
        script = sys.modules["__main__"] = ModuleType("__main__")
        try:
            for block in blocks(page):
                _follow(block, page, vars(script))
        except BaseException:
            traceback.print_exc()
            os._exit(1)
    os._exit(0)


def _follow(block, page, names):
    if "title" in block.marks:
        file = Path(block.marks["title"])
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(block.text, encoding="utf-8")
    elif block.language == "python":
        exec(compile("\n" * block.lines_above + block.text, str(page), "exec"), names)
    elif block.is_code:
        needs = block.marks.get("needs")
        assert needs in (None, *NEEDS), f"needs must be one of {NEEDS}, not {needs!r}"
        for line in block.text.replace("\\\n", " ").splitlines():
            print("$", line)
            stated = re.search(r"# exits (\d)", line)
            for command in filter(str.strip, re.sub(r"(^|\s)#.*", "", line).split("&&")):
                if needs:
                    _parse(command.strip())
                else:
                    status = _execute(command.strip())
                    assert status == (int(stated[1]) if stated else 0), f"exit {status}: {line}"


def _parse(command):
    if ours := _GASCVX.fullmatch(command):
        name, *arguments = shlex.split(ours[1])
        get_command(app).commands[name].make_context(name, arguments)


def _execute(command):
    if ours := _GASCVX.fullmatch(command):
        try:
            app(shlex.split(ours[1]), prog_name="gascvx")
        except SystemExit as end:
            return end.code
    program, *arguments = shlex.split(command)
    if program == "cd":
        os.chdir(*arguments)
        return 0
    assert program in TOOLS, f'{program} cannot run in a test: mark its block with needs="..."'
    return subprocess.run(command, shell=True, stdout=sys.stdout, stderr=sys.stdout).returncode
