"""The reports of `check` and `diff`, opened by the programs that they are for."""

import csv
import functools
import json
import shutil
import subprocess
import zipfile

import ifcopenshell
import ifcopenshell.util.element
import openpyxl
import pytest
import xmlschema
from bcf.v2.bcfxml import BcfXml
from playwright.sync_api import expect, sync_playwright

MARKUP = "<img src=x onerror=document.title=1></script>"
HEAD = "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n"


def run(psets, *arguments, statuses=(0, 1)):
    done = subprocess.run([psets, *arguments], capture_output=True, text=True, check=False)
    assert done.returncode in statuses, done.stderr
    return done.stdout


def walls(path, count, name="Wall"):
    """Each wall has one property that its set does not define."""
    ids = range(10, 10 + count)
    records = "".join(f"#{n}=IFCWALL('{n:022}',$,'{name} {n}',$,$,$,$,$,$);\n" for n in ids)
    records += f"""#1=IFCPROPERTYSINGLEVALUE('{name}',$,IFCLABEL('x'),$);
#2=IFCPROPERTYSET('{2:022}',$,'Pset_WallCommon',$,(#1));
#3=IFCRELDEFINESBYPROPERTIES('{3:022}',$,$,$,({",".join(f"#{n}" for n in ids)}),#2);
"""
    path.write_text(f"{HEAD}{records}ENDSEC;\nEND-ISO-10303-21;\n")
    return path


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    assert chromium, "install Chromium, and put it on the PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def show(browser, psets, tmp_path):
    """Opens the page that a command writes. No script on it may fail."""
    page, errors = browser.new_page(), []
    page.on("pageerror", lambda error: errors.append(error))

    def open_report(*arguments, statuses=(0, 1)):
        run(psets, *arguments, "--format", "html", "-o", tmp_path / "report.html", statuses=statuses)
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield open_report
    page.close()
    assert errors == []


