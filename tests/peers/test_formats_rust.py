"""Real files and awkward names become Rust that compiles without a warning and registers what they say."""

import itertools
import json
import random
import re
import shutil
import subprocess
from collections import defaultdict
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.util.element
import pytest
from outside import DEPENDENCIES, ROOT, TARGET, build, dependency, write_crate

RELEASES = ["ifc2x3", "ifc4", "ifc4x3"]
Sets = dict[str, dict[str, Any]]

PIECES = [
    *[
        "type",
        "Type",
        "self",
        "Self",
        "crate",
        "fn",
        "Option",
        "None",
        "Length",
        "IfcWall",
        "pset",
        "r#",
        "new",
        "NAME",
    ],
    *["1", "2.5", "_", " ", "-", "%", '"', "\\", "*/", "{}", "\n", "\u202e", "\u0301", "😀", "ß", "ss", "İ", "ǅ"],
    *["耐火", "等級", "ロ", "口", "ー", "가", "Ш", "а", "a", "A", "ב", "²", "２", "```", "[x]", "http://a.b", "<b>"],
]


def awkward_sets() -> list[dict[str, Any]]:
    chance, numbers = random.Random(1), itertools.count()

    def names(count: int) -> list[str]:
        """The number at the end keeps their identifiers apart."""
        return ["".join(chance.choices(PIECES, k=chance.randint(1, 3))) + f" x{next(numbers)}" for _ in range(count)]

    def field(name: str) -> dict[str, Any]:
        [text] = names(1)
        field = {"name": name, "kind": "single", "measures": ["IfcLabel"], "descriptions": {"en": text}}
        items = {"kind": "enumerated", "enum": {"name": text, "values": names(5)}}
        return field | items if chance.random() < 0.2 else field

    return [{"name": name, "applies_to": ["IfcWall"], "properties": [*map(field, names(12))]} for name in names(60)]


def convert(psets: Path, path: Path, to: str, *flags: str) -> str:
    command = [psets, "convert", path, "--to", to, *flags]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def source(psets: Path, path: Path, *flags: str) -> str:
    """Rust, with a rename for each name whose identifier is taken."""
    done = subprocess.run([psets, "convert", path, "--to", "rust"], capture_output=True, encoding="utf-8", check=False)
    taken = re.findall(r"^error: .*?: line \d+: (.*): its identifier (\S+) is also", done.stderr, re.MULTILINE)
    other = "Other{}", "other_{}"
    renames = [f"--rename={at}={other[not name[0].isupper()].format(n)}" for n, (at, name) in enumerate(taken)]
    return convert(psets, path, "rust", *flags, *renames)


def standard_names(psets: Path) -> set[str]:
    lists = [subprocess.check_output([psets, "list", "--release", it, "--format", "json"]) for it in RELEASES]
    return {it["name"] for listed in lists for it in json.loads(listed)}


def models(shared: Path) -> list[Path]:
    # That one is truncated, and is refused.
    return sorted(it for it in (shared / "models").rglob("*.ifc*") if it.name != "FJK-Project-Final.ifc")


@pytest.fixture(scope="module")
def registered(psets: Path, shared: Path, tmp_path_factory: pytest.TempPathFactory) -> dict[Path, Sets]:
    """By input, the sets that its source registers. Each input is a binary, since many name the same sets."""
    crate = tmp_path_factory.mktemp("generated")
    awkward = crate / "awkward.json"
    awkward.write_text(json.dumps(awkward_sets()))
    files = [it for it in sorted((shared / "definitions").glob("*/*")) if "nl-NL" not in it.name]
    inputs = [*files, shared / "definitions/bsdd", *models(shared), awkward, ROOT / "tests/stored/v1/definitions.json"]

    for_script = "[build-dependencies]\n" + dependency("psets-formats", ", default-features = false")
    write_crate(crate, "generated", dependencies=DEPENDENCIES + dependency("psets-core") + for_script)
    manual = (ROOT / "docs/formats.md").read_text(encoding="utf-8")
    script = manual.split("```rust,no_run\n")[1].split("```")[0]
    (crate / "build.rs").write_text(script.replace("(Format::Rust)", '(Format::Rust).with_crate("psets_core")'))
    shutil.copy(ROOT / "examples/office.txt", crate)

    sources = {path: source(psets, path, "--crate", "psets_core") for path in inputs}
    sources[ROOT / "examples/office.txt"] = 'include!(concat!(env!("OUT_DIR"), "/sets.rs"));'
    binaries = {text: f"generated{number}" for number, text in enumerate(dict.fromkeys(sources.values()))}
    main = """#![deny(warnings)]
        mod sets;
        fn main() {
            assert!(psets_core::registry().conflicts().is_empty());
            print!("{}", serde_json::to_string(&psets_core::registry().iter().collect::<Vec<_>>()).unwrap());
        }"""
    for text, name in binaries.items():
        (crate / "src/bin" / name).mkdir(parents=True)
        (crate / "src/bin" / name / "main.rs").write_text(main)
        (crate / "src/bin" / name / "sets.rs").write_text(text, encoding="utf-8")
    build(crate)
    printed = {name: json.loads(subprocess.check_output([TARGET / "debug" / name])) for name in binaries.values()}
    return {path: {it["name"]: it for it in printed[binaries[text]]} for path, text in sources.items()}


