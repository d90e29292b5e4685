"""Starting, checking a delivery, and comparing two."""

import json
from pathlib import Path

import pytest
from driver import ROOT, Driver
from playwright.sync_api import expect
from results import Command, content, copy


@pytest.fixture
def weeks(shared: Path, tmp_path: Path, psets: Command) -> None:
    copy(shared / "ids/office.ids", tmp_path / "office.ids")
    copy(shared / "models/duplex.ifc", tmp_path / "week1/architect/duplex.ifc")
    copy(shared / "trades/revit2015-air-handling.ifc", tmp_path / "week1/air.ifc")
    psets("edit", "week1", "--entity", "IfcDoor", "--put", "Pset_DoorCommon.FireRating", "EI 30", "-o", "week2")


def test_the_example_shows_everything_with_one_click(ui: Driver) -> None:
    ui.click("Try the example")
    expect(ui.page.locator(".figures li")).to_have_text(
        ["64%Checks passed", "3Models fail", "0Models pass", "3Fixed", "1New", "10Still open"]
    )
    shown = {"Mend": "ei 30", "Browse": "Attic", "Schedule": "8310", "Compare": "21.00 → 22.00", "Sets": "Acme_Fire"}
    for screen, text in shown.items():
        ui.go(screen)
        ui.says(text, "main")


def test_each_file_is_taken_for_what_it_is(ui: Driver, shared: Path) -> None:
    roles = {
        shared / "models/4walls1floorSite.ifczip": "model",
        shared / "models/4walls1floorSite.ifcxml": "model",
        shared / "ids/sheets/template.xlsx": "requirements",
        ROOT / "examples/handover.ids": "requirements",
        ROOT / "examples/office.txt": "definitions",
        ROOT / "examples/carbon-factors.csv": "list",
        ROOT / "docs/report.png": "other",
    }
    with ui.page.expect_file_chooser() as chooser:
        ui.button("Choose files").click()
    chooser.value.set_files(list(roles))
    ui.idle()
    for path, role in roles.items():
        expect(ui.page.get_by_label(f"Used as: {path.name}")).to_have_value(role)
    expect(ui.page.get_by_role("alert")).to_have_count(0)


@pytest.mark.usefixtures("weeks")
def test_a_delivery_stands_as_on_the_command_line(ui: Driver, psets: Command, tmp_path: Path) -> None:
    (tmp_path / "week2/broken.ifc").write_text("ISO-10303-21; HEADER;")
    psets("check", "week1", "--ids", "office.ids", "-o", "week1.json")
    ui.drop(tmp_path / "week2", tmp_path / "office.ids", tmp_path / "week1.json")
    ui.says("broken.ifc", "[role=alert]")
    ui.go("Check")

    check = ("check", "week2", "--ids", "office.ids", "--since", "week1.json")
    result = json.loads(psets(*check, "--format", "json"))
    duplex = next(model for model in result["models"] if model["name"] == "architect/duplex.ifc")
    expect(ui.button(f"architect/duplex.ifc: {100 * duplex['passed'] // duplex['checked']}%")).to_be_visible()
    ui.says(f"{duplex['open']} open", ".matrix .moved")

    verdict = next(it for it in result["specifications"] if it["model"] == duplex["name"] and it["failures"])
    ui.page.get_by_role("button", name=f"{duplex['name']}, {verdict['name']}:").click()
    ui.says(verdict["failures"][0]["requirement"], ".details")
    count = int(ui.page.locator(".group summary b").first.inner_text().split()[0])
    ui.click("Copy GlobalIds")
    copied = ui.page.evaluate("navigator.clipboard.readText()").split()
    assert len(copied) == count
    assert set(copied) <= {failure["guid"] for failure in verdict["failures"]}

    for button, name in {"HTML": "html", "Excel": "xlsx", "BCF": "bcf", "CSV": "csv", "JSON": "json"}.items():
        assert content(ui.download("Download", button)) == content(psets(*check, "--format", name)), name

    for name in ("html", "bcf"):
        psets(*check, "--each", "--format", name, "-o", "packages")
    psets("read", "week2", "--ids", "office.ids", "--each", "--format", "xlsx", "-o", "packages")
    folder = tmp_path / "packages"
    files = {it.relative_to(folder).as_posix(): content(it.read_bytes()) for it in folder.rglob("*.*")}
    assert content(ui.download("Packages", "All models")) == files
    assert content(ui.download("Packages", "air.ifc")) == {it: files[it] for it in ("air.html", "air.bcf", "air.xlsx")}


@pytest.mark.usefixtures("weeks")
def test_two_revisions_compare_as_on_the_command_line(ui: Driver, psets: Command, tmp_path: Path) -> None:
    ui.drop(tmp_path / "week1", tmp_path / "week2")
    ui.go("Compare")
    ui.says("14 ×Pset_DoorCommon.FireRating", ".details")
    ui.says("EI 30", ".details .items")
    for button, name in {"HTML": "html", "JSON": "json"}.items():
        assert ui.download("Download", button) == psets("diff", "week1", "week2", "--format", name)


def test_a_copy_is_stripped_and_anonymised(ui: Driver, psets: Command, shared: Path) -> None:
    model = shared / "models/example.ifc"
    ui.drop(model)
    ui.go("Send")
    ui.type("Remove these sets", "Nothing_*")
    ui.says("Nothing_*", ".failure")
    expect(ui.button("Download the copy")).to_be_disabled()
    ui.click("Remove: Nothing_*")
    ui.type("Remove these sets", "Pset_*Common")
    ui.page.get_by_label("Anonymise").check()
    sent = ui.download("Download the copy")
    assert sent == psets("edit", model, "--all", "--remove", "Pset_*Common", "--anonymise", "-o", "-")
    assert b"Pset_WallCommon" in model.read_bytes()
    assert b"Pset_WallCommon" not in sent
