"""Sheets, repairs and edits on real models, as other tools see them."""

import json
import subprocess
import zipfile
from collections import Counter
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.guid
import ifcopenshell.util.element
import ifcopenshell.validate
import openpyxl
import pytest

PLANT = Path(__file__).resolve().parents[2] / "examples" / "plant.ifc"


def run(*command: str | Path, status: tuple[int, ...] = (0,)) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode in status, done.stderr
    return done.stdout


def findings(psets: Path, model: Path) -> list[dict[str, Any]]:
    return list(json.loads(run(psets, "check", model, "--format", "json", status=(0, 1)))["findings"])


def schema_errors(model: Path) -> list[str]:
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(ifcopenshell.open(model), log)
    return [statement["message"] for statement in log.statements]


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_untouched_sheet_changes_no_byte(psets: Path, shared: Path, tmp_path: Path, form: str) -> None:
    models = [*shared.glob("models/*.ifc"), *shared.glob("models/*.ifczip"), *shared.glob("cases/*.ifc")]
    assert len(models) > 40
    sheet, edited = tmp_path / f"sheet.{form}", tmp_path / "edited"
    for model in models:
        run(psets, "read", model, "--format", form, "-o", sheet)
        assert run(psets, "edit", model, "--from", sheet, "-o", edited) == "No change\n", model.name
        assert edited.read_bytes() == model.read_bytes(), model.name


def test_a_workbook_goes_through_another_library(psets: Path, tmp_path: Path) -> None:
    sheet, edited = tmp_path / "plant.xlsx", tmp_path / "edited.ifc"
    run(psets, "read", PLANT, "--format", "xlsx", "--lang", "de", "-o", sheet)
    book = openpyxl.load_workbook(sheet)
    plates, terminals = book["IfcPlate"], book["IfcAirTerminal"]
    assert [plates[address].value for address in ("G1", "G2")] == [
        "U-Wert",
        "Pset_PlateCommon.ThermalTransmittance [W/(m²·K)]",
    ]
    assert [(plates[address].value, plates[address].font.i) for address in ("F3", "G3", "G4")] == [
        (True, True),
        (1.1, True),
        (0.7, False),
    ]
    assert (plates.freeze_panes, plates.auto_filter.ref) == ("D3", "A2:J4")
    [choice] = terminals.data_validations.dataValidation
    assert "SLOT" in [cell.value for cell in book["Lists"][choice.formula1.partition("!")[2]][0]]

    plates["G3"], plates["H4"], terminals["F3"] = 0.9, "007", "SLOT"
    book.save(sheet)
    assert run(psets, "edit", PLANT, "--from", sheet, "-o", edited).endswith("2 changed, 1 overridden on 3 elements\n")
    model: Any = ifcopenshell.open(edited)
    read = [ifcopenshell.util.element.get_pset(model.by_id(id_), "Pset_PlateCommon") for id_ in (18, 19, 23)]
    assert [(it["ThermalTransmittance"], it.get("FireRating")) for it in read] == [
        (0.9, None),
        (0.7, "007"),
        (1.1, None),
    ]


@pytest.mark.parametrize("name", ["duplex.ifc", "2012-03-23-Duplex-Handover.ifc", "example.ifc", "AC20-FZK-Haus.ifc"])
def test_fix_ends_the_fixable_findings_and_makes_none(psets: Path, shared: Path, tmp_path: Path, name: str) -> None:
    model, fixed = shared / "models" / name, tmp_path / "fixed.ifc"
    run(psets, "edit", model, "--fix", "-o", fixed)
    left = Counter((it["code"], it["id"]) for it in findings(psets, model) if not it["fixable"])
    assert Counter((it["code"], it["id"]) for it in findings(psets, fixed)) == left


