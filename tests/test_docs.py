"""The manual's commands and Python examples run. `pages.py` says how a block is marked."""

import re
from pathlib import Path

import pytest
from typer.main import get_command

from gascvx.cli.app import app
from tests import pages

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
WITH_CODE = [page for page in PAGES if any(block.is_code for block in pages.blocks(page))]


@pytest.mark.parametrize("page", WITH_CODE, ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path):
    succeeded, printed = pages.run(page, tmp_path)
    assert succeeded, printed[-3000:]


STUDY = '```toml title="a/day.toml"\nperoids = 2\n```\n'
BROKEN = {
    "Python": (
        "```python\nx = 1\n```\n```py\nx = 2\n```\n- item\n  ```python\n  assert x == 2\n  ```\n",
        'page.md", line 9',
    ),
    "a file": (f"{STUDY}```sh\ncd a\ngascvx info example \\\n  --study day.toml\n```\n", "peroids"),
    "a status": ("```sh\ngascvx info example  # exits 3\n```\n", "exit 0"),
    "an option": ('```sh needs="download"\ngascvx solve a.net --gapp 1\n```\n', "--gapp"),
    "a program": ("```sh\ndask worker\n```\n", "dask cannot run"),
}


@pytest.mark.parametrize("fault", BROKEN)
def test_a_broken_example_fails_and_says_where(fault, tmp_path):
    text, words = BROKEN[fault]
    (tmp_path / "page.md").write_text(text)
    succeeded, printed = pages.run(tmp_path / "page.md", tmp_path)
    assert not succeeded and words in printed, printed


def test_the_manual_names_every_command_and_option():
    manual = "".join(
        (ROOT / f"docs/{name}.md").read_text("utf-8") for name in ("commands", "sweeps")
    )
    named = set(re.findall(r"(?<=`)[a-z]+|--[a-z-]+", manual))
    for name, command in get_command(app).commands.items():
        options = {one.opts[0] for one in command.params if one.param_type_name == "option"}
        assert {name, *options} <= named


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"))
    for target, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", file.read_text(encoding="utf-8"), re.MULTILINE)
            anchors = [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]
            assert anchor in anchors, f"{target}#{anchor}"
