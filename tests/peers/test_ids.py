"""The IDS checker against ifctester, and definitions imported from buildingSMART's test cases."""

import json
import random
import subprocess
import sys
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.guid
import ifctester.facet
import ifctester.ids
import pytest

# For each data type: the sheet's columns Values, Min and Max, and values as a model in millimetres has them.
TYPES: dict[str, tuple[list[tuple[str, str, str]], list[Any]]] = {
    "IfcLabel": ([("", "", ""), ("EI 30|Öl & <Wachs>", "", "")], ["EI 30", "ei 30", "EI 30 ", "Öl & <Wachs>", ""]),
    "IfcText": ([("", "", "")], ["EI 30", "42", ""]),
    "IfcBoolean": ([("", "", "")], [True, False]),
    "IfcInteger": ([("", "", ""), ("", "1", "5"), ("", "", "0")], [-1, 0, 1, 5, 6]),
    "IfcReal": ([("", "", ""), ("", "0.5", ""), ("", "-1", "1")], [-1.0, 0.0, 0.5, 1.0, 1.0000001]),
    "IfcLengthMeasure": ([("", "", ""), ("", "0.1 m", "0.3 m")], [0.2, 99.0, 125.0, 250.0, 301.0]),
}
ENTITIES = ["IfcWall", "IfcSlab", "IfcBeam", "IfcColumn"]
SETS, PROPERTIES = ["Acme_A", "Acme B"], ["P", "Q", "Größe"]


def run(psets: Path, *arguments: str | Path, statuses: tuple[int, ...] = (0,)) -> str:
    done = subprocess.run([psets, *arguments], capture_output=True, encoding="utf-8", check=False)
    assert done.returncode in statuses, done.stdout + done.stderr
    return done.stdout


def random_sheet(chance: random.Random) -> tuple[str, dict[tuple[str, str], str]]:
    """A sheet of definitions, and the data type of each of its properties."""
    rows, types = ["Set,Property,Type,Entities,Required,Values,Min,Max"], {}
    for name in SETS:
        entities = " ".join(chance.sample([*ENTITIES, "IfcSlab/FLOOR"], 2))
        for member in PROPERTIES:
            data_type = types[name, member] = chance.choice(list(TYPES))
            limits = chance.choice(TYPES[data_type][0])
            rows.append(",".join([name, member, data_type, entities, chance.choice(["yes", "no", "no"]), *limits]))
    return "\n".join(rows), types


def random_model(chance: random.Random, schema: str, types: dict[tuple[str, str], str]) -> ifcopenshell.file:
    """Elements with and without type objects, whose values are right, wrong, null or absent."""
    model: Any = ifcopenshell.file(schema=schema)  # type: ignore[arg-type]

    def rooted(entity: str, **attributes: Any) -> Any:
        return model.create_entity(entity, GlobalId=ifcopenshell.guid.new(), **attributes)

    def member(name: str, data_type: str) -> Any:
        data_type = data_type if chance.random() < 0.9 else chance.choice(list(TYPES))
        values = [model.create_entity(data_type, chance.choice(TYPES[data_type][1])) for _ in range(2)]
        if chance.random() < 0.1 and "" not in [value.wrappedValue for value in values]:
            # ifctester passes a list of which one number is within the limits, and the manual asks that of all.
            is_text = isinstance(values[0].wrappedValue, str)
            return model.createIfcPropertyListValue(name, None, values if is_text else values[:1])
        return model.createIfcPropertySingleValue(name, None, values[0] if chance.random() < 0.9 else None)

    def sets(names: list[str]) -> list[Any]:
        members = {name: [member(it, types[name, it]) for it in PROPERTIES if chance.random() < 0.9] for name in names}
        return [rooted("IfcPropertySet", Name=name, HasProperties=own) for name, own in members.items() if own]

    units = model.createIfcUnitAssignment([model.createIfcSIUnit(None, "LENGTHUNIT", "MILLI", "METRE")])
    rooted("IfcProject", UnitsInContext=units)
    for _ in range(60):
        entity = chance.choice(ENTITIES)
        item = {"PredefinedType": chance.choice(["FLOOR", "ROOF", None])} if entity == "IfcSlab" else {}
        element, names = rooted(entity, **item), chance.sample(SETS, chance.choice([0, 1, 2, 2, 2]))
        # ifctester does not look at the data type or unit of an inherited value whose set the occurrence has too.
        inherited = names[: chance.choice([0, 0, 1])]
        if held := sets(inherited):
            type_object = rooted(f"{entity}Type", HasPropertySets=held, PredefinedType="NOTDEFINED")
            rooted("IfcRelDefinesByType", RelatedObjects=[element], RelatingType=type_object)
        for own in sets(names[len(inherited) :]):
            rooted("IfcRelDefinesByProperties", RelatedObjects=[element], RelatingPropertyDefinition=own)
    return model  # type: ignore[no-any-return]


