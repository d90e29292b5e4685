"""Tables and Parquet files as DuckDB and openpyxl read them, and take-offs beside IfcOpenShell's."""

import csv
import json
import re
import shlex
import shutil
import subprocess
from collections import defaultdict
from pathlib import Path

import duckdb
import ifcopenshell
import ifcopenshell.util.element
import ifcopenshell.util.unit
import openpyxl
import pytest
import tomllib

ROOT = Path(__file__).resolve().parents[2]
COTTAGE = ROOT / "examples/cottage.ifc"
TAKE_OFF = ["--entity", "IfcWall", "--group-by", ".Storey", "--sum", "Qto_*.NetVolume"]


def run(psets, *arguments, cwd=None):
    return subprocess.run([psets, *arguments], cwd=cwd, check=True, capture_output=True).stdout.decode()


def rows(psets, *arguments):
    return json.loads(run(psets, *arguments, "--format", "json"))


def parquet_rows(path):
    table = duckdb.read_parquet(str(path))
    return [dict(zip(table.columns, row, strict=True)) for row in table.fetchall()]


def test_the_manuals_query(psets, tmp_path, monkeypatch):
    page = (ROOT / "docs/tables.md").read_text("utf-8")
    (command,) = re.findall(r"^psets (read .* parquet .*)$", page, re.MULTILINE)
    (query,) = re.findall(r"```sql\n(.*?)```", page, re.DOTALL)
    for model in ROOT.glob("examples/*.ifc"):
        shutil.copy(model, tmp_path)
    monkeypatch.chdir(tmp_path)
    run(psets, *shlex.split(command))
    assert duckdb.sql(query).fetchall() == [
        ("cottage.ifc", "Attic", 10),
        ("cottage.ifc", "Ground floor", 65),
        ("plant.ifc", "Ground floor", 18.5),
    ]


def test_parquet_has_what_json_has(psets, shared, tmp_path):
    folder, path = shared / "trades", tmp_path / "all.parquet"
    run(psets, "read", folder, ROOT / "examples/plant.ifc", "--format", "parquet", "-o", path)
    expected = rows(psets, "read", folder, ROOT / "examples/plant.ifc")
    same = ("file", "guid", "id", "entity", "name", "set", "property", "kind", "measure", "unit", "source")
    for found, row in zip(parquet_rows(path), expected, strict=True):
        assert [found[key] for key in same] == [row[key] for key in same]
        plain = next((found[key] for key in ("number", "text", "boolean") if found[key] is not None), None)
        value = json.loads(found["json"]) if found["json"] else plain
        assert value == row["value"] or (value is None and row["kind"] not in ("single", "quantity"))


def test_parquet_names_the_storey(psets, shared, tmp_path):
    run(psets, "read", shared / "models/AC20-FZK-Haus.ifc", "--format", "parquet", "-o", tmp_path / "a.parquet")
    walls = duckdb.read_parquet(str(tmp_path / "a.parquet")).filter("entity like 'IfcWall%' and property = 'NetVolume'")
    assert walls.filter("storey = 'Erdgeschoss'").sum("number").fetchall() == [(pytest.approx(39.279515),)]


def test_a_table_in_parquet_has_typed_columns(psets, tmp_path):
    fields = [".Id", ".Name", "IsExternal", "NetVolume", ".Material"]
    columns = [word for field in fields for word in ("--column", field)]
    arguments, path = ["table", COTTAGE, "--entity", "IfcElement", *columns], tmp_path / "a.parquet"
    run(psets, *arguments, "--format", "parquet", "-o", path)
    types = [str(it) for it in duckdb.read_parquet(str(path)).types]
    assert types == ["BIGINT", "VARCHAR", "BOOLEAN", "DOUBLE", "VARCHAR[]"]
    assert parquet_rows(path) == rows(psets, *arguments)


@pytest.mark.parametrize("command", [["read"], ["table", "--column", ".Name"]])
def test_parquet_without_rows_can_be_read(psets, tmp_path, command):
    run(psets, *command, COTTAGE, "--entity", "IfcPump", "--format", "parquet", "-o", tmp_path / "a.parquet")
    assert parquet_rows(tmp_path / "a.parquet") == []


def test_a_workbook_has_units_formats_and_totals(psets, tmp_path):
    run(psets, "table", COTTAGE, *TAKE_OFF, "--group-by", ".Material", "--format", "xlsx", "-o", tmp_path / "a.xlsx")
    tab = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    title, project, *_, totals = tab.values
    titles, first = tab.iter_rows(7, 8, values_only=True)
    assert (title[0], project[0]) == ("Totals", "Project: Cottage")
    assert titles == (".Storey", ".Material", "count", "Qto_*.NetVolume [m³]")
    assert (first, totals) == (("Ground floor", "Brick", 2, 5.5), ("Total", None, 4, 27))
    assert (tab["D8"].number_format, tab.freeze_panes, tab.print_title_rows) == ("#,##0.00", "A8", "$7:$7")