def test_a_page_of_100_000_findings_opens_on_a_summary_and_filters(show, tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1800000000")
    page = show("check", walls(tmp_path / "tower.ifc", 100_000))
    expect(page.locator("#summary")).to_contain_text("tower.ifc")
    expect(page.locator("#summary .figure").first).to_have_text("100,000Errors")
    expect(page.locator("#date")).to_have_text("2027-01-15")
    assert page.locator("*").count() < 1000

    page.fill("#search", f"{54321:022}")
    expect(page.locator("#count")).to_have_text("1 of 100,000 findings")
    expect(page.locator("#sections tbody tr")).to_have_count(1)
    expect(page.locator("#sections tbody tr")).to_contain_text("Wall 54321")


def test_markup_in_names_stays_text(show, tmp_path):
    page = show("check", walls(tmp_path / "m.ifc", 2, MARKUP))
    expect(page.locator("#sections tbody tr").first).to_contain_text(MARKUP)
    assert (page.locator("img").count(), page.title()) == (0, "Property check: m.ifc")


def test_a_required_set_that_no_element_has_is_shown(show, tmp_path):
    (tmp_path / "sets.csv").write_text("Set,Property,Type,Entities,Required\nAcme_Fire,Rating,Label,IfcWall,yes\n")
    page = show("check", walls(tmp_path / "m.ifc", 3), "--definitions", tmp_path / "sets.csv")
    expect(page.locator("#sets details").first).to_contain_text("IfcWall: Acme_Fire")
    expect(page.locator("#sets details").first).to_contain_text("Required, and missing on 3 elements")


def test_the_ids_page_has_every_specification_and_fits_a_phone_and_paper(show, psets, shared):
    arguments = ["check", shared / "models/duplex.ifc", "--ids", shared / "ids/office.ids"]
    specifications = json.loads(run(psets, *arguments, "--format", "json"))["specifications"]
    page = show(*arguments)
    expect(page.locator(".section > summary .title")).to_have_text([it["name"] for it in specifications])
    page.select_option("#status", "fail")
    failing = [it["name"] for it in specifications if it["status"] == "fail"]
    expect(page.locator(".section > summary .title")).to_have_text(failing)

    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(page.locator(".section[open]")).to_have_count(len(failing))
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_the_page_of_a_comparison(show, tmp_path):
    page = show("diff", walls(tmp_path / "a.ifc", 3), walls(tmp_path / "b.ifc", 5, "Screen"), "--elements")
    expect(page.locator("#summary .figure")).to_have_text(["2Added", "0Removed", "3Changed", "0Unchanged"])
    page.fill("#search", ".name")
    expect(page.locator("#sections tbody tr").first).to_contain_text("Wall 10Screen 10")


@pytest.fixture
def delivery(psets, tmp_path):
    """The arguments that check 40 models against last week's. In the model n, n of 40 walls have their name."""
    (tmp_path / "eir.csv").write_text("A.Entity,R.Attribute\nIfcWall,Name\nIfcDoor,Tag\n")
    for week, numbers in (("last", [1, 99]), ("this", range(1, 41))):
        (tmp_path / week).mkdir()
        for named in numbers:
            path = walls(tmp_path / week / f"{named:02}.ifc", 40)
            unnamed = range(10 + named * (week == "this"), 50)
            path.write_text(
                functools.reduce(lambda text, n: text.replace(f"'Wall {n}'", "$"), unnamed, path.read_text())
            )
    (tmp_path / "this/steel.ifc").write_text("ISO-10303-21;")
    run(psets, "check", tmp_path / "last", "--ids", tmp_path / "eir.csv", "-o", tmp_path / "last.json")
    return ["check", tmp_path / "this", "--ids", tmp_path / "eir.csv", "--since", tmp_path / "last.json"]


def test_a_delivery_opens_on_its_matrix_and_a_cell_leads_to_its_failures(show, delivery):
    page = show(*delivery, statuses=(2,))
    names = ["All models", "steel.ifc", "99.ifc", *(f"{n:02}.ifc" for n in range(1, 41))]
    expect(page.locator("#matrix tbody th")).to_have_text(names)
    expect(page.locator("#matrix .absent .badge")).to_have_text(["unreadable", "missing"])
    expect(page.locator("#matrix tr", has_text="01.ifc").locator("td")).to_have_text(
        ["fail", "2%", "1", "0", "39", "2%"]
    )
    expect(page.locator("#requirements")).to_contain_text("820 of 1,600 pass")

    page.locator("#matrix tr", has_text="37.ifc").locator("td.tile button").last.click()
    expect(page.locator("#sections .model > summary")).to_contain_text("37.ifc")
    expect(page.locator("#sections td.guid")).to_have_text([f"{n:022}" for n in (47, 48, 49)])

    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.pdf(prefer_css_page_size=True).startswith(b"%PDF")


def test_a_wide_matrix_is_printed_in_parts_that_fit(show, shared, tmp_path):
    models = [shared / f"models/{name}.ifc" for name in ("SampleHouse4", "AC20-FZK-Haus", "duplex")]
    page = show("check", *models, "--ids", shared / "ids/sheets/vienna.ids", "--standard", "--lang", "de")
    expect(page.locator("h1")).to_have_text("IDS- und Eigenschaftsprüfung")
    tiles = page.locator("#matrix .total td.tile").count()
    # A4 across, less the margins.
    page.set_viewport_size({"width": 1040, "height": 700})
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    parts = page.locator("#matrix table").count()
    assert parts > 1 and page.locator("#matrix .total td.tile").count() == tiles + parts - 1
    assert page.evaluate("document.documentElement.scrollWidth") <= 1040


def test_the_workbook_of_a_delivery_opens_on_the_same_matrix(psets, delivery, tmp_path):
    run(psets, *delivery, "-o", tmp_path / "a.xlsx", statuses=(2,))
    tab = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    rows = {row[0]: row[1:] for row in tab.values}
    assert (tab.title, rows["steel.ifc"][0], rows["01.ifc"]) == ("Matrix", "unreadable", ("fail", 0.02, 1, 0, 39, 0.02))


@pytest.mark.parametrize("flags", [[], ["--ids", "ids/office.ids"]])
def test_bcf_is_valid_and_selects_what_json_lists(psets, shared, tmp_path, flags):
    arguments = ["check", shared / "models/duplex.ifc", *flags[:1], *(shared / it for it in flags[1:])]
    report = json.loads(run(psets, *arguments, "--format", "json"))
    items = report.get("findings") or [it for one in report["specifications"] for it in one["failures"]]
    run(psets, *arguments, "--assignee", "a@b.example", "--due", "2027-01-31", "-o", tmp_path / "a.bcf")

    with zipfile.ZipFile(tmp_path / "a.bcf") as archive:
        for ending, name in {"bcf.version": "version", "markup.bcf": "markup", ".bcfv": "visinfo"}.items():
            schema = xmlschema.XMLSchema(shared / f"standard/xsd/bcf-2.1/{name}.xsd")
            for entry in filter(lambda entry: entry.endswith(ending), archive.namelist()):
                schema.validate(archive.read(entry).decode())
    with BcfXml.load(tmp_path / "a.bcf") as bcf:
        viewpoints = [it.visualization_info for topic in bcf.topics.values() for it in topic.viewpoints.values()]
    selected = {it.ifc_guid for viewpoint in viewpoints for it in viewpoint.components.selection.component}
    model, listed = ifcopenshell.open(arguments[1]), {it["guid"] for it in items} - {None}
    typed = {it.GlobalId for guid in listed for it in ifcopenshell.util.element.get_types(model.by_guid(guid))}
    assert selected - {None} == listed | typed != set()
    assert all(viewpoint.perspective_camera for viewpoint in viewpoints)


def test_the_workbook_and_the_csv_have_every_finding_and_no_formula(psets, tmp_path):
    model = walls(tmp_path / "m.ifc", 3, "=1+1")
    rows = list(csv.DictReader(run(psets, "check", model, "--format", "csv").splitlines()))
    assert [row["name"] for row in rows] == [f"'=1+1 {n}" for n in (10, 11, 12)]

    run(psets, "check", model, "--format", "xlsx", "-o", tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert book.sheetnames == ["Summary", "Overview", "Findings", "Completeness"]
    titles, *cells = book["Findings"].iter_rows()
    names = [row[[it.value for it in titles].index("name")] for row in cells]
    assert [(it.value, it.data_type) for it in names] == [(f"=1+1 {n}", "s") for n in (10, 11, 12)]
