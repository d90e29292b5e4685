"""Reading, held against real files, IfcOpenShell and the schemas."""

import json
import re
import subprocess
import zipfile
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import ifcopenshell
import pytest

SCHEMAS = ["IFC2X3", "IFC4", "IFC4X3_ADD2"]


def run(psets: Path, model: Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        [psets, "read", model, "--format", "json"], capture_output=True, encoding="utf-8", check=False
    )


def table(psets: Path, model: Path, fields: list[str]) -> list[dict[str, Any]]:
    columns = [word for field in fields for word in ("--column", field)]
    command = [str(psets), "table", str(model), "--entity", "IfcObjectDefinition", *columns, "--format", "jsonl"]
    return [json.loads(line) for line in subprocess.run(command, capture_output=True, check=True).stdout.splitlines()]


def read(psets: Path, model: Path) -> list[dict[str, Any]]:
    done = run(psets, model)
    assert (done.returncode, done.stderr) == (0, "")
    return list(json.loads(done.stdout))


def test_real_ifcxml_reads_as_its_step_twin(psets: Path, shared: Path, tmp_path: Path) -> None:
    twin = shared / "models/4walls1floorSite.ifc"
    with zipfile.ZipFile(tmp_path / "xml.ifczip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(twin.with_suffix(".ifcxml"), "model.ifcXML")
    expected = read(psets, twin)
    assert len(expected) == 227
    for model in (twin.with_suffix(".ifcxml"), tmp_path / "xml.ifczip"):
        assert read(psets, model) == expected


INVERSES = {
    "IsDefinedBy": "RelatedObjects",
    "IsDecomposedBy": "RelatingObject",
    "ContainsElements": "RelatingStructure",
}


class NestedXml:
    """Writes a model in IFC4's XML form: each entity inside the first that names it, and relationships under inverse
    attributes, without their way back."""

    def __init__(self, model: ifcopenshell.file) -> None:
        self.written: set[int] = set()
        self.root = ElementTree.Element("ifcXML", {"xmlns": f"urn:{model.schema}", "xmlns:xsi": "urn:xsi"})
        for entity in [*model.by_type("IfcProject"), *model]:
            if entity.id() not in self.written:
                self.item(self.root, entity)

    @classmethod
    def text(cls, value: Any) -> str:
        if isinstance(value, tuple):
            return " ".join(map(cls.text, value))
        return str(value).lower() if isinstance(value, bool) else str(value)

    def item(self, parent: ElementTree.Element, value: Any, implied: str = "") -> None:
        if isinstance(value, tuple):
            for item in value:
                self.item(parent, item, implied)
        elif value.id():
            self.entity(ElementTree.SubElement(parent, value.is_a()), value, implied)
        else:
            ElementTree.SubElement(parent, f"{value.is_a()}-wrapper").text = self.text(value.wrappedValue)

    def entity(self, element: ElementTree.Element, entity: Any, implied: str = "") -> None:
        element.set("ref" if entity.id() in self.written else "id", f"i{entity.id()}")
        if entity.id() in self.written:
            return
        self.written.add(entity.id())
        for name, value in entity.get_info(include_identifier=False).items():
            first = value[0] if isinstance(value, tuple) and value else value
            if value is None or name in ("type", implied):
                continue
            if not hasattr(first, "is_a"):
                element.set(name, self.text(value))
            elif first is value and value.id():
                self.entity(ElementTree.SubElement(element, name, {"xsi:type": value.is_a()}), value)
            else:
                self.item(ElementTree.SubElement(element, name), value)
        for name, back in INVERSES.items():
            relations = tuple(it for it in getattr(entity, name, ()) if hasattr(it, back))
            if relations:
                self.item(ElementTree.SubElement(element, name), relations, back)


@pytest.mark.parametrize("name", ["SampleHouse4", "AC20-FZK-Haus", "wall_door_columnt_rgb4x3"])
def test_real_models_read_the_same_as_nested_xml(psets: Path, shared: Path, tmp_path: Path, name: str) -> None:
    step = shared / f"models/{name}.ifc"
    ElementTree.ElementTree(NestedXml(ifcopenshell.open(step)).root).write(tmp_path / "model.ifcxml", "utf-8")
    expected = read(psets, step)
    assert expected
    assert read(psets, tmp_path / "model.ifcxml") == expected
    context = [".Id", ".Tag", ".OverallWidth", ".Host", ".Whole", ".Layers", ".Material", ".Classification", ".Group"]
    assert table(psets, tmp_path / "model.ifcxml", context) == table(psets, step, context)


# A name in each odd file that is read, where its quirk is in one.
ODD_NAMES = {
    "BackSpaceInFileName": "Island",
    "DoubleBackSlashName": "IFC export",
    "EmptyMultibyteString": "Test Test Test",
    "Large_entity_label": None,
    "NewlinesInStrings": "12_16",
    "RealWithExponent": None,
    "SpecicalSolidusEscape": "Ärger",
    "Wrongly1251Encoded": "äîì",
    "ifc2x3_final_wall": "Level 1",
}


def test_each_odd_file_is_read_or_refused_for_its_cause(psets: Path, shared: Path, tmp_path: Path) -> None:
    odd = {path.stem: path for path in (shared / "models/odd").iterdir()}
    refused = run(psets, odd.pop("FJK-Project-Final"))
    assert refused.returncode == 2
    assert "line 2417: the file is truncated: it ends inside a record" in refused.stderr
    assert odd.keys() == ODD_NAMES.keys()
    for stem, path in odd.items():
        assert run(psets, path).returncode == 0, stem
        # Most have no properties, so one is put on every record that could hold it, and on a new wall.
        text = path.read_bytes()
        holders = [b"#900000", *re.findall(rb"(#\d+) ?= ?IFC(?:PROJECT|GROUP|MEMBER|BUILDINGSTOREY)\(", text)]
        added = (
            b"#900000=IFCWALL('0000000000000000000000');#900001=IFCPROPERTYSINGLEVALUE('P',$,$,$);"
            b"#900002=IFCPROPERTYSET($,$,'Added',$,(#900001));"
            b"#900003=IFCRELDEFINESBYPROPERTIES($,$,$,$,(%b),#900002);ENDSEC;" % b",".join(holders)
        )
        (tmp_path / path.name).write_bytes(added.join(text.rsplit(b"ENDSEC;", 1)))
        rows = [row for row in json.loads(run(psets, tmp_path / path.name).stdout) if row["set"] == "Added"]
        assert len(rows) == len(holders), stem
        assert ODD_NAMES[stem] in [row["name"] for row in rows], stem


@pytest.mark.parametrize("schema", SCHEMAS)
def test_every_text_attribute_of_every_object_is_read_by_its_name(psets: Path, tmp_path: Path, schema: str) -> None:
    model = ifcopenshell.file(schema=schema)
    expected: dict[int, dict[str, str]] = {}
    for entity in ifcopenshell.schema_by_name(schema).entities():
        record = None if entity.is_abstract() else model.create_entity(entity.name())
        if record is not None and record.is_a("IfcObjectDefinition"):
            texts = [record.attribute_name(at) for at in range(len(record)) if record.attribute_type(at) == "STRING"]
            expected[record.id()] = {f".{name}": f"{name} of {entity.name()}" for name in texts}
            for field, text in expected[record.id()].items():
                setattr(record, field[1:], text)
        elif record is not None:
            model.remove(record)
    model.write(str(tmp_path / "all.ifc"))
    fields = sorted({field for texts in expected.values() for field in texts})
    rows = table(psets, tmp_path / "all.ifc", [".Id", *fields])
    found = {row[".Id"]: {field: row[field] for field in expected[row[".Id"]]} for row in rows}
    assert len(expected) > 150
    assert found == expected


def leaves(declaration: Any) -> list[Any]:
    select = declaration.as_select_type()
    return [leaf for item in select.select_list() for leaf in leaves(item)] if select else [declaration]


@pytest.mark.parametrize("schema", SCHEMAS)
def test_every_unit_type_of_the_schema_converts_its_measure(psets: Path, tmp_path: Path, schema: str) -> None:
    """Each unit type gets a factor of its own, so a value of 1 shows which unit its measure took."""
    declared = ifcopenshell.ifcopenshell_wrapper.schema_by_name(schema).declaration_by_name
    enumerations: list[Any] = [declared(name).as_enumeration_type() for name in ("IfcUnitEnum", "IfcDerivedUnitEnum")]
    unit_types = sorted({item for it in enumerations for item in it.enumeration_items()} - {"USERDEFINED"})
    measures = [leaf.name() for leaf in leaves(declared("IfcValue"))]
    units, properties = range(1000, 1000 + len(unit_types)), range(3000, 3000 + len(measures))
    records = [
        "#1=IFCPROJECT('0000000000000000000001',$,$,$,$,$,$,$,#2);#5=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);",
        f"#2=IFCUNITASSIGNMENT(({','.join(f'#{id}' for id in units)}));",
        f"#3=IFCPROPERTYSET($,$,'S',$,({','.join(f'#{id}' for id in properties)}));",
        "#4=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1),#3);",
        *(
            f"#{id}=IFCCONVERSIONBASEDUNIT($,.{it}.,'u',#{id + 1000});"
            for id, it in zip(units, unit_types, strict=True)
        ),
        *(f"#{id + 1000}=IFCMEASUREWITHUNIT(IFCREAL({id}.),#5);" for id in units),
        *(
            f"#{id}=IFCPROPERTYSINGLEVALUE('{it}',$,{it.upper()}(1),$);"
            for id, it in zip(properties, measures, strict=True)
        ),
    ]
    header = f"ISO-10303-21;HEADER;FILE_SCHEMA(('{schema}'));ENDSEC;DATA;"
    (tmp_path / "units.ifc").write_text("\n".join([header, *records, "ENDSEC;END-ISO-10303-21;"]))
    rows = read(psets, tmp_path / "units.ifc")
    assert sorted(row["measure"] for row in rows) == sorted(measures)

    taken = {row["measure"]: unit_types[int(row["value"]) - 1000] for row in rows if row["value"] != 1}
    named_otherwise = {"THERMALCONDUCTIVITY": "THERMALCONDUCTANCE", "SECTIONALAREAINTEGRAL": "SECTIONAREAINTEGRAL"}
    for measure in measures:
        stem = re.sub("^IFC(POSITIVE|NONNEGATIVE)?|MEASURE$", "", measure.upper())
        unit_type = named_otherwise.get(stem, stem) + "UNIT"
        # A compound angle is degrees, minutes and seconds in any unit, and IfcTime is a time of day.
        has_unit = unit_type in unit_types and measure not in ("IfcCompoundPlaneAngleMeasure", "IfcTime")
        assert taken.get(measure) == (unit_type if has_unit else None), measure
    assert set(unit_types) - set(taken.values()) == {"COMPOUNDPLANEANGLEUNIT"}
