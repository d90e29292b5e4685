//! What a Rust type says of a property.

use std::fmt::Display;

use super::{Declaration, EnumDeclaration};
use crate::definition::{Code, OwnType, ScalarCheck};
use crate::entity::EntityType;
use crate::measure::DataType;
use crate::typed::conformed;
use crate::{Measure, PropertyDefinition, Scalar};

/// A property's kind, with what it holds.
#[derive(Clone, Copy)]
pub enum Shape {
    Single(Atom),
    OneItem(&'static EnumDeclaration),
    Items(&'static EnumDeclaration),
    Bounded(Atom),
    List(Atom),
    Table(Atom, Atom),
    Table2(Atom, Atom),
    Reference(Option<EntityType>),
    /// With whether the parts are quantities.
    Complex(&'static Declaration, bool),
}

/// The type of one scalar: a measure, or a user's own type over one.
#[derive(Clone, Copy)]
pub struct Atom {
    pub(super) data_type: DataType,
    pub(super) is_difference: bool,
    own_check: Option<ScalarCheck>,
}

impl Atom {
    pub(crate) const fn of<M: Measure>() -> Self {
        Self { data_type: M::DATA_TYPE, is_difference: M::IS_DIFFERENCE, own_check: None }
    }
}

impl Shape {
    /// The first and the last atom, which differ only in a table.
    pub(super) const fn atoms(self) -> Option<(Atom, Atom)> {
        match self {
            Self::Single(only) | Self::Bounded(only) | Self::List(only) => Some((only, only)),
            Self::Table(first, last) | Self::Table2(first, last) => Some((first, last)),
            _ => None,
        }
    }

    pub(crate) fn property(self, name: &str) -> PropertyDefinition {
        let mut property = match self {
            Self::Single(atom) => PropertyDefinition::single(name, atom.data_type),
            Self::OneItem(items) => PropertyDefinition::one_of(name, items.enumeration().clone()),
            Self::Items(items) => PropertyDefinition::enumerated(name, items.enumeration().clone()),
            Self::Bounded(atom) => PropertyDefinition::bounded(name, atom.data_type),
            Self::List(atom) => PropertyDefinition::list(name, atom.data_type),
            Self::Table(defining, defined) => PropertyDefinition::table(name, defining.data_type, defined.data_type),
            Self::Table2(Atom { data_type: input, .. }, Atom { data_type: output, .. }) => {
                let columns = [("Output", output), ("Input1", input), ("Input2", input)];
                PropertyDefinition::table2(name, input, output, columns)
            }
            Self::Reference(target) => PropertyDefinition::reference(name, target),
            Self::Complex(parts, _) => PropertyDefinition::complex(name, parts.definition().clone()),
        };
        if let Some((first, last)) = self.atoms() {
            property.difference = first.is_difference || last.is_difference;
            property.own_type = Code(last.own_check.map(|check| OwnType { measure: last.data_type, check }));
        }
        property
    }

    /// Whether a table has a temperature beside a difference of temperatures, which one property cannot tell apart.
    pub(super) const fn mixes_temperatures(self) -> bool {
        use DataType::ThermodynamicTemperature as Temperature;
        let Some((first, last)) = self.atoms() else { return false };
        matches!((first.data_type, last.data_type), (Temperature, Temperature))
            && first.is_difference != last.is_difference
    }
}

/// How values of the type `T` become scalars, and back.
pub struct Codec<T> {
    pub atom: Atom,
    pub(crate) to_scalar: for<'a> fn(&'a T) -> Scalar<'a>,
    /// Takes a scalar that was conformed to `atom`.
    pub(crate) from_scalar: fn(&Scalar<'_>) -> T,
}

impl<M: Measure> Codec<M> {
    pub(crate) const OF_MEASURE: Self =
        Self { atom: Atom::of::<M>(), to_scalar: M::to_scalar, from_scalar: M::__extract };
}

impl<T> Codec<T> {
    /// For a `#[pset_value(M)]` type.
    pub const fn over<M: Measure>() -> Self
    where
        T: ReadFrom<M> + WrittenAs<M>,
    {
        Self {
            atom: Atom { own_check: Some(|scalar| T::read(M::__extract(scalar)).map(drop)), ..Atom::of::<M>() },
            to_scalar: |value| value.write().to_scalar().into_owned(),
            from_scalar: |scalar| conformed(T::read(M::__extract(scalar)).ok()),
        }
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from `{M}`",
    label = "no conversion from `{M}`",
    note = "implement `TryFrom<{M}> for {Self}`, with an error that implements `Display`, or `From<{M}> for {Self}`"
)]
pub trait ReadFrom<M>: Sized {
    fn read(measure: M) -> Result<Self, String>;
}

#[diagnostic::do_not_recommend]
impl<M, T: TryFrom<M, Error: Display>> ReadFrom<M> for T {
    fn read(measure: M) -> Result<T, String> {
        T::try_from(measure).map_err(|error| error.to_string())
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be written as `{M}`",
    label = "no conversion to `{M}`",
    note = "implement `From<&{Self}> for {M}`"
)]
pub trait WrittenAs<M> {
    fn write(&self) -> M;
}

#[diagnostic::do_not_recommend]
impl<T, M: for<'a> From<&'a T>> WrittenAs<M> for T {
    fn write(&self) -> M {
        M::from(self)
    }
}
