"""What we write for bSDD is in its lists of codes, and every unit in its list is read as what the list says."""

import csv
import json
import re
import subprocess
from pathlib import Path
from typing import Any

import pytest

# By a unit's name in bSDD's list, so that this does not rest on the symbols.
MEASURES_BY_NAME = {
    r"(kilo|deci|centi|milli|micro)?metre|inch|foot|yard|mile|angstrom": "IfcLengthMeasure",
    r"square \w+|are|acre": "IfcAreaMeasure",
    r"cubic \w+|\w*litre|(imperial |kilo)?gallon|barrel|quart": "IfcVolumeMeasure",
    r"(kilo|milli)?gram|(kilo)?pound|ounce|short ton|metric tonne": "IfcMassMeasure",
    r"\w*second|minute|hour|day|week|year": "IfcTimeMeasure",
    r"\w*pascal|\w*bar|atmosphere|\w+ of (water|mercury)": "IfcPressureMeasure",
    r"\w*joule|\w*watt hour|\w+btu|british thermal unit|calorie|therm": "IfcEnergyMeasure",
    r"(kilo|mega|giga|milli)?watt|horsepower|\w*(joule|btus) per hour": "IfcPowerMeasure",
    r"(cubic \w+|\w*litres?|gallons) per (second|minute|hour)": "IfcVolumetricFlowRateMeasure",
    r"\w*ohm": "IfcElectricResistanceMeasure",
    r".* (dollar|franc|peso|rupee|dinar)|euro|yen": "IfcMonetaryMeasure",
    r"newton metre": "IfcTorqueMeasure",
}
IN_SI = {"t": 907.18474, "tonne": 1000, "°C": 274.15, "kWh": 3.6e6, "l/min": 1 / 60_000, "psi": 6894.757293, "%": 0.01}


def convert(psets: Path, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run([psets, "convert", *arguments], capture_output=True, encoding="utf-8", check=False)


@pytest.fixture(scope="module")
def units(shared: Path) -> dict[str, str]:
    with (shared / "standard/bsdd/units.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["Code"]: row["Name"] for row in csv.DictReader(file)}


@pytest.fixture(scope="module")
def languages(shared: Path) -> list[str]:
    with (shared / "standard/bsdd/languages.txt").open(encoding="utf-8-sig", newline="") as file:
        return [row["language code"] for row in csv.DictReader(file, delimiter=";")]


def test_every_unit_that_we_write_is_a_code(psets: Path, shared: Path, tmp_path: Path, units: dict[str, str]) -> None:
    schema = (shared / "standard/ifc4x3/schema.exp").read_text(encoding="utf-8")
    measures = re.findall(r"^TYPE (Ifc\w+Measure) =", schema, re.MULTILINE)
    rows = "".join(f"Acme,P{at},{measure},IfcWall\n" for at, measure in enumerate(measures))
    (tmp_path / "all.csv").write_text("Set,Property,Type,Entities\n" + rows, encoding="utf-8")
    done = convert(psets, tmp_path / "all.csv", "--to", "bsdd")
    written = {unit for it in json.loads(done.stdout)["Properties"] for unit in it.get("Units", [])}
    assert len(written) > 40
    assert written <= units.keys()


def test_every_language_that_we_write_is_a_code(psets: Path, languages: list[str]) -> None:
    def written(tag: str) -> Any:
        return json.loads(convert(psets, "Pset_Risk", "--to", "bsdd", "--lang", tag).stdout)["LanguageIsoCode"]

    assert [written(code) for code in languages] == languages
    assert {written(tag) for tag in {code.split("-")[0] for code in languages} | {"de-LU"}} <= set(languages)
    assert convert(psets, "Pset_Risk", "--to", "bsdd", "--lang", "eo").returncode == 2


def test_every_unit_is_a_fitting_measure_or_a_warning(psets: Path, tmp_path: Path, units: dict[str, str]) -> None:
    numbers = [
        {"Code": f"P{at}", "DataType": "Real", "Units": [code], "MaxInclusive": 1} for at, code in enumerate(units)
    ]
    (tmp_path / "units.json").write_text(json.dumps({"DictionaryCode": "Acme", "Properties": numbers}))
    done = convert(psets, tmp_path / "units.json", "--to", "json")
    assert "not one of bSDD's units" not in done.stderr
    [found] = json.loads(done.stdout)
    named = 0
    for (code, name), read in zip(units.items(), found["properties"], strict=True):
        [measure] = read["measures"]
        is_warned_of = f"Acme.{read['name']}:" in done.stderr
        assert is_warned_of == (measure == "IfcReal" and code != "unitless"), code
        for pattern, expected in MEASURES_BY_NAME.items():
            if re.fullmatch(pattern, name):
                assert measure == expected, code
                named += 1
        if code in IN_SI:
            assert read["range"]["max"] == pytest.approx(IN_SI[code]), code
    assert named > 150
