"""Python's results equal the command line's."""

import datetime
import io
import json
import signal
import subprocess

import polars
import pytest
from conftest import COMMAND, EXAMPLES, SHARED, command
from polars.testing import assert_frame_equal

import psets

TRUNCATED = str(SHARED / "models" / "odd" / "FJK-Project-Final.ifc")
MODELS = [path for path in psets.find_models(SHARED / "models") if path != TRUNCATED]
IDS = SHARED / "ids" / "office.ids"
every_model = pytest.mark.parametrize("path", MODELS, ids=lambda path: path.rpartition("/")[2])


def printed(*arguments):
    return json.loads(command(*arguments, "--format", "json"))


def same(value, plain):
    """Whether a Python value is the one that JSON has."""
    match value:
        case datetime.date() | datetime.time():
            return value == type(value).fromisoformat(plain)
        case psets.Reference():
            return value._asdict() == plain
        case psets.Bounded() | psets.Table():
            return all(same(part, plain.get(name)) for name, part in vars(value).items())
        case dict():
            return value.keys() == plain.keys() and all(same(value[name], plain[name]) for name in value)
        case list():
            return len(value) == len(plain) and all(map(same, value, plain))
    return value == plain and isinstance(value, bool) == isinstance(plain, bool)


@every_model
def test_reading(path):
    model, expected = psets.open(path), {}
    for row in printed("read", path):
        expected.setdefault(row["id"], {}).setdefault(row["set"], {})[row["property"]] = row["value"]
    for element in model.elements():
        assert same(element.psets(), expected.pop(element.id, {})), element
    assert not expected
    parquet = polars.read_parquet(io.BytesIO(command("read", path, "--format", "parquet")))
    assert_frame_equal(polars.DataFrame(model.properties()), parquet)


@every_model
def test_fields_and_tables(path):
    model, fields = psets.open(path), [".Id", ".Name", ".Storey", ".Type", ".Material", ".Layers", ".Classification"]
    rows = printed("table", path, *(word for field in fields for word in ("--column", field)))
    assert model.table(columns=fields).to_dicts() == rows
    assert [{field: element.get(field) for field in fields} for element in model.elements()] == rows
    assert model.table(group_by=".Entity").to_dicts() == printed("table", path, "--group-by", ".Entity")


@every_model
def test_checking(path):
    model = psets.open(path)
    assert [finding._asdict() for finding in model.check()] == printed("check", path)["findings"]
    report, expected = model.check_ids(IDS), printed("check", path, "--ids", IDS)["specifications"]
    assert report.passed == all(verdict["status"] == "pass" for verdict in expected)
    for verdict, plain in zip(report.specifications, expected, strict=True):
        assert verdict[:4] == (plain["name"], plain["status"], plain["applicable"], plain["failed"])
        assert [(one.id, one.message) for one in verdict.failures] == [
            (one["id"], one["message"]) for one in plain["failures"]
        ]


@every_model
def test_an_unchanged_frame_changes_nothing(path):
    model = psets.open(path)
    edit = model.edit()
    properties = polars.DataFrame(model.properties())
    edit.apply_frame(properties)
    keys = [psets.Key(*names) for names in properties.select("set", "property").unique(maintain_order=True).rows()]
    edit.apply_frame(
        polars.DataFrame(model.table(columns=[".GlobalId", ".Id", ".Name", ".Layers", ".Classification", *keys[:150]]))
    )
    assert len(edit.changes()) == 0


def test_comparing():
    paths = [SHARED / "models" / f"compare_by_name_rev_{number}.ifc" for number in (1, 2)]
    older, newer = map(psets.open, paths)
    differences, expected = older.diff(newer), printed("diff", *paths)["differences"]
    assert expected and polars.DataFrame(differences).height == len(expected)
    for found, plain in zip(differences, expected, strict=True):
        assert (found.change, found.id, found.property) == (plain["change"], plain["id"], plain["property"])
        assert same(found.after, (plain["after"] or {}).get("value"))
    changes = [(one.change, one.id, [field.field for field in one.fields]) for one in older.diff_elements(newer)]
    assert changes == [
        (one["change"], one["id"], [field["field"] for field in one["fields"]])
        for one in printed("diff", *paths, "--elements")["elements"]
    ]


def test_files_are_the_same_bytes(tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    path, ids = EXAMPLES / "cottage.ifc", EXAMPLES / "handover.ids"
    model = psets.open(path)
    for format in ("html", "csv", "bcf"):
        assert model.check_ids(ids).to_bytes(format) == command("check", path, "--ids", ids, "--format", format)
    model.write_sheet(tmp_path / "sheet.csv", ids=ids)
    assert (tmp_path / "sheet.csv").read_bytes() == command("read", path, "--ids", ids, "--format", "csv")


def test_edits(tmp_path):
    path, edited = SHARED / "models" / "SampleHouse4.ifc", tmp_path / "edited.ifc"
    model = psets.open(path)
    for flags, change in [
        (["--fix"], lambda edit: edit.fix()),
        (["--all", "--keep", "Pset_Wall*"], lambda edit: edit.keep_sets("Pset_Wall*")),
        (["--all", "--remove", "Dim*"], lambda edit: edit.remove_sets("Dim*")),
        (["--all", "--remove", "*", "Area"], lambda edit: edit.remove_everywhere("*.Area")),
        (["--where", "Area", "--put", "A.B", "2 m"], lambda edit: edit.set(edit.elements(where="Area"), "A.B", "2 m")),
    ]:
        command("edit", path, *flags, "-o", edited)
        change(edit := model.edit())
        assert len(edit.changes()) > 0, flags
        assert list(psets.open(edited).diff(psets.open(edit.to_bytes()))) == [], flags


def test_repairing_by_an_ids(tmp_path):
    broken, ids = tmp_path / "broken.ifc", EXAMPLES / "handover.ids"
    broken.write_bytes((EXAMPLES / "cottage.ifc").read_bytes().replace(b"'FireRating'", b"'firerating'"))
    command("edit", broken, "--fix", "--ids", ids, "-o", tmp_path / "fixed.ifc")
    edit = psets.open(broken).edit()
    assert edit.fix_ids(ids) > 0
    assert list(psets.open(tmp_path / "fixed.ifc").diff(psets.open(edit.to_bytes()))) == []


def test_definitions():
    registry, office = psets.registry(), EXAMPLES / "office.txt"
    assert registry.get("Pset_WallCommon").to_dict() == printed("show", "Pset_WallCommon")
    assert [one.to_dict() for one in registry.sets("IfcWall")] == printed("list", "--entity", "IfcWall")
    assert [hit.set.name for hit in registry.search("fire")] == [hit["set"] for hit in printed("search", "fire")]
    for format in ("rust", "python", "json", "json-schema", "revit"):
        assert psets.convert(office, format).text == command("convert", office, "--to", format).decode()


def test_a_broken_model_gives_the_same_error():
    done = subprocess.run([COMMAND, "read", TRUNCATED], capture_output=True, text=True, check=False)
    with pytest.raises(psets.ModelError, match="truncated") as raised:
        psets.open(TRUNCATED)
    assert done.returncode == 2 and str(raised.value) in done.stderr


def test_ctrl_c_ends_the_command():
    with subprocess.Popen([COMMAND, "read", SHARED / "models" / "duplex.ifc"], stdout=subprocess.PIPE) as process:
        # It has begun to print, and waits for room in the pipe.
        process.stdout.read(1)
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=30) == -signal.SIGINT
