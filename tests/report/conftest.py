import pytest

from gascvx.report import write_report
from tests.report import browser


@pytest.fixture(scope="module")
def chromium():
    if not browser.find_chromium():
        pytest.skip(browser.MISSING)
    with browser.chromium() as running:
        yield running


@pytest.fixture(scope="module")
def tab(chromium):
    with browser.watched(chromium) as opened:
        yield opened


@pytest.fixture
def show(tab, tmp_path):
    """Write a page and open it. Any error, dialog or request fails the test at its end."""
    page, faults = tab
    faults.clear()
    page.emulate_media(media="null", color_scheme="light")

    def show(content, write=write_report, width=1400):
        write(content, tmp_path / "page.html")
        page.set_viewport_size({"width": width, "height": 1000})
        browser.visit(page, tmp_path / "page.html")
        return page

    yield show
    assert faults == []
