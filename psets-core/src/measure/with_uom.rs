//! Conversions to and from `uom`'s quantities, which hold SI values too.

use std::marker::PhantomData;

use uom::si::f64 as si;

use super::TemperatureDifference;
use super::table::*;
use crate::Error;

macro_rules! quantities {
    ($($theirs:ident: $($ours:ident)+;)*) => {$($(
        impl From<$ours> for si::$theirs {
            fn from(ours: $ours) -> Self {
                Self { dimension: PhantomData, units: PhantomData, value: ours.si() }
            }
        }

        impl TryFrom<si::$theirs> for $ours {
            type Error = Error;

            fn try_from(theirs: si::$theirs) -> Result<Self, Error> {
                Self::try_from_si(theirs.value)
            }
        }
    )+)*};
}

quantities! {
    Acceleration: Acceleration;
    AmountOfSubstance: AmountOfSubstance;
    Angle: PlaneAngle PositivePlaneAngle;
    AngularVelocity: AngularVelocity;
    Area: Area;
    ArealMassDensity: AreaDensity;
    AvailableEnergy: HeatingValue;
    Capacitance: ElectricCapacitance;
    DynamicViscosity: DynamicViscosity;
    ElectricCharge: ElectricCharge;
    ElectricCurrent: ElectricCurrent;
    ElectricPotential: ElectricVoltage;
    ElectricalConductance: ElectricConductance;
    ElectricalResistance: ElectricResistance;
    Energy: Energy;
    Force: Force;
    Frequency: Frequency RotationalFrequency;
    HeatFluxDensity: HeatFluxDensity;
    HeatTransfer: ThermalTransmittance ThermalAdmittance;
    Inductance: Inductance;
    Length: Length PositiveLength NonNegativeLength;
    LinearMassDensity: MassPerLength;
    LuminousIntensity: LuminousIntensity;
    MagneticFlux: MagneticFlux;
    MagneticFluxDensity: MagneticFluxDensity;
    Mass: Mass;
    MassDensity: MassDensity;
    MassRate: MassFlowRate;
    MolarMass: MolecularWeight;
    Power: Power SoundPower;
    Pressure: Pressure PlanarForce ModulusOfElasticity ShearModulus SoundPressure;
    Ratio: Ratio PositiveRatio NormalisedRatio;
    SolidAngle: SolidAngle;
    SpecificHeatCapacity: SpecificHeatCapacity;
    TemperatureInterval: TemperatureDifference;
    ThermalConductivity: ThermalConductivity;
    ThermodynamicTemperature: ThermodynamicTemperature;
    Time: Time;
    Torque: Torque;
    Velocity: LinearVelocity;
    Volume: Volume;
    VolumeRate: VolumetricFlowRate;
}

#[cfg(test)]
mod tests {
    use uom::si::length::millimeter;

    use super::*;

    #[test]
    fn lengths_go_both_ways_within_their_range() {
        assert_eq!(si::Length::from(Length::from_metres(2.0)).get::<millimeter>(), 2000.0);
        assert_eq!(PositiveLength::try_from(si::Length::new::<millimeter>(500.0)).unwrap().si(), 0.5);
        assert!(PositiveLength::try_from(si::Length::new::<millimeter>(-1.0)).is_err());
    }
}
