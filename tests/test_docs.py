"""The manual's examples run: each page's python blocks in order, in a process of their own."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
_BLOCK = re.compile(r"^( *)```python\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)


def script(page: str) -> str:
    """The python blocks and nothing else, each on the lines that it has in the page."""
    lines = [""] * (page.count("\n") + 1)
    for block in _BLOCK.finditer(page):
        first = page.count("\n", 0, block.start(2))
        code = [line.removeprefix(block[1]) for line in block[2].splitlines()]
        lines[first : first + len(code)] = code
    return "\n".join(lines)


def run(page: str, folder: Path) -> subprocess.CompletedProcess[str]:
    # A new process, because a page may register forms, and those would outlive it.
    file, empty = folder / "page.py", folder / "empty"
    file.write_text(script(page), encoding="utf-8")
    empty.mkdir()
    environment = os.environ | {"GASCVX_DATA": str(empty)}
    return subprocess.run(
        [sys.executable, file], cwd=empty, env=environment, capture_output=True, text=True
    )


PAGES = [
    page
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
    if script(page.read_text(encoding="utf-8")).strip()
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path):
    finished = run(page.read_text(encoding="utf-8"), tmp_path)
    assert finished.returncode == 0, finished.stderr


def test_a_broken_example_fails_at_its_line_in_the_page(tmp_path):
    page = "```python\nx = 1\n```\n```py\nx = 2\n```\n- item\n  ```python\n  assert x == 2\n  ```\n"
    finished = run(page, tmp_path)
    assert "line 9" in finished.stderr
    assert finished.stderr.endswith("AssertionError\n")
