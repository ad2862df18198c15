"""Remake report.png. From the repository's root: python -m docs.images.screenshot"""

import tempfile
from pathlib import Path

import gascvx as gx
from gascvx.report import write_report
from tests.report import browser

WIDTH = 1180
# The links and hints would be too small to read in the README.
TRIMMED = "nav, .hint, #theme { display: none } main { padding-top: 16px; gap: 12px }"


def main() -> None:
    study = Path(gx.__file__).with_name("example") / "example.toml"
    with (
        tempfile.TemporaryDirectory() as folder,
        browser.chromium() as chromium,
        browser.watched(chromium, width=WIDTH) as (page, _),
    ):
        day, report = Path(folder, "winter-day.toml"), Path(folder, "report.html")
        day.write_text(f"base = '{study}'\nstart = 2026-01-15T00:00:00\n")
        write_report(gx.solve(gx.load("example", study=day)), report)
        browser.visit(page, report)
        page.add_style_tag(content=TRIMMED)
        browser.settle(page)
        last = page.locator("#network").bounding_box()
        top = {"x": 0, "y": 0, "width": WIDTH, "height": last["y"] + last["height"] + 11}
        page.screenshot(path=Path(__file__).with_name("report.png"), clip=top, full_page=True)


if __name__ == "__main__":
    main()
