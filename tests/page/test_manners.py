"""What holds on every screen: access, languages, safety, and what happens when things go wrong."""

import re
from pathlib import Path

import pytest
from driver import ROOT, Driver
from playwright.sync_api import expect

SCREENS = ("Files", "Check", "Mend", "Browse", "Schedule", "Compare", "Send", "Sets")
COTTAGE = ROOT / "examples/cottage.ifc"


def violations(ui: Driver) -> list[str]:
    found = ui.page.evaluate("axe.run({ preload: false, resultTypes: ['violations'] })")["violations"]
    return [f"{it['id']}: {node['html'][:200]}: {node['failureSummary']}" for it in found for node in it["nodes"]]


@pytest.mark.parametrize(("is_dark", "width"), [(False, 1366), (True, 820)])
def test_axe_finds_no_violation(ui: Driver, is_dark: bool, width: int) -> None:
    ui.page.set_viewport_size({"width": width, "height": 900})
    ui.page.evaluate((ROOT / "psets-web/node_modules/axe-core/axe.min.js").read_text("utf-8"))
    if is_dark:
        ui.click("Dark colours")
    found = violations(ui)
    ui.go("Check")
    found += violations(ui)
    ui.click("Add files")
    ui.click("Try the example")
    for screen in SCREENS:
        ui.go(screen)
        found += violations(ui)
        assert ui.page.locator("main").evaluate("(it) => it.scrollWidth <= it.clientWidth"), screen
    ui.go("Mend")
    ui.enter(0, 0, "Hall")
    ui.cell(4, 1).click()
    ui.press("Enter")
    found += violations(ui)
    ui.press("Escape")
    ui.click("Review and download")
    assert found + violations(ui) == []


def test_a_model_is_mended_by_the_keyboard_alone(ui: Driver) -> None:
    def reach(selector: str) -> None:
        for _ in range(60):
            if ui.page.locator(selector).and_(ui.page.locator(":focus")).count():
                return
            ui.page.keyboard.press("Tab")
        pytest.fail(f"Tab does not reach {selector}")

    for text in ("Try the example", "architecture.ifc, Doors have", "Mend these"):
        reach(f'button:has-text("{text}"), button[aria-label^="{text}"]')
        ui.press("Enter")
    reach(".sheet [role=columnheader]")
    ui.press("ArrowDown", "ArrowDown", "End", "Enter", "ArrowDown", "Enter")
    ui.says("Failing: 1 element")
    reach(".inspector")
    reach('button:has-text("Review and download")')
    ui.press("Enter")
    reach('button:has-text("Download the model")')
    with ui.page.expect_download() as download:
        ui.press("Enter")
    assert "IFCLABEL('EI 30')" in Path(download.value.path()).read_text("utf-8")


def test_every_language_has_every_text() -> None:
    def outline(path: Path) -> dict[str, set[str]]:
        lines = re.findall(r"^([\w-]+) = (.*)", path.read_text("utf-8"), re.MULTILINE)
        return {key: set(re.findall(r"\{\w+\}", text)) for key, text in lines}

    own, reports = ROOT / "psets-web/messages", ROOT / "psets/messages"
    english = outline(own / "en.txt")
    assert {it.name: outline(it) for it in own.iterdir()} == {it.name: english for it in reports.iterdir()}
    source = "".join(it.read_text("utf-8") for it in (ROOT / "psets-web/page").rglob("*.ts*"))
    assert set(re.findall(r'\bsay\("([\w-]+)"', source)) - {*english, *outline(reports / "en.txt")} == set()


def test_the_page_and_its_results_change_their_language(ui: Driver) -> None:
    ui.click("Try the example")
    ui.choose("Language", "de")
    ui.says("IDS-Prüfung", "h1")
    ui.go("Korrigieren")
    ui.says("Feuerwiderstandsklasse", ".sheet")
    expect(ui.page.locator("html")).to_have_attribute("lang", "de")


