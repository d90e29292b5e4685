//! Constructors and getters that name a unit.

use super::table::*;
use super::unit::table::{DAY, DEGREE, FOOT, HOUR, INCH, MINUTE, POUND};
use super::{Conversion, TemperatureDifference};
use crate::Error;

const SI: Conversion = Conversion::SI;
const MILLI: Conversion = Conversion::power_of_ten(-3);
const CENTI: Conversion = Conversion::power_of_ten(-2);
const KILO: Conversion = Conversion::power_of_ten(3);

macro_rules! units {
    ($($($measure:ident)+ => $units:tt)*) => { $($(units!(@ $measure $units);)+)* };
    (@ $measure:ident { $($get:ident $from:ident $try_from:ident = $conversion:expr;)* }) => {
        impl $measure {$(
            /// From a number in the named unit. Panics as [`from_si`](Self::from_si) does.
            #[inline]
            #[track_caller]
            pub const fn $from(number: f64) -> Self {
                Self::from_si($conversion.to_si(number))
            }

            /// From a number in the named unit. Fails as [`try_from_si`](Self::try_from_si) does.
            #[inline]
            pub fn $try_from(number: f64) -> Result<Self, Error> {
                Self::try_from_si($conversion.to_si(number))
            }

            /// The value in the named unit.
            #[inline]
            pub fn $get(self) -> f64 {
                $conversion.from_si(self.si())
            }
        )*}
    };
}

units! {
    Length PositiveLength NonNegativeLength => {
        metres from_metres try_from_metres = SI;
        centimetres from_centimetres try_from_centimetres = CENTI;
        millimetres from_millimetres try_from_millimetres = MILLI;
        inches from_inches try_from_inches = INCH;
        feet from_feet try_from_feet = FOOT;
    }
    Area => {
        square_metres from_square_metres try_from_square_metres = SI;
        square_millimetres from_square_millimetres try_from_square_millimetres = MILLI.pow(2);
        square_feet from_square_feet try_from_square_feet = FOOT.pow(2);
    }
    Volume => {
        cubic_metres from_cubic_metres try_from_cubic_metres = SI;
        litres from_litres try_from_litres = MILLI;
        cubic_feet from_cubic_feet try_from_cubic_feet = FOOT.pow(3);
    }
    Mass => {
        kilograms from_kilograms try_from_kilograms = SI;
        grams from_grams try_from_grams = MILLI;
        tonnes from_tonnes try_from_tonnes = KILO;
        pounds from_pounds try_from_pounds = POUND;
    }
    Time => {
        seconds from_seconds try_from_seconds = SI;
        minutes from_minutes try_from_minutes = MINUTE;
        hours from_hours try_from_hours = HOUR;
        days from_days try_from_days = DAY;
    }
    PlaneAngle PositivePlaneAngle => {
        radians from_radians try_from_radians = SI;
        degrees from_degrees try_from_degrees = DEGREE;
    }
    Ratio PositiveRatio NormalisedRatio => {
        percent from_percent try_from_percent = CENTI;
    }
    ThermodynamicTemperature => {
        kelvin from_kelvin try_from_kelvin = SI;
        celsius from_celsius try_from_celsius = Conversion::CELSIUS;
        fahrenheit from_fahrenheit try_from_fahrenheit = Conversion::FAHRENHEIT;
    }
    TemperatureDifference => {
        kelvin from_kelvin try_from_kelvin = SI;
        celsius from_celsius try_from_celsius = SI;
        fahrenheit from_fahrenheit try_from_fahrenheit = Conversion::FAHRENHEIT.without_offset();
    }
    Power => {
        watts from_watts try_from_watts = SI;
        kilowatts from_kilowatts try_from_kilowatts = KILO;
    }
    Energy => {
        joules from_joules try_from_joules = SI;
        kilowatt_hours from_kilowatt_hours try_from_kilowatt_hours = KILO.times(HOUR);
    }
    Force => {
        newtons from_newtons try_from_newtons = SI;
        kilonewtons from_kilonewtons try_from_kilonewtons = KILO;
    }
    Pressure PlanarForce ModulusOfElasticity ShearModulus => {
        pascals from_pascals try_from_pascals = SI;
        kilopascals from_kilopascals try_from_kilopascals = KILO;
        megapascals from_megapascals try_from_megapascals = KILO.pow(2);
    }
    Pressure => {
        bars from_bars try_from_bars = Conversion::power_of_ten(5);
    }
    VolumetricFlowRate => {
        cubic_metres_per_second from_cubic_metres_per_second try_from_cubic_metres_per_second = SI;
        cubic_metres_per_hour from_cubic_metres_per_hour try_from_cubic_metres_per_hour = HOUR.pow(-1);
        litres_per_second from_litres_per_second try_from_litres_per_second = MILLI;
        cubic_feet_per_minute from_cubic_feet_per_minute try_from_cubic_feet_per_minute =
            FOOT.pow(3).times(MINUTE.pow(-1));
    }
    MassFlowRate => {
        kilograms_per_second from_kilograms_per_second try_from_kilograms_per_second = SI;
    }
    MassDensity => {
        kilograms_per_cubic_metre from_kilograms_per_cubic_metre try_from_kilograms_per_cubic_metre = SI;
    }
    LinearVelocity => {
        metres_per_second from_metres_per_second try_from_metres_per_second = SI;
        kilometres_per_hour from_kilometres_per_hour try_from_kilometres_per_hour = KILO.times(HOUR.pow(-1));
    }
    Frequency => {
        hertz from_hertz try_from_hertz = SI;
    }
    RotationalFrequency => {
        revolutions_per_minute from_revolutions_per_minute try_from_revolutions_per_minute = MINUTE.pow(-1);
    }
    ElectricCurrent => {
        amperes from_amperes try_from_amperes = SI;
    }
    ElectricVoltage => {
        volts from_volts try_from_volts = SI;
    }
    ElectricResistance => {
        ohms from_ohms try_from_ohms = SI;
    }
    Illuminance => {
        lux from_lux try_from_lux = SI;
    }
    LuminousFlux => {
        lumens from_lumens try_from_lumens = SI;
    }
    SoundPowerLevel SoundPressureLevel => {
        decibels from_decibels try_from_decibels = SI;
    }
    ThermalTransmittance ThermalAdmittance => {
        watts_per_square_metre_kelvin from_watts_per_square_metre_kelvin try_from_watts_per_square_metre_kelvin = SI;
    }
    ThermalConductivity => {
        watts_per_metre_kelvin from_watts_per_metre_kelvin try_from_watts_per_metre_kelvin = SI;
    }
    ThermalResistance => {
        square_metre_kelvins_per_watt from_square_metre_kelvins_per_watt try_from_square_metre_kelvins_per_watt = SI;
    }
}

macro_rules! widen {
    ($($narrow:ident => $wide:ident),*) => {$(
        impl From<$narrow> for $wide {
            #[inline]
            fn from(narrow: $narrow) -> Self {
                Self::from_si(narrow.si())
            }
        }

        impl TryFrom<$wide> for $narrow {
            type Error = Error;

            #[inline]
            fn try_from(wide: $wide) -> Result<Self, Error> {
                Self::try_from_si(wide.si())
            }
        }
    )*};
}

widen! {
    PositiveLength => Length, PositiveLength => NonNegativeLength, NonNegativeLength => Length, PositivePlaneAngle => PlaneAngle,
    PositiveRatio => Ratio, NormalisedRatio => Ratio
}