def test_every_kind_that_we_write_is_valid(psets: Path, tmp_path: Path) -> None:
    edited = tmp_path / "edited.ifc"
    values = [
        ("Pset_ChillerTypeCommon", "CapacityCurve", "300 kW: 30 °C: 5 °C; 280 kW: 35 °C: 5 °C"),
        ("Pset_ChillerTypeCommon", "FullLoadRatioCurve", "0.5: 0.4; 1: 1"),
        ("Pset_ChillerTypeCommon", "Status", "NEW"),
        ("Pset_EnvironmentalImpactIndicators", "ExpectedServiceLife", "20 d"),
        ("Pset_ElectricalDeviceCommon", "RatedVoltage", "220 .. 240 @ 230 V"),
        ("Qto_ChillerBaseQuantities", "GrossWeight", "2 t"),
    ]
    run(
        psets,
        "edit",
        PLANT,
        "--select",
        "IfcChiller",
        *(word for it in values for word in ("--set", *it)),
        "-o",
        edited,
    )
    assert schema_errors(edited) == schema_errors(PLANT) == []
    assert findings(psets, edited) == []


def test_an_archive_stays_an_archive(psets: Path, tmp_path: Path) -> None:
    archive = tmp_path / "plant.ifczip"
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as files:
        files.writestr("notes/readme.txt", "kept")
        files.write(PLANT, "plant.ifc")
    run(
        psets,
        "edit",
        archive,
        "--select",
        "#87",
        "--set",
        "Pset_WallCommon",
        "ThermalTransmittance",
        "0.2",
        "-o",
        archive,
    )
    with zipfile.ZipFile(archive) as files:
        assert files.read("notes/readme.txt") == b"kept"
        assert files.read("plant.ifc") == PLANT.read_bytes().replace(b"MEASURE(0.24)", b"MEASURE(0.2)")


RELEASES = ["IFC2X3", "IFC4", "IFC4X3"]
Facts = dict[tuple[str, str], Any]


def small_model(release: str) -> Any:
    """Two doors of one type and one material, which share a vendor's set and a classification reference."""
    model: Any = ifcopenshell.file(schema=release)
    is_old, add = release == "IFC2X3", model.create_entity
    office = add("IfcOrganization", Name="Office")
    user = add("IfcPersonAndOrganization", add("IfcPerson", FamilyName="Unknown"), office)
    program = add("IfcApplication", office, "1", "Program", "program")
    history = add("IfcOwnerHistory", user, program, ChangeAction="NOCHANGE", CreationDate=0)

    def rooted(entity: str, **attributes: Any) -> Any:
        return add(entity, GlobalId=ifcopenshell.guid.new(), OwnerHistory=history, **attributes)

    def texts(**values: str) -> list[Any]:
        return [add("IfcPropertySingleValue", name, "noted", add("IfcLabel", text)) for name, text in values.items()]

    def give(holders: list[Any], name: str, **values: str) -> None:
        pset = rooted("IfcPropertySet", Name=name, Description="surveyed", HasProperties=texts(**values))
        rooted("IfcRelDefinesByProperties", RelatedObjects=holders, RelatingPropertyDefinition=pset)

    doors = [rooted("IfcDoor", Name=name, Description="old") for name in ("A", "B")]
    give(doors, "Vendor_Door", Fire="EI 30", Mark="007")
    give(doors[:1], "Notes", First="1")
    give(doors[:1], "Notes", First="1", Second="2")
    rooted("IfcPropertySet", Name="Vendor_Unheld", HasProperties=texts(Lost="x"))
    type_sets = [rooted("IfcPropertySet", Name="Vendor_Type", HasProperties=texts(Size="L"))]
    if is_old:
        style = {"ConstructionType": "WOOD", "ParameterTakesPrecedence": False, "Sizeable": False}
    else:
        style = {"PredefinedType": "DOOR"}
    entity = "IfcDoorStyle" if is_old else "IfcDoorType"
    door_type = rooted(entity, Name="T", HasPropertySets=type_sets, OperationType="NOTDEFINED", **style)
    rooted("IfcRelDefinesByType", RelatedObjects=doors, RelatingType=door_type)
    oak = add("IfcMaterial", "Oak")
    rooted("IfcRelAssociatesMaterial", RelatedObjects=doors, RelatingMaterial=oak)
    if is_old:
        add("IfcExtendedMaterialProperties", oak, texts(Grain="fine"), Name="Vendor_Oak")
    else:
        add("IfcMaterialProperties", "Vendor_Oak", None, texts(Grain="fine"), oak)
    code = add("IfcClassificationReference", None, "23-17", None, add("IfcClassification", "CSI", "1", None, "Omni"))
    rooted("IfcRelAssociatesClassification", RelatedObjects=doors, RelatingClassification=code)
    return model


