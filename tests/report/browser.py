"""Headless Chromium, and a record of all that a page should not do."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
MISSING = "no Chromium: put it on PATH, or set GASCVX_CHROMIUM to its path"
FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]


def find_chromium():
    return os.environ.get("GASCVX_CHROMIUM") or next(filter(None, map(shutil.which, NAMES)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=FLAGS)
        yield browser
        browser.close()


@contextmanager
def watched(browser, *, width=1200, scale=1):
    """An offline page, and a live list of its errors, dialogs and requests for other files."""
    viewport = {"width": width, "height": 1000}
    page = browser.new_page(viewport=viewport, device_scale_factor=scale, offline=True)
    faults = []
    page.on("console", lambda line: line.type in ("error", "warning") and faults.append(line.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: (faults.append("a dialog"), dialog.dismiss()))
    page.on("request", lambda asked: asked.is_navigation_request() or faults.append(asked.url))
    yield page, faults
    page.close()


def visit(page, path):
    """Returns once every figure is drawn."""
    page.goto(Path(path).resolve().as_uri())
    page.wait_for_selector("body.drawn")


def resize(page, width):
    """Returns once the figures are drawn again."""
    page.set_viewport_size({"width": width, "height": 1000})
    settle(page)


def settle(page):
    page.evaluate("async () => { for (const _ of '123') await new Promise(requestAnimationFrame) }")


def unfold(page):
    """Open all that is folded away."""
    page.evaluate("""() => {
        for (const details of document.querySelectorAll("details")) details.open = true;
        for (const button of document.querySelectorAll(".rest")) button.click();
    }""")
    settle(page)


def layout_faults(page):
    return page.evaluate(Path(__file__).with_name("layout.js").read_text())
