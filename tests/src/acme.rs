//! An office's own sets, which between them use every kind of property and every argument.

use psets_core::entity::{IfcMaterial, IfcPump, IfcSlab, IfcValve, IfcWall};
use psets_core::measure::{
    Area, Count, Frequency, Identifier, Label, Length, Monetary, PositiveLength, PositiveRatio, Power, Ratio, Real,
    TemperatureDifference, ThermodynamicTemperature,
};
use psets_core::{Bounded, Enumerated, List, Reference, Table, Table2, pset, pset_enum};

/// How a surface is finished.
#[pset_enum(name = "Acme_Finish")]
pub enum Finish {
    /// Emulsion or gloss.
    #[pset(label(de = "Anstrich"))]
    Paint,
    /// Two-component lacquer.
    #[pset(value = "2K-LACQUER", alias = "LAQUER")]
    Lacquer,
}

/// Sound insulation, as tested.
#[pset(name = "Acme_Acoustics", applies_to(IfcWall, IfcSlab), label(en = "Acoustics", de = "Akustik"))]
pub struct Acoustics {
    /// Number of the test report.
    #[pset(label(de = "Prüfbericht"))]
    pub report: Identifier,
    /// Thickness of the specimen.
    pub thickness: Option<PositiveLength>,
    /// Where the result holds.
    pub service_temperature: Option<Bounded<ThermodynamicTemperature>>,
    /// The finish that was tested.
    pub finish: Option<Finish>,
    /// Finishes that do as well.
    pub other_finishes: Option<Enumerated<Finish>>,
    /// Sound reduction index.
    #[pset(name = "Rw_ByOctave")]
    pub reduction: Option<Table<Frequency, Real>>,
    /// The test standards.
    pub standards: Option<List<Label>>,
}

/// A seal.
#[pset(name = "Acme_Seal", complex)]
pub struct Seal {
    /// What it is made of.
    pub material: Option<Reference<IfcMaterial>>,
    /// Its width.
    pub width: Length,
}

/// What a fitting does in service.
#[pset(
    name = "Acme_Duty",
    applies_to(IfcValve(FAUCET), IfcPump("Booster")),
    release = ifc4x3,
    template = occurrence_driven,
    description(de = "Betrieb einer Armatur."),
    check = Duty::check,
    ifc4(name = "Acme_Service"),
    absent(ifc2x3)
)]
pub struct Duty {
    /// How much warmer the outflow is.
    pub warming: Option<TemperatureDifference>,
    /// Share of the time that it runs.
    #[pset(range(above = 0, max = 1), ifc4(name = "Usage", measures(Real)))]
    pub load: Option<Ratio>,
    /// Power drawn.
    #[pset(absent(ifc4))]
    pub power: Option<Power>,
    /// Efficiency by two temperatures.
    #[pset(columns("Efficiency" = PositiveRatio, "Inlet", "Outlet"))]
    pub efficiency: Option<Table2<ThermodynamicTemperature, Real>>,
    /// Its seal.
    pub seal: Option<Seal>,
    /// Its list price.
    #[pset(deprecated)]
    pub price: Option<Monetary>,
}

impl Duty {
    fn check(&self) -> Result<(), &'static str> {
        if self.power.is_some() && self.load.is_none() { Err("a power needs a load") } else { Ok(()) }
    }
}

/// What is billed.
#[pset(name = "Acme_Takeoff", applies_to(IfcWall), quantities, template = type_driven_override)]
pub struct Takeoff {
    /// Area to be painted.
    pub painted_area: Option<Area>,
    /// Number of wall ties.
    pub ties: Option<Count>,
}