def facts(path: Path) -> Facts:
    """All that IfcOpenShell reads of each element, by the element's GlobalId or name and a field."""
    model: Any = ifcopenshell.open(path)
    found: Facts = {}
    for element in [*model.by_type("IfcObjectDefinition"), *model.by_type("IfcMaterial")]:
        key = getattr(element, "GlobalId", element.Name)
        for name, value in element.get_info().items():
            if isinstance(value, str | bool | float):
                found[key, f".{name}"] = value
        for set_name, properties in ifcopenshell.util.element.get_psets(element, should_inherit=False).items():
            found |= {(key, f"{set_name}.{name}"): value for name, value in properties.items() if name != "id"}
    for reference in model.by_type("IfcPropertyReferenceValue"):
        found["date", reference.Name] = tuple(reference.PropertyReference)
    related = [(it.RelatedObjects, it.RelatingClassification) for it in model.by_type("IfcRelAssociatesClassification")]
    if model.schema == "IFC2X3":
        lists = model.by_type("IfcMaterialClassificationRelationship")
        related += [([it.ClassifiedMaterial], code) for it in lists for code in it.MaterialClassifications]
    else:
        links = model.by_type("IfcExternalReferenceRelationship")
        related += [(it.RelatedResourceObjects, it.RelatingReference) for it in links]
    for elements, code in related:
        found |= {(getattr(it, "GlobalId", it.Name), f"[{code.ReferencedSource.Name}]"): code[1] for it in elements}
    return found


def broken_rules(path: Path) -> Counter[str]:
    """The schema errors, those of where-rules included, without the records that they quote."""
    log = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(ifcopenshell.open(path), log, express_rules=True)
    return Counter(f"{it.get('type')} {it.get('attribute')}" for it in log.statements)


class Sample:
    """The small model of one release, to be edited from the command line."""

    def __init__(self, psets: Path, folder: Path, release: str) -> None:
        self.psets, self.release = psets, release
        self.path, self.edited = folder / "model.ifc", folder / "edited.ifc"
        small_model(release).write(self.path)
        self.facts, self.errors = facts(self.path), schema_errors(self.path)
        self.names = {key: value for (key, field), value in self.facts.items() if field == ".Name"}
        self.guids = {name: key for key, name in self.names.items()}

    def changes(self, *flags: str | Path) -> Facts:
        """What IfcOpenShell reads differently after an edit, by the element's name; None for what is gone."""
        run(self.psets, "edit", self.path, *flags, "-o", self.edited)
        assert set(schema_errors(self.edited)) <= set(self.errors)
        after = facts(self.edited)
        keys = [key for key in self.facts | after if self.facts.get(key) != after.get(key)]
        return {(self.names.get(key, key), field): after.get((key, field)) for key, field in keys}


@pytest.fixture(scope="module", params=RELEASES)
def sample(psets: Path, tmp_path_factory: pytest.TempPathFactory, request: pytest.FixtureRequest) -> Sample:
    return Sample(psets, tmp_path_factory.mktemp(request.param), request.param)


