"""Remake report.png. From the repository's root: python -m docs.images.screenshot"""

import tempfile
from pathlib import Path

import gascvx as gx
from gascvx.report import write_report
from tests.report import browser

# The notes and the hints would be too small to read in the README.
TRIMMED = ".notes, .hint { display: none } main { padding-top: 14px; gap: 10px }"


def main() -> None:
    result = gx.solve(gx.load("example"))
    with (
        tempfile.TemporaryDirectory() as folder,
        browser.chromium() as chromium,
        browser.watched(chromium, width=1180) as (page, _),
    ):
        write_report(result, Path(folder, "report.html"))
        browser.visit(page, Path(folder, "report.html"))
        page.add_style_tag(content=TRIMMED)
        last = page.locator("section", has=page.locator("#modes")).bounding_box()
        top = {"x": 0, "y": 0, "width": 1180, "height": last["y"] + last["height"] + 9}
        page.screenshot(path=Path(__file__).with_name("report.png"), clip=top, full_page=True)


if __name__ == "__main__":
    main()
