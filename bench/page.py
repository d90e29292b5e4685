"""Time the offline page in Chromium beside the command line on one thread. It needs Playwright."""

import os
import statistics
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from measure import ROOT, WORK, arguments, build_psets, command_line, header, row, scaled
from playwright.sync_api import Browser, sync_playwright

sys.path.append(str(ROOT / "tests" / "page"))
from driver import Driver, launch

RUNS = 5
EDITS = 9
ROWS = 100_000

# Has `measured` give the seconds from the next event of a kind to the frame after the one that shows what is awaited.
WATCH = """([kind, selector, text]) => {
    window.measured = new Promise((resolve) => addEventListener(kind, () => {
        const start = performance.now();
        const look = () => {
            if (document.querySelector(selector)?.textContent.includes(text)) resolve((performance.now() - start) / 1000);
            else requestAnimationFrame(look);
        };
        look();
    }, { once: true, capture: true }));
}"""

# Goes from the top to the bottom in so many frames. Gives the longest task in milliseconds, and the last row shown.
SCROLL = """async ([selector, frames]) => {
    let longest = 0;
    const observer = new PerformanceObserver((list) => { longest = Math.max(longest, ...list.getEntries().map((it) => it.duration)); });
    observer.observe({ type: "longtask" });
    const box = [...document.querySelectorAll(`${selector} *`)].find((it) => /auto|scroll/.test(getComputedStyle(it).overflowY) && it.scrollHeight > 1e6);
    for (let frame = 1; frame <= frames; frame++) {
        box.scrollTop = (box.scrollHeight * frame) / frames;
        await new Promise(requestAnimationFrame);
        // Now and then the rows get time to arrive.
        if (frame % 20 === 0) await new Promise((resolve) => setTimeout(resolve, 200));
    }
    await new Promise((resolve) => setTimeout(resolve, 1000));
    const filled = [...document.querySelectorAll(`${selector} [row-index]`)].filter((it) => it.textContent);
    return [longest, 1 + Math.max(...filled.map((it) => Number(it.getAttribute("row-index"))))];
}"""


@contextmanager
def opened(browser: Browser, page: Path) -> Iterator[Driver]:
    with browser.new_context(viewport={"width": 1366, "height": 768}, locale="en-GB") as context:
        context.set_default_timeout(300_000)
        yield Driver(context.new_page(), page)


def to_verdicts(ui: Driver, model: Path, ids: Path) -> float:
    ui.page.evaluate(WATCH, ["drop", ".matrix .tile", "%"])
    ui.start_drop(model, ids)
    return float(ui.page.evaluate("measured"))


def to_new_verdict(ui: Driver) -> list[float]:
    """Gives one wall after another a fire rating that passes."""
    ui.page.get_by_role("row", name="Inner walls have a fire rating").get_by_role("button").click()
    ui.click("Mend these")
    column, times = ui.column("Fire Rating"), []
    for at in range(EDITS):
        ui.cell(at, column).click()
        ui.press("Enter")
        ui.page.locator(".editor input").fill("EI 30")
        ui.page.evaluate(WATCH, ["keydown", f'.sheet [row-index="{at}"] [col-id="status"]', "pass"])
        ui.page.keyboard.press("Enter")
        times.append(ui.page.evaluate("measured"))
    return times


def scroll(ui: Driver, what: str, selector: str) -> None:
    longest, rows = ui.page.evaluate(SCROLL, [selector, 600])
    assert rows >= ROWS, rows
    row(what, rows, f"{longest:.0f}" if longest else "under 50")


def measure(page: Path, psets: Path, ids: Path, models: list[Path]) -> None:
    model, larger, largest = models
    os.environ["RAYON_NUM_THREADS"] = "1"
    with sync_playwright() as playwright:
        browser, drops, commands = launch(playwright), [], []
        for run in range(RUNS):
            commands.append(command_line([psets, "check", model, "--ids", ids, "--format", "json"], 3).seconds)
            with opened(browser, page) as ui:
                drops.append(to_verdicts(ui, model, ids))
                edits = to_new_verdict(ui) if run == RUNS - 1 else []
        command, drop = statistics.median(commands), statistics.median(drops)
        header(f"office.ids on {model.stat().st_size / 1e6:.0f} MB", "seconds", "ratio", "target")
        row("the command line on one thread", f"{command:.3f}", "", "")
        row("from the drop to the verdicts", f"{drop:.3f}", f"{drop / command:.1f} of the command line", "4")
        for name, edit in {"median": statistics.median(edits), "slowest": max(edits)}.items():
            row(f"from an edit to its verdict, {name}", f"{edit:.3f}", f"{edit / drop:.3f} of the drop", "0.1")

        header("scrolling", "rows", "longest task, ms (target: 100)")
        with opened(browser, page) as ui:
            to_verdicts(ui, larger, ids)
            ui.go("Browse")
            scroll(ui, "browsing", ".stack")
            ui.go("Mend")
            ui.choose("Show", "all")
            scroll(ui, "mending, with every property", ".sheet")

        header("model, MB", "seconds from the drop to the verdicts")
        with opened(browser, page) as ui:
            row(f"{largest.stat().st_size / 1e6:.0f}", f"{to_verdicts(ui, largest, ids):.1f}")
    header("the page, MB", "target")
    row(f"{page.stat().st_size / 1e6:.2f}", 6)


def main() -> None:
    args, page = arguments(__doc__), WORK / "psets.html"
    subprocess.run(["cargo", "xtask", "page", "-o", page], cwd=ROOT, check=True, stdout=sys.stderr)
    psets, models = build_psets(), [scaled(args.shared, "properties", megabytes) for megabytes in (100, 300, 1000)]
    if not args.build_only:
        measure(page, psets, args.shared.resolve() / "ids" / "office.ids", models)


if __name__ == "__main__":
    main()