def test_attributes_read_back(sample: Sample) -> None:
    flags = ["--put", ".Name", "Tür 'A'", "--put", ".Tag", "007", "--clear", ".Description"]
    expected = {("A", ".Name"): "Tür 'A'", ("A", ".Tag"): "007", ("A", ".Description"): None}
    assert sample.changes("--select", sample.guids["A"], *flags) == expected
    swing = ["--put", ".OperationType", "single_swing_left"]
    assert sample.changes("--select", sample.guids["T"], *swing) == {("T", ".OperationType"): "SINGLE_SWING_LEFT"}


def test_classifications_read_back(sample: Sample) -> None:
    flags = ["--put", ".Classification[Omni]", "23-18", "--put", ".Classification[Uniclass]", "Pr_30"]
    assert sample.changes("--select", sample.guids["A"], *flags) == {
        ("A", "[Omni]"): "23-18",
        ("A", "[Uniclass]"): "Pr_30",
    }
    assert sample.changes("--select", "IfcMaterial", *flags[3:]) == {("Oak", "[Uniclass]"): "Pr_30"}
    gone = sample.changes("--select", "IfcDoor", "--clear", ".Classification[Omni]")
    assert gone == {("A", "[Omni]"): None, ("B", "[Omni]"): None}
    assert "CLASSIFICATION" not in sample.edited.read_text()


def test_a_date_reads_back(sample: Sample) -> None:
    found = sample.changes("--select", sample.guids["B"], "--put", "Pset_Warranty.WarrantyStartDate", "2024-02-29")
    if sample.release == "IFC2X3":
        # IfcOpenShell's helper leaves references out of a set, or gives them as it sees fit.
        found.pop(("B", "Pset_Warranty.WarrantyStartDate"), None)
        assert found == {("date", "WarrantyStartDate"): (29, 2, 2024)}
    else:
        assert found == {("B", "Pset_Warranty.WarrantyStartDate"): "2024-02-29"}


@pytest.mark.parametrize("flags", [("--remove", "Vendor_*"), ("--keep", "Notes")])
def test_stripped_sets_leave_nothing(sample: Sample, flags: tuple[str, str]) -> None:
    gone = [("A", "Door.Fire"), ("A", "Door.Mark"), ("B", "Door.Fire"), ("B", "Door.Mark"), ("T", "Type.Size")]
    assert sample.changes("--all", *flags) == {
        (name, f"Vendor_{field}"): None for name, field in [*gone, ("Oak", "Oak.Grain")]
    }
    assert [word for word in ("Vendor", "Lost", "Grain", "EI 30") if word in sample.edited.read_text()] == []


def test_a_renamed_set_and_a_moved_property_read_back(sample: Sample, tmp_path: Path) -> None:
    rules = tmp_path / "rules.csv"
    rules.write_text(
        "Action,From set,From property,To set,To property\nrename,Vendor_Type,*,Ours,\nmove,Vendor_Door,Fire,Pset_DoorCommon,FireRating\n"
    )
    expected: Facts = {("T", "Vendor_Type.Size"): None, ("T", "Ours.Size"): "L"}
    for door in "AB":
        expected |= {(door, "Vendor_Door.Fire"): None, (door, "Pset_DoorCommon.FireRating"): "EI 30"}
    assert sample.changes("--map", rules) == expected
    assert "('FireRating','noted',IFCLABEL('EI 30'),$)" in sample.edited.read_text()


def test_merged_sets_read_back(sample: Sample) -> None:
    assert sample.changes("--fix") == {}
    model: Any = ifcopenshell.open(sample.edited)
    (notes,) = [it for it in model.by_type("IfcPropertySet") if it.Name == "Notes"]
    assert ([it.Name for it in notes.HasProperties], notes.Description) == (["First", "Second"], "surveyed")


