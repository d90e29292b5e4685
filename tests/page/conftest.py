"""What the page's tests need from their environment. Without it they fail; they never skip."""

import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

import pytest
from driver import TIME, Driver, launch
from playwright.sync_api import Browser, expect, sync_playwright
from results import Command

expect.set_options(timeout=20_000)


def existing(variable: str, meaning: str) -> Path:
    value = os.environ.get(variable, "")
    if not value or not Path(value).exists():
        pytest.fail(f"set {variable} to {meaning}; it is {value!r}", pytrace=False)
    return Path(value).resolve()


@pytest.fixture(scope="session")
def shared() -> Path:
    return existing("PSETS_SHARED", "the folder with the models")


@pytest.fixture
def psets(tmp_path: Path) -> Command:
    """Runs the command line in the test's folder, and gives what it prints."""
    binary = existing("PSETS", "the path of a psets binary")

    def run(*arguments: str | Path) -> bytes:
        environment = {**os.environ, "SOURCE_DATE_EPOCH": str(TIME)}
        done = subprocess.run([binary, *arguments], cwd=tmp_path, env=environment, capture_output=True, check=False)
        # A delivery with an unreadable model has a result, and the status 2.
        assert done.returncode < 2 or b"files could not be read\n" in done.stderr, done.stderr
        return done.stdout

    return run


@pytest.fixture(scope="session")
def browser() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture
def ui(browser: Browser) -> Iterator[Driver]:
    """The page from `file://`. No script on it may fail, and it may ask for nothing."""
    file = existing("PSETS_PAGE", "the path of the page")
    context = browser.new_context(
        viewport={"width": 1600, "height": 900}, locale="en-GB", permissions=["clipboard-read", "clipboard-write"]
    )
    driver = Driver(context.new_page(), file)
    yield driver
    context.close()
    assert driver.errors == []
    assert [url for url in driver.requests if not url.startswith(("blob:", "data:"))] == [file.as_uri()]
