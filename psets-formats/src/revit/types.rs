//! Revit's names for data types.

use psets_core::Kind;
use psets_core::measure::{DataType, Representation};

use crate::draft::{self, short_name};

/// The IFC types that the exporter writes, as a property's value and in a table's cells.
const EVERYWHERE: &str = "Area AreaDensity Boolean Count ElectricCurrent ElectricVoltage Force Frequency \
    HeatFluxDensity Identifier Illuminance Integer Label Length LinearForce LinearVelocity Logical LuminousFlux \
    LuminousIntensity Mass MassDensity MassFlowRate ModulusOfElasticity Monetary NormalisedRatio Numeric PlanarForce \
    PlaneAngle PositiveLength PositivePlaneAngle PositiveRatio Power Pressure Ratio Real RotationalFrequency \
    SoundPower SoundPressure Text ThermalTransmittance ThermodynamicTemperature Time Volume VolumetricFlowRate";

/// The types that it writes outside tables only. For eighteen more, such as `Date`, it knows the name and writes nothing.
const OUTSIDE_TABLES: &str = "Acceleration AngularVelocity DynamicViscosity Energy HeatingValue IonConcentration \
    IsothermalMoistureCapacity LinearMoment LinearStiffness MassPerLength MoistureDiffusivity MomentOfInertia \
    SpecificHeatCapacity ThermalConductivity ThermalExpansionCoefficient ThermalResistance Torque VaporPermeability \
    WarpingConstant";

/// Revit's own quantities, for which IFC has no measure.
const WITHOUT_MEASURE: &str = "AirFlowDensity AirFlowDividedByCoolingLoad AirFlowDividedByVolume ApparentPowerDensity \
    AreaDividedByCoolingLoad AreaDividedByHeatingLoad AreaSpringCoefficient ColorTemperature CoolingLoadDividedByArea \
    CoolingLoadDividedByVolume CostPerArea CostRateEnergy CostRatePower Efficacy ElectricalEfficacy \
    ElectricalPowerDensity ElectricalResistivity FlowPerPower FrictionLoss HeatCapacityPerArea \
    HeatingLoadDividedByArea HeatingLoadDividedByVolume HvacFriction LineSpringCoefficient Luminance MassPerUnitArea \
    PipingFriction PowerPerFlow PowerPerLength ReinforcementAreaPerUnitLength RotationalLineSpringCoefficient \
    RotationalPointSpringCoefficient ThermalGradientCoefficientForMoistureCapacity ThermalMass UnitWeight";

pub(super) const CLASSIFICATION: &str = "ClassificationReference";

pub(super) fn lacks_measure(name: &str) -> bool {
    WITHOUT_MEASURE.split(' ').any(|known| known.eq_ignore_ascii_case(name))
}

pub(super) fn parse(name: &str) -> Result<DataType, String> {
    match name.to_ascii_lowercase().trim_start_matches("ifc") {
        "currency" => Ok(DataType::Monetary),
        "electricalcurrent" => Ok(DataType::ElectricCurrent),
        "electricalvoltage" => Ok(DataType::ElectricVoltage),
        "localtime" => Ok(DataType::TimeOfDay),
        // Revit drops the prefix, so this is never the time of day.
        "time" => Ok(DataType::Time),
        "weight" => Ok(DataType::Mass),
        bare if lacks_measure(bare) => Ok(DataType::Real),
        _ => draft::data_type(name),
    }
}

/// The type itself if the exporter writes it in a property of this kind, and else the nearest one that it does.
pub(super) fn nearest_exported(measure: DataType, kind: Kind) -> DataType {
    let is_in = |list: &str, measure: DataType| {
        // The short name of `IfcTime` is that of the measure.
        measure != DataType::TimeOfDay && list.split(' ').any(|known| known == short_name(measure))
    };
    let is_exported = |measure: &DataType| match kind {
        Kind::Table => is_in(EVERYWHERE, *measure),
        // A bounded label makes it throw.
        Kind::Bounded if *measure == DataType::Label => false,
        _ => is_in(EVERYWHERE, *measure) || is_in(OUTSIDE_TABLES, *measure),
    };
    // A measure of the same dimension is converted from Revit's own units, which a plain number is not.
    let relative = match measure {
        DataType::SectionModulus => DataType::Volume,
        DataType::ShearModulus => DataType::ModulusOfElasticity,
        DataType::ThermalAdmittance => DataType::ThermalTransmittance,
        _ => measure.base(),
    };
    [measure, relative].into_iter().find(is_exported).unwrap_or(match measure.representation() {
        Representation::Real => DataType::Real,
        Representation::Integer => DataType::Integer,
        _ => DataType::Text,
    })
}

/// Revit's name for a type that it exports.
pub(super) fn name(measure: DataType) -> &'static str {
    if measure == DataType::Monetary { "Currency" } else { short_name(measure) }
}
