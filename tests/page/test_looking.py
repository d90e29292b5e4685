"""Browsing, schedules, and looking up a set."""

from pathlib import Path

from driver import ROOT, Driver
from playwright.sync_api import expect
from results import Command, content, copy


def test_an_element_is_found_by_place_entity_and_type(ui: Driver, shared: Path) -> None:
    ui.drop(shared / "models/AC20-FZK-Haus.ifc")
    ui.go("Browse")
    ui.page.locator(".choice", has_text="Dachgeschoss").click()
    ui.type("Find", "dach")
    ui.page.get_by_role("gridcell", name="Dach-1").click()
    for text in ("IfcSlab", "Dachgeschoss", "Pset_SlabCommon", "W/(m²·K)"):
        ui.says(text, ".element")
    ui.type("Find", "")
    ui.choose("By", "entity")
    ui.page.locator(".choice", has=ui.page.get_by_text("IfcWindow", exact=True)).click()
    ui.says("11 elements", ".stack")
    ui.choose("By", "type")
    ui.type("Find", "haustuer")
    ui.page.get_by_role("gridcell", name="Haustuer").first.click()
    ui.page.locator(".element").get_by_role("button", name="Mend").click()
    expect(ui.cell(0, "name")).to_have_text("Haustuer")


def test_a_schedule_is_the_table_of_its_job_file(ui: Driver, psets: Command, shared: Path, tmp_path: Path) -> None:
    (tmp_path / "prices.csv").write_text("Storey,Price [EUR/m²]\nErdgeschoss,100\nDachgeschoss,200\n")
    ui.drop(copy(shared / "models/AC20-FZK-Haus.ifc", tmp_path / "house.ifc"), tmp_path / "prices.csv")
    ui.go("Schedule")
    ui.type("Entity", "IfcWindow")
    ui.type("Filter", ".OverallWidth > 0.5 m")
    storey = ui.page.get_by_title(".Storey", exact=True)
    expect(storey).to_have_text(".StoreyErdgeschoss · Dachgeschoss100%")
    storey.click()
    ui.choose("Used as: .Storey", "group-by")
    ui.choose("List", "prices.csv")
    ui.type("Match rows by", ".Storey")
    formula = "Cost [EUR, 0] = {.OverallWidth} * {.OverallHeight} * {.List.Price}"
    ui.type("Add a formula", formula)
    ui.choose(f"Used as: {formula}", "column")
    ui.says("a group has no single Cost", ".failure")
    ui.choose(f"Used as: {formula}", "sum")
    expect(ui.page.locator(".chart tr")).to_have_text(["Erdgeschoss2160", "Dachgeschoss400"])
    ui.says("2560", ".result .total")

    selection = ("--entity", "IfcWindow", "--where", ".OverallWidth > 0.5 m", "--join", "prices.csv", ".Storey")
    table = ("table", "house.ifc", *selection, "--group-by", ".Storey", "--sum", formula)
    for button, name in {"HTML": "html", "CSV": "csv", "Excel": "xlsx"}.items():
        downloaded = ui.download("Download", button)
        assert content(downloaded) == content(psets(*table, "--format", name)), name
    (tmp_path / "job.toml").write_bytes(ui.download("Download", "TOML"))
    psets("run", "job.toml")
    assert content((tmp_path / "schedule.xlsx").read_bytes()) == content(downloaded)


def test_a_set_is_looked_up_in_any_language(ui: Driver, psets: Command) -> None:
    ui.drop(ROOT / "examples/office.txt")
    ui.go("Sets")
    ui.click("Acme_Fire")
    ui.says("Self closing", ".definition")
    ui.type("Find", "Feuerwiderstandsklasse")
    ui.page.get_by_role("button", name="Pset_DoorCommon.FireRating").click()
    for language in ("de", "es", "ja"):
        ui.choose("Labels in", language)
        label = ui.page.get_by_role("row", name="FireRating").locator("td").first.inner_text().removesuffix(" *")
        assert label != "Fire Rating"
        assert label in psets("show", "Pset_DoorCommon", "--lang", language).decode()