def test_all_kinds_of_edit_together_break_no_where_rule(sample: Sample) -> None:
    """Running the schema's rules is slow, so it is done once for each release."""
    values = {
        ".Name": "Door",
        ".Classification[Omni]": "23-18",
        ".Classification[Uniclass]": "Pr_30",
        "Pset_Warranty.WarrantyStartDate": "2024-02-29",
    }
    puts = [word for field, value in values.items() for word in ("--put", field, value)]
    run(sample.psets, "edit", sample.path, "--select", "IfcDoor", *puts, "-o", sample.edited)
    for flags in (["--all", "--remove", "Vendor_*"], ["--fix"], ["--select", "IfcMaterial", *puts[6:9]]):
        run(sample.psets, "edit", sample.edited, *flags, "-o", sample.edited)
    assert broken_rules(sample.edited) == Counter()


def housed_model(release: str) -> Any:
    """The small model in a building of two storeys, with an author who has an address, and two faulty GlobalIds."""
    model = small_model(release)
    add, history, doors = model.create_entity, model.by_type("IfcOwnerHistory")[0], model.by_type("IfcDoor")

    def rooted(entity: str, **attributes: Any) -> Any:
        return add(entity, GlobalId=ifcopenshell.guid.new(), OwnerHistory=history, **attributes)

    building, *storeys = [
        rooted(entity, Name=name, CompositionType="ELEMENT")
        for entity, name in [("IfcBuilding", "B1"), ("IfcBuildingStorey", "Ground"), ("IfcBuildingStorey", "Roof")]
    ]
    rooted("IfcRelAggregates", RelatingObject=building, RelatedObjects=storeys)
    rooted("IfcRelContainedInSpatialStructure", RelatingStructure=storeys[0], RelatedElements=doors)
    for door, tag in zip(doors, "12", strict=True):
        door.Tag = tag
    person = model.by_type("IfcPerson")[0]
    person.FamilyName, person.Addresses = "Lindqvist", [add("IfcPostalAddress", Town="Uppsala")]
    first, second, third, *_ = model.by_type("IfcPropertySet")
    second.GlobalId, third.GlobalId = first.GlobalId, "short"
    return model


@pytest.mark.parametrize("release", RELEASES)
def test_mending_brings_no_new_error(psets: Path, tmp_path: Path, release: str) -> None:
    original, edited = tmp_path / "model.ifc", tmp_path / "edited.ifc"
    housed_model(release).write(original)
    edited.write_bytes(original.read_bytes())

    def mend(*flags: str) -> Any:
        before = set(schema_errors(edited))
        run(psets, "edit", edited, *flags, "-o", edited)
        assert set(schema_errors(edited)) <= before, flags
        return ifcopenshell.open(edited)

    def of_doors(model: Any, read: Any) -> list[str]:
        return [read(door).Name for door in model.by_type("IfcDoor")]

    model = mend("--new-guids")
    guids = [it.GlobalId for it in model.by_type("IfcRoot")]
    assert len(set(guids)) == len(guids) and {len(guid) for guid in guids} == {22}
    first, util = ("--select", "IfcDoor", "--where", ".Name = A"), ifcopenshell.util.element
    assert of_doors(mend(*first, "--put", ".Material", "Ash"), util.get_material) == ["Ash", "Oak"]
    assert of_doors(mend(*first, "--put", ".Storey", "Roof"), util.get_container) == ["Roof", "Ground"]
    tagged = mend("--select", "IfcDoor", "--where", ".Tag != 0", "--put", ".Name", "DW-{.Tag}")
    assert of_doors(tagged, lambda door: door) == ["DW-1", "DW-2"]
    model = mend("--rename-system", "Omni", "OmniClass")
    assert [(it.Name, it.Source) for it in model.by_type("IfcClassification")] == [("OmniClass", "CSI")]
    mend("--anonymise")
    assert [word for word in ("Lindqvist", "Uppsala", "Office") if word in edited.read_text()] == []
    assert broken_rules(edited) <= broken_rules(original)