def test_a_name_never_runs_as_a_formula(psets, tmp_path):
    (tmp_path / "m.ifc").write_text(COTTAGE.read_text().replace("'Gable'", "'=1+1'"))
    arguments = ["table", tmp_path / "m.ifc", "--where", ".Tag = W3", "--column", ".Name", "--format"]
    assert list(csv.reader(run(psets, *arguments, "csv").splitlines())) == [[".Name"], ["'=1+1"]]
    run(psets, *arguments, "xlsx", "-o", tmp_path / "a.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "a.xlsx").active["A8"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


@pytest.mark.parametrize(
    ("name", "volume"),
    [("duplex", "PSet_Revit_Dimensions.Volume"), ("AC20-FZK-Haus", "BaseQuantities.NetVolume")],
)
def test_volumes_by_material_agree_with_ifcopenshell(psets, shared, name, volume):
    """Both models are in metres, and all their walls have layers."""
    path, expected = shared / f"models/{name}.ifc", defaultdict(float)
    model = ifcopenshell.open(path)
    for wall in model.by_type("IfcWall"):
        layers = ifcopenshell.util.element.get_material(wall, should_skip_usage=True).MaterialLayers
        whole = ifcopenshell.util.element.get_pset(wall, *volume.split("."))
        for layer in layers:
            expected[layer.Material.Name] += whole * layer.LayerThickness / sum(it.LayerThickness for it in layers)
    found = rows(psets, "table", path, "--entity", "IfcWall", "--group-by", ".Material", "--sum", volume)
    assert {row[".Material"]: row[volume] for row in found} == pytest.approx(expected)


def materials_with_shares(element):
    """Nothing where the file gives no shares."""
    material = ifcopenshell.util.element.get_material(element, should_skip_usage=True)
    if material and material.is_a("IfcMaterialList") and len(set(material.Materials)) == 1:
        material = material.Materials[0]
    if material and material.is_a("IfcMaterial"):
        return [(material.Name, 1)]
    layers = getattr(material, "MaterialLayers", [])
    whole = sum(layer.LayerThickness for layer in layers)
    return [(layer.Material.Name, layer.LayerThickness / whole) for layer in layers]


def volume_of(element):
    sets = ifcopenshell.util.element.get_psets(element).values()
    return next((values[name] for name in ("NetVolume", "Volume") for values in sets if name in values), None)


@pytest.mark.parametrize("name", ["duplex", "AC20-FZK-Haus", "Office_A_20110811"])
def test_the_carbon_estimate_agrees_with_ifcopenshell(psets, shared, tmp_path, name):
    path, job = shared / f"models/{name}.ifc", shutil.copy(ROOT / "examples/carbon.toml", tmp_path)
    model = ifcopenshell.open(path)
    names = sorted({material.Name for material in model.by_type("IfcMaterial")})
    factors = {name: 12.5 * number for number, name in enumerate(names, 1)}
    with open(tmp_path / "carbon-factors.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("Material", "Factor [kgCO2e/m³]"), *factors.items()])

    entities = tomllib.loads(Path(job).read_text("utf-8"))["entity"]
    elements = {element for entity in entities for element in model.by_type(entity)}
    cubic_metres, expected = ifcopenshell.util.unit.calculate_unit_scale(model, "VOLUMEUNIT"), defaultdict(float)
    for element in elements:
        whole = ifcopenshell.util.element.get_aggregate(element)
        if volume_of(element) and not (whole in elements and volume_of(whole) and materials_with_shares(whole)):
            for material, share in materials_with_shares(element):
                expected[material] += volume_of(element) * cubic_metres * share * factors[material]

    run(psets, "run", job, path, "-o", tmp_path / "carbon.json")
    found = json.loads((tmp_path / "carbon.json").read_text("utf-8"))
    assert len(expected) > 2
    assert {row["Material"]: row["Carbon"] for row in found if row["Carbon"]} == pytest.approx(expected)


@pytest.mark.parametrize("job", ["door-schedule", "room-schedule", "take-off", "carbon", "asset-register"])
def test_the_example_jobs_work_on_any_model(psets, shared, tmp_path, job):
    for model in [*shared.glob("models/*.ifc*"), *shared.glob("trades/*.ifc*")]:
        run(psets, "run", ROOT / f"examples/{job}.toml", model, "-o", tmp_path / "a.xlsx")
        assert model.name in str(list(openpyxl.load_workbook(tmp_path / "a.xlsx").active.values))
