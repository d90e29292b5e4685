"""Exports, held against the formats' schemas and against other programs."""

import json
import re
import shlex
import shutil
import subprocess
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.api.pset
import ifcopenshell.util.pset
import ifcopenshell.validate
import ifctester.ids
import jsonschema
import pytest
import xmlschema

ROOT = Path(__file__).parents[2]
ACME = ROOT / "tests/stored/v1/definitions.json"
RELEASES = ["ifc2x3", "ifc4", "ifc4x3"]


def convert(psets: Path, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
    done = subprocess.run([psets, "convert", *arguments], capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr
    return done


@pytest.fixture(scope="module")
def ids_schema(shared: Path) -> xmlschema.XMLSchema:
    # The schema imports W3C's own, of which xmlschema has copies.
    return xmlschema.XMLSchema(shared / "standard/xsd/ids.xsd", allow="local")


@pytest.mark.parametrize("release", RELEASES)
def test_the_catalog_as_ids_validates(psets: Path, ids_schema: xmlschema.XMLSchema, release: str) -> None:
    text = convert(psets, "*", ACME, "--release", release, "--to", "ids").stdout
    assert text.count("<specification ") > 250
    ids_schema.validate(text)


def test_an_ids_for_all_releases_validates(psets: Path, shared: Path, ids_schema: xmlschema.XMLSchema) -> None:
    ids_schema.validate(convert(psets, ACME, shared / "definitions", "--to", "ids").stdout)


@pytest.mark.parametrize("release", RELEASES)
def test_psd_validates_unless_a_warning_says_that_it_does_not(
    psets: Path, shared: Path, tmp_path: Path, release: str
) -> None:
    done = convert(psets, "*", ACME, "--release", release, "--to", "psd", "-o", tmp_path)
    warned = set(re.findall(r"^warning: (\w+).*does not validate$", done.stderr, re.MULTILINE))
    psd, qto = (xmlschema.XMLSchema(shared / "standard/xsd" / name) for name in ["PSD_IFC4_TC1.xsd", "QTO_IFC4.xsd"])
    files = list(tmp_path.iterdir())
    invalid = {file.stem for file in files if not (qto if b"<QtoSetDef" in file.read_bytes() else psd).is_valid(file)}
    print(f"{release}: {len(files) - len(invalid)} of {len(files)} are valid")
    assert invalid == warned
    assert len(files) - len(invalid) > 250


def wall_model(schema: str, entity: str, values: dict[str, Any]) -> ifcopenshell.file:
    """A model in millimetres, whose one wall has these values in Acme_Wall."""
    model = ifcopenshell.file(schema=schema)  # type: ignore[arg-type]
    unit = model.create_entity("IfcSIUnit", UnitType="LENGTHUNIT", Prefix="MILLI", Name="METRE")
    units = model.create_entity("IfcUnitAssignment", [unit])
    model.create_entity("IfcProject", ifcopenshell.guid.new(), UnitsInContext=units)
    wall = model.create_entity(entity, ifcopenshell.guid.new())
    properties = [
        model.create_entity("IfcPropertySingleValue", name, None, model.create_entity(*value))
        for name, value in values.items()
        if value
    ]
    pset = model.create_entity("IfcPropertySet", ifcopenshell.guid.new(), None, "Acme_Wall", None, properties)
    model.create_entity("IfcRelDefinesByProperties", ifcopenshell.guid.new(), None, None, None, [wall], pset)
    return model


SHEET = """Set,Property,Type,Entities,Values,Required,Min,Max,Unit
Acme_Wall,Report <1>,Identifier,IfcWall,,yes
Acme_Wall,Thickness,PositiveLength,,,,100,400,mm
Acme_Wall,Finish,Label,,PAINT|Öl & Wachs
"""
GOOD = {
    "Report <1>": ("IfcIdentifier", "R-7"),
    "Thickness": ("IfcPositiveLengthMeasure", 240.0),
    "Finish": ("IfcLabel", "Öl & Wachs"),
}


@pytest.mark.parametrize(
    ("schema", "entity"), [("IFC2X3", "IfcWallStandardCase"), ("IFC4", "IfcWallElementedCase"), ("IFC4X3", "IfcWall")]
)
@pytest.mark.parametrize(
    ("change", "passes"),
    [
        ({}, True),
        ({"Thickness": None, "Finish": None}, True),
        ({"Report <1>": None}, False),
        ({"Thickness": ("IfcPositiveLengthMeasure", 500.0)}, False),
        ({"Thickness": ("IfcLabel", "240")}, False),
        ({"Finish": ("IfcLabel", "TILE")}, False),
    ],
)
def test_ifctester_judges_a_model_by_our_ids(
    psets: Path, tmp_path: Path, schema: str, entity: str, change: dict[str, Any], passes: bool
) -> None:
    (tmp_path / "sheet.csv").write_text(SHEET, encoding="utf-8")
    convert(psets, tmp_path / "sheet.csv", "--to", "ids", "-o", tmp_path / "acme.ids")
    ids = ifctester.ids.open(str(tmp_path / "acme.ids"), validate=True)
    model = wall_model(schema, entity, GOOD | change)
    ids.validate(model)
    assert any(specification.applicable_entities for specification in ids.specifications)
    assert all(specification.status for specification in ids.specifications) == passes


def test_an_ids_that_ifctester_wrote_is_read(psets: Path, tmp_path: Path) -> None:
    specification = ifctester.ids.Specification(name="Doors", ifcVersion=["IFC4"])
    specification.applicability.append(ifctester.ids.Entity(name="IFCDOOR", predefinedType="GATE"))
    limit = ifctester.ids.Restriction({"minInclusive": 0.9}, base="double")
    specification.requirements.append(ifctester.ids.Property("Acme", "Width", limit, "IFCLENGTHMEASURE"))
    ids = ifctester.ids.Ids()
    ids.specifications.append(specification)
    ids.to_xml(str(tmp_path / "doors.ids"))
    [found] = json.loads(convert(psets, tmp_path / "doors.ids", "--to", "json").stdout)
    [width] = found["properties"]
    assert (found["name"], found["release"], found["applies_to"]) == ("Acme", "IFC4", ["IfcDoor/GATE"])
    assert (width["measures"], width["range"], width["required"]) == (["IfcLengthMeasure"], {"min": 0.9}, True)


def test_ifcopenshell_types_new_properties_by_our_templates(psets: Path, tmp_path: Path) -> None:
    convert(psets, ACME, "--to", "ifc", "-o", tmp_path / "acme.ifc")
    library = ifcopenshell.open(tmp_path / "acme.ifc")
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(library, logger, express_rules=True)
    assert logger.statements == []

    templates = ifcopenshell.util.pset.PsetQto("IFC4", [library])
    assert "Acme_Acoustics" in templates.get_applicable_names("IfcSlab")
    assert "Acme_Acoustics" not in templates.get_applicable_names("IfcDoor")
    model = ifcopenshell.file(schema="IFC4")
    wall = model.create_entity("IfcWall", ifcopenshell.guid.new())
    pset = ifcopenshell.api.pset.add_pset(model, wall, "Acme_Acoustics")
    values = {"Report": "R-7", "Thickness": 0.24, "Finish": ["PAINT"], "Standards": ["ISO 717-1"]}
    ifcopenshell.api.pset.edit_pset(model, pset, properties=values, pset_template=templates.get_by_name(pset.Name))
    found = {it.Name: it for it in pset.HasProperties}
    assert found["Report"].NominalValue.is_a() == "IfcIdentifier"
    assert found["Thickness"].NominalValue.is_a() == "IfcPositiveLengthMeasure"
    assert [it[0] for it in found["Finish"].EnumerationReference.EnumerationValues] == ["PAINT", "2K-LACQUER"]
    assert found["Standards"].is_a() == "IfcPropertyListValue"


def test_the_catalog_as_templates_is_valid_ifc(psets: Path, tmp_path: Path) -> None:
    convert(psets, "*", "--to", "ifc", "-o", tmp_path / "catalog.ifc")
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(str(tmp_path / "catalog.ifc"), logger)
    assert logger.statements == []


def test_the_templates_that_come_with_ifcopenshell_are_read(psets: Path) -> None:
    path = Path(ifcopenshell.util.pset.__file__).parent / "schema/Pset_IFC4X3.ifc"
    library = ifcopenshell.open(path)
    expected = {
        it.Name: [part.Name for part in it.HasPropertyTemplates] for it in library.by_type("IfcPropertySetTemplate")
    }
    sets = json.loads(convert(psets, path, "--to", "json").stdout)
    assert {it["name"]: [part["name"] for part in it["properties"]] for it in sets} == expected


@pytest.fixture(scope="module")
def validator(psets: Path) -> jsonschema.Draft202012Validator:
    schema = json.loads(convert(psets, ACME, "--to", "json-schema").stdout)
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


def structs() -> list[dict[str, Any]]:
    """What serde writes for Acme_Acoustics and Acme_Duty. A Rust test holds the file to that."""
    values: list[dict[str, Any]] = json.loads((ACME.parent / "structs.json").read_text(encoding="utf-8"))
    return values


def test_json_schema_accepts_what_serde_writes(validator: jsonschema.Draft202012Validator) -> None:
    for value in structs():
        validator.validate(value)


@pytest.mark.parametrize(
    ("index", "change"),
    [
        (0, {"Report": None}),
        (0, {"Thickness": 0}),
        (0, {"Thickness": "240 mm"}),
        (0, {"Finish": "TILE"}),
        (0, {"Finish": ["PAINT"]}),
        (0, {"OtherFinishes": ["TILE"]}),
        (0, {"Rw_ByOctave": {"rows": [[125.0]]}}),
        (0, {"ServiceTemperature": {"least": 1}}),
        (0, {"Thikness": 0.2}),
        (1, {"Load": 1.5}),
        (1, {"Efficiency": {"rows": [[-1.0, 300.0, 280.0]]}}),
        (1, {"Seal": {"Material": None}}),
        (1, {"Price": {"currency": "EUR"}}),
    ],
)
def test_json_schema_rejects_a_wrong_value(
    validator: jsonschema.Draft202012Validator, index: int, change: dict[str, Any]
) -> None:
    assert not validator.is_valid(structs()[index] | change)


def test_bsdd_has_the_fields_and_codes_of_its_import_model(psets: Path, shared: Path) -> None:
    model = json.loads((shared / "definitions/bsdd/bsdd-import-model.json").read_text(encoding="utf-8-sig"))
    ours = json.loads(convert(psets, "*", ACME, "--to", "bsdd", "--organization", "acme").stdout)

    def check(node: dict[str, Any], pattern: dict[str, Any]) -> None:
        assert node.keys() <= pattern.keys()
        assert not set(node.get("Code", "")) & set('"#%/\\:`{}[]|;<>?~')
        for key, value in node.items():
            for item in value if isinstance(value, list) and pattern[key] else []:
                check(item, pattern[key][0])

    check(ours, model)
    usages = [usage for group in ours["Classes"] for usage in group["ClassProperties"]]
    codes = [node["Code"].lower() for node in ours["Classes"] + ours["Properties"] + usages]
    assert len(set(codes)) == len(codes) > 5000
    assert {usage["PropertyCode"] for usage in usages} == {it["Code"] for it in ours["Properties"]}


def test_ifctester_agrees_with_the_page_for_offices(psets: Path, tmp_path: Path) -> None:
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    page = (ROOT / "docs/from-revit.md").read_text(encoding="utf-8")
    for command in re.findall(r"^\$ psets (.*)$", page, re.MULTILINE):
        subprocess.run([str(psets), *shlex.split(command)], cwd=tmp_path, capture_output=True, check=False)
    for name, passes in [("office.ifc", False), ("mended.ifc", True)]:
        ids, model = ifctester.ids.open(str(tmp_path / "office.ids")), ifcopenshell.open(tmp_path / name)
        ids.validate(model)
        assert all(specification.status for specification in ids.specifications) == passes
