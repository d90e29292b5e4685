"""The framework and the catalog as crates outside the workspace meet them."""

import json
import shutil
import subprocess
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.util.element
import numpy as np
import pytest
from outside import ROOT, TARGET, build, dependency, write_crate

PLATES = """
use psets::catalog::ifc4x3::PlateCommon;
use psets::entity::IfcPlate;
use psets::measure::ThermalTransmittance;

fn main() -> Result<(), psets::Error> {
    let model = psets::Model::open("house.ifc")?;
    for plate in model.elements::<IfcPlate>() {
        println!("{} {}", plate.guid(), plate.get(PlateCommon::THERMAL_TRANSMITTANCE)?.unwrap().si());
    }
    let (mut edit, first) = (model.edit(), model.elements::<IfcPlate>().next().unwrap());
    edit.set(first, PlateCommon::THERMAL_TRANSMITTANCE, ThermalTransmittance::from_si(1.1))?;
    edit.save("house.ifc")
}
"""

SETS = """
use psets_core::entity::IfcWall;

#[psets_core::pset(name = "Acme_Acoustics", applies_to(IfcWall), label(de = "Akustik"))]
pub struct Acoustics {
    pub tested: bool,
}
"""

FITS = """
use psets::catalog::ifc4x3::ChillerTypeCommon;
use psets::entity::IfcChiller;
use psets::measure::{Conversion, ThermodynamicTemperature as T};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = psets::Model::open("plant.ifc")?;
    let set = model.elements::<IfcChiller>().next().unwrap().read::<ChillerTypeCommon>()?.unwrap();
    let capacity = set.fit_capacity()?.unwrap();
    println!("{:?}", capacity.coefficients(Conversion::CELSIUS));
    println!("{:?}", capacity.coefficients(Conversion::SI));
    println!("{:?}", capacity.evaluate(T::from_celsius(37.0), T::from_celsius(4.0))?.si());
    println!("{:?}", set.fit_coefficient_of_performance()?.unwrap().coefficients(Conversion::CELSIUS));
    println!("{:?}", set.fit_full_load_ratio()?.unwrap().coefficients());
    Ok(())
}
"""

REGISTRY = """
use acme_sets as _;

fn main() {
    for set in psets_core::registry().iter() {
        println!("{} {} {}", set.name(), set.label("de-CH"), set.properties().len());
    }
}
"""


def lines(program: Path, folder: Path) -> list[str]:
    return subprocess.run([program], cwd=folder, stdout=subprocess.PIPE, check=True, text=True).stdout.splitlines()


@pytest.fixture(scope="module")
def programs(tmp_path_factory: pytest.TempPathFactory) -> Path:
    sources = {"src/bin/outside-plates.rs": PLATES, "src/bin/outside-fits.rs": FITS}
    build(write_crate(tmp_path_factory.mktemp("outside"), "outside", sources))
    return TARGET / "debug"


def transmittances(house: Path) -> dict[str, Any]:
    model: Any = ifcopenshell.open(house)
    return {
        plate.GlobalId: ifcopenshell.util.element.get_pset(plate, "Pset_PlateCommon", "ThermalTransmittance")
        for plate in model.by_type("IfcPlate")
    }


def test_a_program_reads_and_edits_a_real_house(programs: Path, shared: Path, tmp_path: Path) -> None:
    house = shutil.copyfile(shared / "models/SampleHouse4.ifc", tmp_path / "house.ifc")
    expected = transmittances(house)
    found = {guid: float(u) for guid, u in map(str.split, lines(programs / "outside-plates", tmp_path))}
    assert len(found) == 6
    assert found == pytest.approx(expected, rel=1e-12)
    assert transmittances(house) == {**expected, next(iter(found)): 1.1}


@pytest.mark.parametrize("seed", range(3))
def test_fits_agree_with_numpy(programs: Path, tmp_path: Path, seed: int) -> None:
    """The sample model's curves get scattered points, which no polynomial passes through."""
    random = np.random.default_rng(seed)
    model: Any = ifcopenshell.open(ROOT / "examples/plant.ifc")
    condensing, evaporating = random.uniform(25, 50, 30), random.uniform(-5, 12, 30)
    capacity = 400 - 3 * condensing + 9 * evaporating + random.normal(0, 10, 30)
    cop = 40 / (condensing - evaporating) + random.uniform(1, 1.5, 30)
    temperature = "IfcThermodynamicTemperatureMeasure"
    outputs = [("IfcPowerMeasure", capacity), ("IfcPositiveRatioMeasure", cop)]
    for table, (measure, values) in zip(model.by_type("IfcTable"), outputs, strict=True):
        rows = np.column_stack([values, condensing, evaporating]).tolist()
        cells = [list(map(model.create_entity, [measure, temperature, temperature], row)) for row in rows]
        table.Rows = [model.create_entity("IfcTableRow", row, False) for row in cells]
    load, share = np.linspace(0.1, 1, 10), random.uniform(0.1, 1, 10)
    [curve] = [it for it in model.by_type("IfcPropertyTableValue") if it.Name == "FullLoadRatioCurve"]
    curve.DefiningValues = [model.create_entity("IfcPositiveRatioMeasure", x) for x in load.tolist()]
    curve.DefinedValues = [model.create_entity("IfcNormalisedRatioMeasure", y) for y in share.tolist()]
    model.write(tmp_path / "plant.ifc")

    def fit(values: np.ndarray, zero: float) -> Any:
        tc, te = condensing + zero, evaporating + zero
        return np.linalg.lstsq(np.column_stack([tc**0, te, te**2, tc, tc**2, te * tc]), values, rcond=None)[0]

    watts = capacity * 1000
    at_37_and_4 = fit(watts, 0) @ [1, 4, 4**2, 37, 37**2, 4 * 37]
    expected = [fit(watts, 0), fit(watts, 273.15), at_37_and_4, fit(cop, 0), np.polyfit(load, share, 2)[::-1]]
    for line, wanted in zip(lines(programs / "outside-fits", tmp_path), expected, strict=True):
        np.testing.assert_allclose(json.loads(line), wanted, rtol=1e-7)


def test_a_second_crates_set_is_registered_under_lto(tmp_path: Path) -> None:
    write_crate(tmp_path / "acme_sets", "acme_sets", {"src/lib.rs": SETS}, dependency("psets-core"))
    more = 'acme_sets = { path = "../acme_sets" }\n[profile.release]\nlto = "fat"\ncodegen-units = 1\nstrip = true\n'
    user = write_crate(
        tmp_path / "user", "outside-registry", {"src/main.rs": REGISTRY}, dependency("psets-core") + more
    )
    build(user, "--release")
    assert lines(TARGET / "release/outside-registry", tmp_path) == ["Acme_Acoustics Akustik 1"]
