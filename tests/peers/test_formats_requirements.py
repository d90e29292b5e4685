"""Sheets of requirements, against the IDS files that IDS4ALL made of its own workbooks, the schema and ifctester."""

import subprocess
from collections import Counter
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import ifctester.ids
import pytest
import xmlschema

SOUND = [
    "office.ids",
    "real/bim-basis-ils.ids",
    "real/portugal-general.ids",
    "sheets/template.ids",
    "sheets/vienna.ids",
]


def convert(psets: Path, source: Path, output: Path) -> Path:
    command = [psets, "convert", source, "--to", output.suffix[1:], "-o", output]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr
    return output


def meaning(element: ElementTree.Element) -> Any:
    """All that a verdict depends on, in an order of its own."""
    tag = element.tag.split("}")[1]
    text = element.get("value", element.text if tag == "simpleValue" else "") or ""
    if tag.endswith("clusive"):
        text = str(float(text))
    stated = [element.get(key, "") for key in ("dataType", "relation")] + [element.get("cardinality", "required")]
    if tag == "applicability":
        stated += [element.get("minOccurs", "1"), element.get("maxOccurs", "unbounded")]
    children = [meaning(child) for child in element if not child.tag.endswith("annotation")]
    if tag == "restriction" and [child[0] for child in children] == ["enumeration"]:
        return ("simpleValue", *children[0][1:])
    return (
        tag,
        text,
        tuple(stated),
        tuple(sorted(child for child in children if child[0] != "requirements" or child[3])),
    )


def specifications(path: Path) -> Counter[Any]:
    found = ElementTree.parse(path).iterfind(".//{*}specification")
    return Counter((meaning(it), frozenset(it.get("ifcVersion", "").split())) for it in found)


@pytest.fixture(scope="module")
def schema(shared: Path) -> xmlschema.XMLSchema:
    return xmlschema.XMLSchema(shared / "standard/xsd/ids.xsd", allow="local")


@pytest.mark.parametrize("name", ["template", "vienna"])
def test_a_workbook_gives_its_published_ids(
    psets: Path, shared: Path, schema: xmlschema.XMLSchema, tmp_path: Path, name: str
) -> None:
    ours = convert(psets, shared / f"ids/sheets/{name}.xlsx", tmp_path / "a.ids")
    assert specifications(ours) == specifications(shared / f"ids/sheets/{name}.ids")
    schema.validate(ours)
    assert len(ifctester.ids.open(str(ours)).specifications) == specifications(ours).total()


@pytest.mark.parametrize("sheet", ["a.xlsx", "a.csv"])
@pytest.mark.parametrize("name", SOUND)
def test_an_ids_comes_back_from_a_sheet(
    psets: Path, shared: Path, schema: xmlschema.XMLSchema, tmp_path: Path, name: str, sheet: str
) -> None:
    again = convert(psets, convert(psets, shared / "ids" / name, tmp_path / sheet), tmp_path / "again.ids")
    assert specifications(again) == specifications(convert(psets, shared / "ids" / name, tmp_path / "direct.ids"))
    schema.validate(again)
