//! The entries of a set's constant table, and the checks that the compiler runs on them.

use std::ops::Bound;

use super::{Atom, Group, Limit, Shape};
use crate::Release;
use crate::definition::RuleFn;
use crate::entity::EntityType;
use crate::measure::{Conversion, DataType, Range, Representation, unit};
use crate::text::constant::refuse;

/// An argument of `#[pset]` that names a type or code. The others are packed.
#[derive(Clone, Copy)]
pub enum Arg {
    Entity(EntityType),
    PredefinedType(EntityType, &'static str),
    Rule(RuleFn),
    Group(Group),
    /// A field, and whether it is required. The variants below describe the field before them.
    Property(Shape, bool),
    Unit(&'static str),
    Range(Range),
    Pattern(&'static str),
    Column(usize, &'static str, Option<DataType>),
    MeasuresIn(Release, &'static [DataType]),
    /// An entity that it is for, with its predefined type. The three variants below describe that entity.
    On(EntityType, Option<&'static str>),
    MeasureThere(DataType),
    RequiredThere,
    RevitParameterThere(&'static str),
}

/// Each of these refuses, at compile time, an argument that does not suit its field's type. `field` is a `Property`.
impl Arg {
    const fn shape(self) -> Shape {
        let Self::Property(shape, _) = self else { panic!("the macro passes a field") };
        shape
    }

    #[track_caller]
    pub const fn property(field: Self) -> Self {
        let shape = field.shape();
        assert!(!matches!(shape, Shape::Complex(_, true)), "complex quantities belong in a set with `quantities`");
        assert!(
            !shape.mixes_temperatures(),
            "the temperatures of one table are all differences or none; give both columns the same type"
        );
        field
    }

    #[track_caller]
    pub const fn quantity(field: Self) -> Self {
        let is_quantity = match field.shape() {
            Shape::Single(atom) => atom.data_type.is_quantity(),
            shape => matches!(shape, Shape::Complex(_, true)),
        };
        assert!(
            is_quantity,
            "a quantity is a `Length`, `Area`, `Volume`, `Count`, `Mass`, `Time` or `Numeric`, or a `#[pset(complex, quantities)]` struct"
        );
        field
    }

    #[track_caller]
    pub const fn holder(entity: EntityType, release: Option<Release>) -> EntityType {
        if !entity.can_have_sets() {
            refuse(&[
                "an ",
                entity.name(),
                " cannot have property sets; list objects, type objects, materials or profiles",
            ]);
        }
        if let Some(release) = release
            && !entity.is_known_in(release)
        {
            refuse(&[release.name(), " has no ", entity.name(), "; list an entity that it has, or remove `release`"]);
        }
        entity
    }

    #[track_caller]
    pub const fn predefined_type(entity: EntityType, item: &'static str) -> Self {
        assert!(
            crate::entity::has_predefined_type(entity, item),
            "the entity has no such predefined type in any release; put a user-defined type in quotes"
        );
        Self::PredefinedType(entity, item)
    }

    /// The atom that a unit or a range is for.
    #[track_caller]
    const fn number(self, argument: &str) -> Atom {
        match self.shape().atoms() {
            Some((_, last)) if last.data_type.is_number() => last,
            _ => refuse(&["`", argument, "` is for a number, or a bounded value, list or table of numbers"]),
        }
    }

    #[track_caller]
    pub const fn unit(field: Self, symbol: &'static str) -> Self {
        conversion(symbol, field.number("unit"));
        Self::Unit(symbol)
    }

    /// A bound that is written with its unit, in SI.
    #[track_caller]
    pub const fn in_si(field: Self, number: f64, symbol: &str) -> f64 {
        conversion(symbol, field.number("range")).to_si(number)
    }

    #[track_caller]
    pub const fn range(field: Self, limits: [Limit; 2]) -> Self {
        let number = field.number("range");
        let mut side = 0;
        while side < limits.len() {
            if let Some(measure) = limits[side].measure {
                assert!(
                    measure.data_type.base() as usize == number.data_type.base() as usize,
                    "a bound is of another measure than the field; write it in the field's measure, or as a number in SI"
                );
                assert!(
                    measure.is_difference == number.is_difference,
                    "the bounds of a difference are `TemperatureDifference`s, and those of a temperature are temperatures"
                );
            }
            if let Bound::Included(si) | Bound::Excluded(si) = limits[side].si {
                assert!(si.is_finite(), "a bound must be a finite number; for an open end, leave the bound out");
            }
            side += 1;
        }
        let range = Range::new(limits[0].si, limits[1].si);
        if let (Bound::Included(lower) | Bound::Excluded(lower), Bound::Included(upper) | Bound::Excluded(upper)) =
            (range.lower(), range.upper())
        {
            assert!(
                range.contains(lower.midpoint(upper)),
                "no number is in this range; the lower bound must be below the upper"
            );
        }
        Self::Range(range)
    }

    #[track_caller]
    pub const fn pattern(field: Self, pattern: &'static str) -> Self {
        let is_text = match field.shape().atoms() {
            Some((_, last)) => matches!(last.data_type.representation(), Representation::Text),
            None => false,
        };
        assert!(is_text, "`pattern` is for a text, or a list or table of texts");
        Self::Pattern(pattern)
    }

    #[track_caller]
    pub const fn measure_there(field: Self, measure: DataType) -> Self {
        let is_narrower = match field.shape() {
            Shape::Single(atom) | Shape::Bounded(atom) | Shape::List(atom) => atom.data_type.includes(measure),
            _ => false,
        };
        assert!(
            is_narrower,
            "`measure` narrows the field's measure, as `Length` does `AnyValue` and `PositiveLength` does `Length`"
        );
        Self::MeasureThere(measure)
    }

    #[track_caller]
    pub const fn column(field: Self, index: usize, name: &'static str, measure: Option<DataType>) -> Self {
        assert!(matches!(field.shape(), Shape::Table2(..)), "`columns` is for a `Table2`");
        Self::Column(index, name, measure)
    }
}

#[track_caller]
const fn conversion(symbol: &str, number: Atom) -> Conversion {
    let measure = number.data_type;
    match (unit::constant_conversion(symbol, measure), measure.si_unit()) {
        (Some(conversion), _) if number.is_difference => conversion.without_offset(),
        (Some(conversion), _) => conversion,
        _ if matches!(measure, DataType::Monetary) && unit::is_currency(symbol) => Conversion::SI,
        _ if matches!(measure, DataType::Monetary) => refuse(&["`", symbol, "` is not a currency, such as `EUR`"]),
        (None, Some(si)) => refuse(&["`", symbol, "` is not a unit of an ", measure.name(), ", such as `", si, "`"]),
        (None, None) => refuse(&["an ", measure.name(), " has no unit such as `", symbol, "`"]),
    }
}
