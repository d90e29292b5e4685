//! What an edit reports of itself.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use psets_core::measure::DataType;
use psets_core::{Data, Kind, Scalar, Value};

use crate::{Element, Error, Property, Unit, Units, units};

/// One thing that an edit changes: an item of [`Edit::changes`](crate::Edit::changes).
#[derive(Clone, Debug)]
pub struct Change<'m> {
    pub(super) element: Option<Element<'m>>,
    pub(super) kind: ChangeKind,
    pub(super) subject: Subject<'m>,
    pub(super) former: Option<Box<Subject<'m>>>,
    pub(super) before: Option<ChangeValue<'m>>,
    pub(super) after: Option<ChangeValue<'m>>,
    pub(super) is_repair: bool,
}

impl<'m> Change<'m> {
    /// A change that has no values yet.
    pub(super) fn new(element: Element<'m>, kind: ChangeKind, subject: Subject<'m>) -> Self {
        Self { element: Some(element), ..Self::without_element(kind, subject) }
    }

    pub(super) fn without_element(kind: ChangeKind, subject: Subject<'m>) -> Self {
        Self { element: None, kind, subject, former: None, before: None, after: None, is_repair: false }
    }

    /// The addition, change or removal that leads from one value to another.
    pub(super) fn between(
        element: Element<'m>,
        subject: Subject<'m>,
        before: Option<ChangeValue<'m>>,
        after: Option<ChangeValue<'m>>,
    ) -> Self {
        let kind = match (&before, &after) {
            (None, _) => ChangeKind::Added,
            (_, None) => ChangeKind::Removed,
            _ => ChangeKind::Changed,
        };
        Self { before, after, ..Self::new(element, kind, subject) }
    }

    /// The element that changes; `None` for a set that nothing holds.
    pub fn element(&self) -> Option<Element<'m>> {
        self.element
    }

    /// What happens to the [subject](Self::subject).
    pub fn kind(&self) -> ChangeKind {
        self.kind
    }

    /// What changes, under the names that it has after the edit.
    pub fn subject(&self) -> &Subject<'m> {
        &self.subject
    }

    /// The names that the subject had before, if it is [renamed](ChangeKind::Renamed) or changes in a set that is.
    pub fn former(&self) -> Option<&Subject<'m>> {
        self.former.as_deref()
    }

    /// The value in the model; for an [override](ChangeKind::Overridden), the type's. A whole set has none.
    pub fn before(&self) -> Option<&ChangeValue<'m>> {
        self.before.as_ref()
    }

    /// The element's own value after the edit. A whole set has none, and neither has what is removed.
    pub fn after(&self) -> Option<&ChangeValue<'m>> {
        self.after.as_ref()
    }

    /// Whether [`Edit::fix`](crate::Edit::fix) made it.
    pub fn is_repair(&self) -> bool {
        self.is_repair
    }
}

/// What a [`Change`] does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ChangeKind {
    /// The element's own value becomes another.
    Changed,
    /// The element gets a value of its own, which hides its type's.
    Overridden,
    /// The element gets what it did not have.
    Added,
    /// The element loses what it had itself.
    Removed,
    /// A property or a set gets another name, or a property moves to another set. Its value may change on the way.
    Renamed,
    /// Several sets of one name become one.
    Merged,
}

impl ChangeKind {
    /// The name in lower case, such as `added`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Changed => "changed",
            Self::Overridden => "overridden",
            Self::Added => "added",
            Self::Removed => "removed",
            Self::Renamed => "renamed",
            Self::Merged => "merged",
        }
    }
}

impl fmt::Display for ChangeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// What a [`Change`] is about. It displays as a field, such as `Pset_WallCommon.FireRating` or `.Name`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Subject<'m> {
    /// A property or a quantity.
    Property {
        /// The set's name.
        set: Cow<'m, str>,
        /// The property's name.
        name: Cow<'m, str>,
    },
    /// A whole set, with all its properties.
    Set {
        /// The set's name.
        name: Cow<'m, str>,
    },
    /// An attribute of a set's own record, such as `MethodOfMeasurement`.
    SetAttribute {
        /// The set's name.
        set: Cow<'m, str>,
        /// The attribute's name.
        name: &'static str,
    },
    /// A property, or a table or the like, that is in no set.
    Unattached {
        /// Its name.
        name: Cow<'m, str>,
    },
    /// An `IfcPropertySetTemplate`, which describes the sets of its name.
    Template {
        /// The template's name.
        name: Cow<'m, str>,
    },
    /// An attribute of the element.
    Attribute {
        /// The attribute's name.
        name: &'static str,
    },
    /// The element's code in a classification system.
    Classification {
        /// The system's name, which is empty if the file gives none.
        system: Cow<'m, str>,
    },
    /// The element's own material.
    Material,
    /// The storey that the element is on.
    Storey,
}

