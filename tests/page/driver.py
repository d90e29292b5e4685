"""The page, as a person uses it. The benchmark uses this too."""

import re
import shutil
from pathlib import Path

from playwright.sync_api import Browser, Locator, Page, Playwright, expect

ROOT = Path(__file__).resolve().parents[2]
TIME = 1_800_000_000

IDLE = """async () => {
    for (let calm = 0; calm < 6; ) {
        await new Promise((resolve) => setTimeout(resolve, 20));
        calm = document.querySelector("[data-busy=true], [aria-busy=true]") ? 0 : calm + 1;
    }
}"""


def launch(playwright: Playwright) -> Browser:
    chromium = shutil.which("chromium")
    assert chromium, "install Chromium, and put it on the PATH"
    return playwright.chromium.launch(executable_path=chromium)


class Driver:
    def __init__(self, page: Page, file: Path) -> None:
        self.page = page
        self.requests: list[str] = []
        self.errors: list[str] = []
        page.context.on("request", lambda request: self.requests.append(request.url))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", lambda message: self.errors.append(message.text))
        page.goto(file.as_uri())
        self.idle()

    def idle(self) -> None:
        self.page.evaluate(IDLE)

    def in_worker(self, script: str) -> None:
        self.page.workers[-1].evaluate(f"() => {{ {script} }}")

    def start_drop(self, *paths: Path) -> None:
        """As the system does it, which is the only way to drop a folder."""
        session = self.page.context.new_cdp_session(self.page)
        data = {"items": [], "files": [str(path) for path in paths], "dragOperationsMask": 1}
        for kind in ("dragEnter", "dragOver", "drop"):
            session.send("Input.dispatchDragEvent", {"type": kind, "x": 300, "y": 300, "data": data})

    def drop(self, *paths: Path) -> None:
        self.start_drop(*paths)
        self.idle()

    def go(self, screen: str) -> None:
        self.page.get_by_role("navigation").get_by_role("button", name=screen).click()
        self.idle()

    def button(self, name: str) -> Locator:
        return self.page.get_by_role("button", name=name, exact=True)

    def click(self, name: str) -> None:
        self.button(name).click()
        self.idle()

    def type(self, label: str, text: str) -> None:
        box = self.page.get_by_label(label, exact=True)
        box.fill(text)
        box.press("Enter")
        self.idle()

    def choose(self, label: str, value: str) -> None:
        self.page.get_by_label(label, exact=True).select_option(value)
        self.idle()

    def press(self, *keys: str) -> None:
        for key in keys:
            self.page.keyboard.press(key)
            self.idle()

    def download(self, *buttons: str) -> bytes:
        """Clicks each button, and gives the file that the last one brings."""
        self.in_worker(f"host.now = () => {TIME}")
        for name in buttons[:-1]:
            self.click(name)
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=re.compile(f"(^|\\(){re.escape(buttons[-1])}\\)?$")).click()
        self.idle()
        return Path(download.value.path()).read_bytes()

    def cell(self, row: int, column: int | str) -> Locator:
        """A cell of the grid that mends. Its columns of values count from 0."""
        return self.page.locator(f'.sheet [row-index="{row}"] [col-id="{column}"]')

    def column(self, heading: str) -> int:
        header = self.page.locator(".sheet .ag-header-cell", has=self.page.get_by_text(heading, exact=True))
        return int(header.get_attribute("col-id") or "")

    def enter(self, row: int, column: int, text: str) -> None:
        self.cell(row, column).click()
        self.page.keyboard.press("Enter")
        self.page.locator(".editor input").fill(text)
        self.press("Enter")

    def paste(self, row: int, column: int, text: str) -> None:
        self.cell(row, column).click()
        self.page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
        self.press("Control+v")

    def says(self, text: str, within: str = "#app") -> None:
        expect(self.page.locator(within)).to_contain_text(text)