def test_the_policy_forbids_requests_and_the_notices_are_there(ui: Driver) -> None:
    # An address of the page's own, which only the policy can refuse.
    script = "fetch(URL.createObjectURL(new Blob(['x']))).then(() => 'fetched', () => 'refused')"
    assert [ui.page.evaluate(script), ui.page.workers[-1].evaluate(script)] == ["refused"] * 2
    ui.idle()
    assert any("Content Security Policy" in error for error in ui.errors)
    ui.errors.clear()
    ui.click("About and licences")
    for name in ("ag-grid-community", "preact", "comlink", "rust_xlsxwriter", "buildingSMART"):
        expect(ui.page.locator(".notices")).to_have_value(re.compile(name))


def test_text_from_files_stays_text(ui: Driver, tmp_path: Path) -> None:
    markup = "<img src=x onerror=document.title=1>"
    text = re.sub(
        r"'(North wall|Ground floor|Qto_WallBaseQuantities|NetVolume|Brick)'", f"'{markup}'", COTTAGE.read_text()
    )
    (tmp_path / f"{markup}.ifc").write_text(text)
    (tmp_path / "eir.csv").write_text(
        f"SpecificationName,A.Entity,R.PropertySet,R.Property\n{markup},IfcWall,{markup},{markup}1\n"
    )
    ui.drop(COTTAGE, tmp_path / f"{markup}.ifc", tmp_path / "eir.csv")
    ui.go("Mend")
    ui.choose("Model", f"{markup}.ifc")
    for screen in SCREENS[:6]:
        ui.go(screen)
        ui.says(markup, "main")
        expect(ui.page.locator("img")).to_have_count(0)
    assert ui.page.title() == "psets"


def test_bad_files_cost_no_other(ui: Driver, tmp_path: Path) -> None:
    with (tmp_path / "huge.ifc").open("wb") as file:
        file.truncate(3 << 30)
    (tmp_path / "bad.ids").write_text("<ids")
    ui.drop(COTTAGE, tmp_path / "huge.ifc", tmp_path / "bad.ids")
    expect(ui.page.get_by_role("alert")).to_contain_text(["bad.ids: line 1", "more than this program can hold"])
    ui.go("Check")
    ui.says("bad.ids", ".failure")
    ui.go("Files")
    ui.click("Remove: bad.ids")
    ui.go("Check")
    expect(ui.page.locator(".matrix thead th")).to_contain_text(["huge.ifcunreadable", "cottage.ifcpass"])


def test_a_model_that_exhausts_the_memory_is_given_up(ui: Driver) -> None:
    ui.drop(COTTAGE)
    ui.in_worker("host.read = () => { throw new WebAssembly.RuntimeError('unreachable') }")
    ui.drop(ROOT / "examples/plant.ifc")
    ui.says("more memory than a browser gives", "[role=alert]")
    ui.says("32 elements")
    ui.click("Try again")
    ui.says("13 elements")


def test_one_model_of_a_folder_can_be_left_out(ui: Driver) -> None:
    ui.click("Try the example")
    ui.go("Files")
    ui.page.get_by_label("Use: week 2/ventilation.ifc").uncheck()
    ui.go("Check")
    expect(ui.page.locator(".matrix thead th")).to_contain_text(["plant.ifcfail", "architecture.ifcfail"])
    expect(ui.page.get_by_text("ventilation.ifcfail")).to_have_count(0)


def test_the_click_that_ends_the_typing_ticks_anonymise(ui: Driver) -> None:
    ui.drop(COTTAGE)
    ui.go("Send")
    ui.page.get_by_label("Keep only these sets").press_sequentially("Pset_*")
    ui.page.get_by_label("Anonymise").click(delay=100)
    expect(ui.page.get_by_label("Anonymise")).to_be_checked()


def test_work_can_be_cancelled(ui: Driver) -> None:
    ui.drop(COTTAGE)
    ui.in_worker("host.work = () => { for (;;); }")
    ui.page.get_by_role("navigation").get_by_role("button", name="Check").click()
    ui.click("Cancel")
    ui.says("It was cancelled.", ".failure")
    ui.click("Try again")
    ui.says("Nothing fails here.")