impl fmt::Display for Subject<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Property { set, name } => write!(f, "{set}.{name}"),
            Self::Set { name } => f.write_str(name),
            Self::SetAttribute { set, name } => write!(f, "{set} ({name})"),
            Self::Unattached { name } => write!(f, "{name} (in no set)"),
            Self::Template { name } => write!(f, "{name} (template)"),
            Self::Attribute { name } => write!(f, ".{name}"),
            Self::Classification { system } if system.is_empty() => f.write_str(".Classification"),
            Self::Classification { system } => write!(f, ".Classification[{system}]"),
            Self::Material => f.write_str(".Material"),
            Self::Storey => f.write_str(".Storey"),
        }
    }
}

/// The value before or after a [`Change`]. It is read like a [`Property`], and displays in the file's units.
///
/// An attribute or a classification's code is a single value, and so is a date that IFC2X3 keeps in a record.
#[derive(Clone, Debug)]
pub struct ChangeValue<'m>(Stored<'m>);

#[derive(Clone, Debug)]
enum Stored<'m> {
    InModel(Property<'m>),
    Written(Arc<Written<'m>>),
}

#[derive(Debug)]
struct Written<'m> {
    si: Value<'m>,
    /// The unit that each column is written in. All but tables have one column.
    units: Vec<Option<&'m Unit>>,
    is_difference: bool,
}

impl<'m> ChangeValue<'m> {
    pub(super) fn of(property: Property<'m>) -> Self {
        Self(Stored::InModel(property))
    }

    pub(super) fn written(si: Value<'m>, units: Vec<Option<&'m Unit>>, is_difference: bool) -> Self {
        Self(Stored::Written(Arc::new(Written { si, units, is_difference })))
    }

    /// A single value that has no unit.
    pub(super) fn plain(scalar: Scalar<'m>) -> Self {
        Self::written(Value::Single(scalar), Vec::new(), false)
    }

    pub(super) fn label(text: String) -> Self {
        Self::plain(Scalar::new(DataType::Label, Data::Text(text.into())))
    }

    /// The model's property that has this value, if the value is not a new one.
    pub fn property(&self) -> Option<Property<'m>> {
        if let Stored::InModel(property) = self.0 { Some(property) } else { None }
    }

    /// The value, with its numbers in SI.
    ///
    /// # Errors
    ///
    /// If it is a value of the model that [cannot be read](Property::value).
    pub fn value(&self) -> Result<Value<'m>, Error> {
        self.value_in(Units::Si)
    }

    /// The value, with its numbers in SI or as the file has them. The parts of a new complex value are always in SI.
    ///
    /// # Errors
    ///
    /// As [`value`](Self::value).
    pub fn value_in(&self, units: Units) -> Result<Value<'m>, Error> {
        match &self.0 {
            Stored::InModel(property) => {
                property.date().map_or_else(|| property.value_in(units), |date| Ok(Value::Single(date)))
            }
            Stored::Written(written) if units == Units::File => Ok(written.in_file_units()),
            Stored::Written(written) => Ok(written.si.clone()),
        }
    }

    /// The symbol of the unit of the value's numbers, as [`Property::unit`] gives it.
    pub fn unit(&self, units: Units) -> Option<&str> {
        match &self.0 {
            Stored::InModel(property) => property.unit(units),
            Stored::Written(written) if written.si.kind() == Kind::Table => None,
            Stored::Written(written) => written.symbol(0, written.si.scalars(), units),
        }
    }

    /// The symbol of the unit of each column of a table; nothing for another kind.
    pub fn column_units(&self, units: Units) -> Vec<Option<&str>> {
        match &self.0 {
            Stored::InModel(property) => property.column_units(units),
            Stored::Written(written) => {
                let Value::Table(table) = &written.si else { return Vec::new() };
                let columns = table.columns().iter().enumerate();
                columns.map(|(index, column)| written.symbol(index, column.values().iter(), units)).collect()
            }
        }
    }
}

impl<'m> Written<'m> {
    fn symbol<'a>(
        &'a self,
        column: usize,
        mut scalars: impl Iterator<Item = &'a Scalar<'m>>,
        units: Units,
    ) -> Option<&'a str> {
        let number = scalars.find(|scalar| scalar.as_f64().is_some())?;
        let unit = self.units.get(column).copied().flatten();
        number.currency().or_else(|| units::symbol(unit, number.data_type(), units))
    }

    fn in_file_units(&self) -> Value<'m> {
        let height = if let Value::Table(table) = &self.si { table.rows().len().max(1) } else { usize::MAX };
        // A table's scalars come column by column.
        let mut index = 0;
        self.si.clone().map(&mut |scalar| {
            let unit = self.units.get(index / height).copied().flatten();
            index += 1;
            match scalar.as_f64().zip(super::unit::conversion(unit, self.is_difference)) {
                Some((si, conversion)) => scalar.with_data(Data::Real(conversion.from_si(si))),
                None => scalar.into_owned(),
            }
        })
    }
}

/// One number or text is shown in the file's unit. Any other value is shown as [`Value`] displays it, in SI.
impl fmt::Display for ChangeValue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Ok(in_file), Ok(si)) = (self.value_in(Units::File), self.value()) else {
            return f.write_str("unreadable");
        };
        match (in_file.as_scalar().filter(|scalar| !scalar.is_null()), self.unit(Units::File)) {
            (Some(scalar), Some(unit)) => write!(f, "{} {unit}", scalar.data()),
            _ => si.fmt(f),
        }
    }
}