def test_the_source_serves_a_crate_that_depends_on_psets_alone(psets: Path, tmp_path: Path) -> None:
    text = source(psets, ROOT / "tests/tests/it/formats/awkward.csv")
    build(write_crate(tmp_path, "alone", {"src/lib.rs": "#![deny(warnings)]\npub mod sets;\n", "src/sets.rs": text}))


def test_the_registry_holds_what_was_imported(psets: Path, registered: dict[Path, Sets]) -> None:
    standard = standard_names(psets)
    for path, sets in registered.items():
        # A set of the standard is a view, and is not registered.
        imported = json.loads(convert(psets, path, "json"))
        assert sets == {it["name"]: it for it in imported if it["name"] not in standard}, path
    assert sum(map(len, registered.values())) > 300


@pytest.mark.parametrize("name", ["cobie.txt", "ifc-sg.txt"])
def test_revits_files_are_registered_as_they_say(
    psets: Path, shared: Path, registered: dict[Path, Sets], name: str
) -> None:
    path = shared / "definitions/revit" / name
    entities: dict[str, set[str]] = defaultdict(set)
    types: dict[str, dict[str, str]] = defaultdict(dict)
    current = ""
    for line in path.read_text().replace("System Type Label", "System Type\tLabel").splitlines():
        match [field.strip() for field in line.split("\t") if field.strip() and not line.startswith("#")]:
            case ["PropertySet:", current, _, listed]:
                entities[current] |= set(listed.split(","))
            case [prop, data_type, *_]:
                types[current][prop] = f"ifc{data_type.lower()}"
    sets, standard = registered[path], standard_names(psets)
    assert {key: set(it["applies_to"]) for key, it in sets.items()} == {
        key: listed for key, listed in entities.items() if key not in standard
    }
    for key, it in sets.items():
        assert {p["name"]: p["measures"][0].lower().removesuffix("measure") for p in it["properties"]} == types[key]


def test_bsdds_examples_are_registered_as_they_say(shared: Path, registered: dict[Path, Sets]) -> None:
    sets = registered[shared / "definitions/bsdd"]
    [discs] = sets["Disc plow"]["properties"]
    assert (discs["measures"], discs["range"], discs["required"]) == (["IfcInteger"], {"min": 1, "max": 10}, True)
    volume, height = sets["SizeSet"]["properties"]
    assert (volume["measures"], volume["range"]) == (["IfcVolumeMeasure"], {"above": 1e-6, "max": 2e-5})
    assert (height["measures"], height["range"]) == (["IfcLengthMeasure"], {"above": 0.01, "max": 0.25})
    [colour] = sets["Tomato"]["properties"]
    assert colour["enum"]["values"] == ["red", "yellow", "green"]
    assert colour["enum"]["items"]["red"]["labels"] == {"en": "Red", "nl": "Rood"}


@pytest.mark.parametrize("name", ["AC20-FZK-Haus.ifc", "duplex.ifc", "SampleHouse4.ifc", "Office_A_20110811.ifc"])
def test_a_models_own_sets_are_those_that_ifcopenshell_finds(
    psets: Path, shared: Path, registered: dict[Path, Sets], name: str
) -> None:
    standard = {"basequantities"} | {name.lower() for name in standard_names(psets)}
    model = ifcopenshell.open(shared / "models" / name)
    expected: dict[str, set[str]] = defaultdict(set)
    for holder in model.by_type("IfcObjectDefinition") + model.by_type("IfcMaterial"):
        for key, values in ifcopenshell.util.element.get_psets(holder, should_inherit=False).items():
            record = model.by_id(values.pop("id"))
            if key.lower() not in standard and not record.is_a().endswith(("LiningProperties", "PanelProperties")):
                expected[key] |= values.keys()
    sets = registered[shared / "models" / name]
    assert {key: {p["name"] for p in it["properties"]} for key, it in sets.items()} == expected
