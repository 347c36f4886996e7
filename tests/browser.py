"""Chromium, for the tests of the page."""

import contextlib
import os
import shutil
from pathlib import Path

import pytest

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
QUIET_BROWSER = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    if BROWSER is None:
        assert not os.environ.get("NEARALIGN_REQUIRE_BROWSER"), "Chromium is not installed"
        pytest.skip("the page is not tested, since Chromium is not installed")
    # The sanitizers are for Python alone.
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("LD_PRELOAD", raising=False)
        driver = sync_playwright().start()
    browser = driver.chromium.launch(executable_path=BROWSER, args=QUIET_BROWSER)
    yield browser
    browser.close()
    driver.stop()


@contextlib.contextmanager
def page_opener(browser, cli):
    """Give a function that makes a page and opens it. Any error in the console, or request for anything else, fails."""
    faults = []

    def opened(*arguments, width=1280, height=900, **options):
        assert cli("report", *arguments, "-o", "page.html").lines == []
        page = browser.new_page(viewport={"width": width, "height": height}, **options)
        address = Path("page.html").resolve().as_uri()
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on(
            "request",
            lambda request: (
                request.url != address and request.url[:5] not in ("data:", "blob:") and faults.append(request.url)
            ),
        )
        page.goto(address)
        if options.get("java_script_enabled", True):
            page.wait_for_selector("body[data-ready]")
        return page

    yield opened
    for context in browser.contexts:
        context.close()
    assert faults == []


def table(page, name):
    return [row.split("\t") for row in page.locator(f"#{name} tbody tr").all_inner_texts()]


def lines_on_map(page):
    return page.evaluate("document.getElementById('map').data.map((trace) => trace.name).filter(Boolean)")


def saved_rows(page):
    with page.expect_download() as download:
        page.click("#save")
    return Path(download.value.path()).read_text().splitlines()


def view_of(page):
    """Return the first and the last position of a on the map."""
    return tuple(map(int, page.inner_text("#view").removeprefix("a ").split("..")))


def indexes_of(page, kind):
    """Return those of the drawn columns that have this class."""
    return page.locator(f"#alignment .{kind}").evaluate_all("(all) => all.map((each) => Number(each.dataset.column))")


def are_on_the_screen(page, selector):
    boxes = page.locator(selector).evaluate_all("(all) => all.map((each) => each.getBoundingClientRect().toJSON())")
    size = page.viewport_size
    assert boxes
    return all(box["top"] >= 0 and box["bottom"] <= size["height"] and box["right"] <= size["width"] for box in boxes)