@pytest.mark.parametrize("seed", range(30))
def test_ifctester_agrees_on_random_definitions_and_models(psets: Path, tmp_path: Path, seed: int) -> None:
    chance = random.Random(seed)
    text, types = random_sheet(chance)
    sheet, exported, path = tmp_path / "sets.csv", tmp_path / "sets.ids", tmp_path / "model.ifc"
    sheet.write_text(text, "utf-8")
    run(psets, "convert", sheet, "--to", "ids", "-o", exported)
    model = random_model(chance, ["IFC2X3", "IFC4", "IFC4X3"][seed % 3], types)
    model.write(path)
    ids = ifctester.ids.open(str(exported), validate=True)
    ifctester.facet.get_pset.cache_clear()
    ids.validate(model)
    theirs = [
        (len(it.applicable_entities), {element.id() for element in it.failed_entities}) for it in ids.specifications
    ]
    assert any(failed for _, failed in theirs)
    for demands in (exported, sheet):
        report = json.loads(run(psets, "check", path, "--ids", demands, "--format", "json", statuses=(0, 1)))
        ours = [(it["applicable"], {failure["id"] for failure in it["failures"]}) for it in report["specifications"]]
        assert ours == theirs


def test_a_model_that_meets_an_official_case_meets_its_definitions(psets: Path, shared: Path, tmp_path: Path) -> None:
    cases = [case for folder in ("property", "tolerance") for case in shared.glob(f"ids/suite/{folder}/pass-*.ids")]
    assert len(cases) == 58
    for ids in cases:
        model = ids.with_suffix(".ifc")
        run(psets, "check", model, "--definitions", ids)
        run(psets, "edit", model, "--definitions", ids, "--fix", "-o", tmp_path / "fixed.ifc")
        assert (tmp_path / "fixed.ifc").read_bytes() == model.read_bytes(), ids.name


def test_the_audit_tells_valid_official_cases_from_invalid_ones(psets: Path, shared: Path) -> None:
    cases = sorted(shared.glob("ids/suite/*/*.ids"))
    assert len(cases) == 318
    refused = {
        ids.stem
        for ids in cases
        if subprocess.run([psets, "check", "--ids", ids], capture_output=True, check=False).returncode
    }
    # An inventory may have a user-defined type, and a select may hold a simple value. These fail on their models.
    sound = {"invalid-a_group_predefined_type_must_match_exactly_1_2", "invalid-value_checks_always_fail_for_selects"}
    assert refused == {ids.stem for ids in cases if ids.stem.startswith("invalid-")} - sound


def test_the_official_cases_and_the_peers_verdicts_hold(psets: Path, shared: Path) -> None:
    command: list[str | Path] = [sys.executable, "-B", shared / "tools" / "run_ids.py", psets]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert (done.stdout + done.stderr).startswith("0 faults in "), done.stdout + done.stderr


def test_the_summary_fits_on_a_screen_and_all_lists_every_failure(psets: Path, shared: Path) -> None:
    ids = shared / "ids/office.ids"
    command: list[str | Path] = ["check", shared / "models/duplex.ifc", "--ids", ids, "--ids", ids]
    report = json.loads(run(psets, *command, "--format", "json", statuses=(1,)))
    assert len(report["specifications"]) == 48
    assert len(run(psets, *command, statuses=(1,)).splitlines()) <= 45
    failures = sum(len(specification["failures"]) for specification in report["specifications"])
    assert run(psets, *command, "--all", statuses=(1,)).count("  #") == failures
