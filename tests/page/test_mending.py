"""The grid, and the model that comes of it."""

import csv
import io
import json
import re
from pathlib import Path

import pytest
from driver import ROOT, Driver
from playwright.sync_api import expect
from results import Command, copy, without_new_guids

REQUIREMENTS = """SpecificationName,A.Entity,R.PropertySet,R.Property,R.PropertyDatatype,R.PropertyValue
Doors,IfcDoor,Pset_DoorCommon,FireRating,,EI 30|EI 60
Doors,IfcDoor,Acme,ClearWidth,IfcLengthMeasure,\\>=0.8
"""


@pytest.fixture
def doors(ui: Driver, shared: Path, tmp_path: Path) -> Path:
    """The grid of 14 failing doors."""
    (tmp_path / "doors.csv").write_text(REQUIREMENTS)
    model = copy(shared / "models/duplex.ifc", tmp_path / "duplex.ifc")
    ui.drop(model, tmp_path / "doors.csv")
    ui.click("Mend these")
    ui.says("Failing: 14 elements")
    return model


def test_the_grid_edits_as_the_sheet_does(ui: Driver, doors: Path, psets: Command, tmp_path: Path) -> None:
    rating, width = ui.column("Fire Rating"), ui.column("ClearWidth [m]")
    ui.cell(0, rating).click()
    ui.press("Enter")
    expect(ui.page.locator(".editor").get_by_role("option")).to_have_text(["EI 30", "EI 60"])
    ui.page.get_by_role("option", name="EI 60").click()
    expect(ui.cell(0, rating)).to_have_text("EI 60")
    expect(ui.cell(0, rating)).to_contain_class("changed")
    ui.cell(0, rating).click()
    ui.click("Fill down")
    expect(ui.cell(13, rating)).to_have_text("EI 60")

    ui.enter(0, width, "wide")
    expect(ui.cell(0, width)).to_contain_class("refused")
    ui.cell(0, width).click()
    ui.says('"wide"', ".inspector")
    ui.paste(0, width, "0,9\r\n850 mm\r\n\r\n0,7\r\n")
    expect(ui.page.locator('.sheet [col-id="status"].passes')).to_have_count(2)
    ui.says("Failing: 12 elements")
    expect(ui.cell(1, width)).to_have_text("0.85")
    expect(ui.cell(3, width)).to_contain_class("failing")
    ui.paste(13, width, "1\n2\n")
    ui.says("reach past the end", ".notice")

    ui.cell(0, width).click()
    ui.press("Shift+ArrowDown", "Delete")
    ui.says("Failing: 14 elements")
    ui.press("Control+z", "Control+z")
    expect(ui.cell(3, width)).to_have_text("it is missing")
    ui.click("Redo")
    ui.says("Failing: 12 elements")

    sheet = list(csv.DictReader(io.StringIO(psets("read", doors, "--ids", "doors.csv", "--format", "csv").decode())))
    widths = {0: "0.9", 1: "850 mm", 3: "0.7"}
    for at, row in enumerate(sheet):
        row |= {title: "EI 60" for title in row if "FireRating" in title}
        row |= {title: widths.get(at, "") for title in row if "ClearWidth" in title}
    with (tmp_path / "filled.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, sheet[0])
        writer.writeheader()
        writer.writerows(sheet)
    ui.click("Review and download")
    ui.says("17 changes", "dialog")
    mended = ui.download("Download the model")
    expected = psets("edit", doors, "--from", "filled.csv", "-o", "-")
    assert without_new_guids(mended, doors) == without_new_guids(expected, doors)
    expect(ui.page.get_by_text("Unsaved changes")).to_have_count(0)

    ui.go("Check")
    expect(ui.button("duplex.ifc: 14%")).to_be_visible()


def test_a_number_keeps_the_meaning_that_it_had_when_it_was_pasted(ui: Driver, doors: Path) -> None:
    width = ui.column("ClearWidth [m]")
    ui.enter(0, width, "1,125")
    expect(ui.cell(0, width)).to_contain_class("refused")
    ui.paste(0, width, "1.125\n0.9\n")
    ui.enter(1, width, "0,85")
    ui.enter(2, width, "0.95")
    mended = ui.download("Review and download", "Download the model")
    widths = re.findall(rb"'ClearWidth',\$,IFCLENGTHMEASURE\((.*?)\)", mended)
    assert sorted(widths) == [b"0.85", b"0.95", b"1.125"]


def test_a_list_and_repairs_are_offered_first(ui: Driver, doors: Path, psets: Command, tmp_path: Path) -> None:
    tags = json.loads(psets("table", doors, "--entity", "IfcDoor", "--column", ".Tag", "--format", "json"))
    rows = "".join(f"{row['.Tag']};ei 30;900\n" for row in tags[:3])
    (tmp_path / "supplier.csv").write_text(f"Tag;Brandschutz;Acme.ClearWidth [mm]\n{rows}")
    ui.drop(tmp_path / "supplier.csv")
    ui.click("Apply a sheet")
    ui.says("no row has the title GlobalId", "dialog")
    ui.type("Match rows by", ".Tag")
    ui.page.get_by_text("Say which field").click()
    ui.type("Brandschutz", "Pset_DoorCommon.FireRating")
    ui.says("6 changes", "dialog")
    ui.click("Accept")
    ui.says("Failing: 14 elements")
    ui.click("Offered repairs")
    ui.says("3 changes", "dialog")
    ui.click("Accept")
    ui.says("Failing: 11 elements")

    heading = ("--heading", "Brandschutz", "Pset_DoorCommon.FireRating")
    psets("edit", doors, "--from", "supplier.csv", "--key", ".Tag", *heading, "-o", "listed.ifc")
    expected = psets("edit", "listed.ifc", "--ids", "doors.csv", "--fix", "-o", "-")
    mended = ui.download("Review and download", "Download the model")
    assert without_new_guids(mended, doors) == without_new_guids(expected, doors)


def test_occurrences_follow_their_type(ui: Driver) -> None:
    ui.click("Try the example")
    ui.go("Mend")
    ui.choose("Show", "all")
    ui.type("Filter", "IsExternal = true")
    ui.type("Filter", ".Entity ~ IfcWall")
    column = ui.column("Is External")
    expect(ui.cell(0, "entity")).to_have_text("IfcWallType")
    expect(ui.cell(1, column)).to_contain_class("inherited")
    ui.enter(0, column, "FALSE")
    expect(ui.cell(1, column)).to_have_text("FALSE")
    ui.says("Failing: 3 elements")
    ui.enter(1, column, "TRUE")
    expect(ui.cell(1, column)).to_have_text("TRUE")
    expect(ui.cell(1, column)).not_to_contain_class("inherited")
    ui.says("Failing: 4 elements")


def test_each_step_acts_on_what_the_grid_shows(ui: Driver) -> None:
    ui.drop(ROOT / "examples/cottage.ifc")
    ui.go("Mend")
    ui.choose("Show", "all")
    ui.type("Filter", "IsExternal = true")
    ui.type("Filter", ".Entity ~ IfcWall")
    column = ui.column("Is External")
    ui.enter(1, column, "FALSE")
    ui.cell(1, column).click()
    ui.press("Delete")
    expect(ui.cell(1, column)).to_have_text("TRUE")
    expect(ui.cell(1, column)).to_contain_class("inherited")
    ui.paste(2, column, "TRUE")
    ui.paste(0, column, "FALSE\nTRUE\n")
    expect(ui.cell(1, column)).to_have_text("TRUE")
    expect(ui.cell(2, column)).to_have_text("FALSE")


def test_a_key_that_overtakes_the_grids_events_acts_on_the_cell_in_focus(ui: Driver, doors: Path) -> None:
    column = ui.column("Fire Rating")
    ui.paste(0, column, "EI 30\nEI 60\n")
    ui.cell(0, column).evaluate("""(cell) => {
        for (const key of ["ArrowDown", "Delete"])
            document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    }""")
    expect(ui.cell(1, column)).not_to_have_text("EI 60")
    expect(ui.cell(0, column)).to_have_text("EI 30")


def test_a_thousand_is_not_guessed_in_german(ui: Driver, doors: Path) -> None:
    ui.choose("Language", "de")
    ui.enter(0, ui.column("ClearWidth [m]"), "2.400")
    ui.says("could be 2.4 or 2400", ".notice")


def test_a_cell_is_kept_if_a_tap_leaves_the_screen(ui: Driver, doors: Path) -> None:
    ui.cell(0, ui.column("Fire Rating")).click()
    ui.page.keyboard.type("EI 60")
    ui.go("Check")
    ui.go("Mend")
    expect(ui.cell(0, ui.column("Fire Rating"))).to_have_text("EI 60")


@pytest.mark.parametrize("name", ["models/SampleHouse4.ifc", "trades/tekla20-balconies.ifc"])
def test_the_quick_verdicts_are_those_of_the_whole_model(ui: Driver, shared: Path, name: str) -> None:
    """After an edit the verdicts come from an excerpt, and once the grid is opened again from all of the model."""
    ui.drop(shared / name, shared / "ids/office.ids")
    ui.go("Mend")
    ui.choose("Show", "all")
    ui.type("Add a column", ".Description")
    ui.type("Filter", ".Storey")
    ui.enter(0, 0, "Seen")
    ui.cell(0, 0).click()
    ui.click("Fill down")
    expect(ui.cell(5, 0)).to_have_text("Seen")
    shown = ui.page.locator(".verdict, .sheet .ag-cell")
    quick = sorted(shown.all_inner_texts())
    ui.go("Files")
    ui.go("Mend")
    assert sorted(shown.all_inner_texts()) == quick


def test_without_requirements_the_findings_are_mended(ui: Driver, tmp_path: Path) -> None:
    (tmp_path / "plant.ifc").write_text((ROOT / "examples/plant.ifc").read_text().replace("'EI 30'", "''"))
    ui.drop(tmp_path / "plant.ifc")
    ui.go("Check")
    ui.click("Mend these")
    rating = ui.column("Fire Rating")
    expect(ui.cell(0, rating)).to_contain_class("failing")
    ui.enter(0, rating, "EI 60")
    ui.says("No element fails")


def test_a_crash_costs_no_edit_and_leaving_asks_first(ui: Driver, doors: Path) -> None:
    rating = ui.column("Fire Rating")
    ui.enter(0, rating, "EI 30")
    # It passes now, and keeps its row.
    ui.enter(0, ui.column("ClearWidth [m]"), "1")
    ui.in_worker("host.now = () => { throw new Error('a fault') }")
    ui.click("Offered repairs")
    ui.says("stopped unexpectedly", "dialog")
    ui.click("Close")
    ui.enter(1, rating, "EI 60")
    expect(ui.cell(0, rating)).to_have_text("EI 30")
    expect(ui.cell(1, rating)).to_have_text("EI 60")

    with ui.page.expect_event("dialog") as asked:
        ui.page.close(run_before_unload=True)
    assert asked.value.type == "beforeunload"
    asked.value.dismiss()
    mended = ui.download("Review and download", "Download the model")
    assert [mended.count(it) - doors.read_bytes().count(it) for it in (b"'EI 30'", b"'EI 60'")] == [1, 1]


def test_a_model_that_has_changed_on_the_disk_is_not_saved(ui: Driver, doors: Path) -> None:
    ui.enter(0, ui.column("Fire Rating"), "EI 30")
    ui.go("Sets")
    # The worker holds on to the last bytes that it has read, until it reads others.
    ui.drop(ROOT / "examples/plant.ifc")
    doors.write_bytes(doors.read_bytes().replace(b"Level 1", b"Level 10"))
    ui.go("Mend")
    ui.click("Review and download")
    ui.click("Download the model")
    ui.says("changed", "dialog [role=alert]")
    ui.says("Unsaved changes")
