//! The products and quotients of measures that are themselves measures.

use std::ops::Div;

use super::arithmetic::{Over, Times, result};
use super::table::*;
use super::{Measure, TemperatureDifference};

/// Fails the build unless `a` times `b` has the dimension of `product`.
const fn check_dimensions(a: DataType, b: DataType, product: DataType) {
    let (Some(a), Some(b), Some(product)) = (a.dimension(), b.dimension(), product.dimension()) else { panic!() };
    assert!(a.times(b).is(product));
}

/// One way round: `$a * $b` and `$product / $b`.
macro_rules! one_way {
    ($($a:ident * $b:ident = $product:ident;)*) => {$(
        impl Times<$b> for $a {
            type Product = $product;
        }

        quotients!($product / $b = $a;);
    )*};
}

macro_rules! both_ways {
    ($($a:ident * $b:ident = $product:ident;)*) => {$(
        one_way!($a * $b = $product; $b * $a = $product;);
    )*};
}

macro_rules! quotients {
    ($($a:ident / $b:ident = $quotient:ident;)*) => {$(
        impl Over<$b> for $a {
            type Quotient = $quotient;
        }

        const _: () = check_dimensions($quotient::DATA_TYPE, $b::DATA_TYPE, $a::DATA_TYPE);
    )*};
}

/// Products without a quotient, since dividing by a ratio gives the same measure again.
macro_rules! ratios {
    ($($a:ident * $b:ident;)*) => {$(
        ratios!(@ $a $b);
        ratios!(@ $b $a);
    )*};
    (@ $a:ident $b:ident) => {
        impl Times<$b> for $a {
            type Product = Ratio;
        }

        impl Div<$a> for f64 {
            type Output = $b;

            #[inline]
            #[track_caller]
            fn div(self, divisor: $a) -> $b {
                result(self / divisor.si())
            }
        }

        const _: () = check_dimensions($a::DATA_TYPE, $b::DATA_TYPE, DataType::Ratio);
    };
}

one_way! {
    Length * Length = Area;
    Area * Area = MomentOfInertia;
}

both_ways! {
    Area * Length = Volume;
    SectionModulus * Length = MomentOfInertia;
    Curvature * Length = PlaneAngle;

    MassPerLength * Length = Mass;
    AreaDensity * Area = Mass;
    MassDensity * Volume = Mass;
    MassDensity * Length = AreaDensity;
    MassDensity * Area = MassPerLength;
    AreaDensity * Length = MassPerLength;
    MolecularWeight * AmountOfSubstance = Mass;
    Mass * Area = RotationalMass;

    LinearVelocity * Time = Length;
    Acceleration * Time = LinearVelocity;
    AngularVelocity * Time = PlaneAngle;
    VolumetricFlowRate * Time = Volume;
    Volume * Frequency = VolumetricFlowRate;
    LinearVelocity * Area = VolumetricFlowRate;
    MassFlowRate * Time = Mass;
    MassDensity * VolumetricFlowRate = MassFlowRate;
    KinematicViscosity * MassDensity = DynamicViscosity;
    Pressure * Time = DynamicViscosity;

    Mass * Acceleration = Force;
    MassPerLength * Acceleration = LinearForce;
    AreaDensity * Acceleration = PlanarForce;
    Pressure * Area = Force;
    LinearForce * Length = Force;
    PlanarForce * Length = LinearForce;
    Force * Length = Torque;
    Pressure * SectionModulus = Torque;
    RotationalStiffness * PlaneAngle = Torque;

    Power * Time = Energy;
    Pressure * Volume = Energy;
    HeatingValue * Mass = Energy;
    HeatingValue * MassFlowRate = Power;
    Force * LinearVelocity = Power;
    Pressure * VolumetricFlowRate = Power;

    HeatFluxDensity * Area = Power;
    ThermalTransmittance * TemperatureDifference = HeatFluxDensity;
    ThermalResistance * HeatFluxDensity = TemperatureDifference;
    ThermalConductivity * ThermalResistance = Length;
    ThermalTransmittance * Length = ThermalConductivity;
    ThermalConductivity * TemperatureGradient = HeatFluxDensity;
    TemperatureGradient * Length = TemperatureDifference;
    TemperatureRateOfChange * Time = TemperatureDifference;
    SpecificHeatCapacity * TemperatureDifference = HeatingValue;

    ElectricVoltage * ElectricCurrent = Power;
    ElectricResistance * ElectricCurrent = ElectricVoltage;
    ElectricConductance * ElectricVoltage = ElectricCurrent;
    ElectricCurrent * Time = ElectricCharge;
    ElectricCapacitance * ElectricVoltage = ElectricCharge;
    ElectricCharge * ElectricVoltage = Energy;
    MagneticFluxDensity * Area = MagneticFlux;
    Inductance * ElectricCurrent = MagneticFlux;
    Illuminance * Area = LuminousFlux;
}

// `Force / Area` is a pressure and `Force / Length` a linear force, so these have only their other quotient.
macro_rules! second_meanings {
    ($($a:ident * $b:ident = $product:ident;)*) => {$(
        one_way!($b * $a = $product;);

        impl Times<$b> for $a {
            type Product = $product;
        }
    )*};
}

second_meanings! {
    PlanarForce * Area = Force;
    ModulusOfElasticity * Area = Force;
    LinearStiffness * Length = Force;
    ThermalAdmittance * TemperatureDifference = HeatFluxDensity;
}

quotients! {
    Energy / Length = Force;
    Energy / Force = Length;
}

ratios! {
    ThermalTransmittance * ThermalResistance;
    ElectricResistance * ElectricConductance;
    Frequency * Time;
    ThermalExpansionCoefficient * TemperatureDifference;
}
