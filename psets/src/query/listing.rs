//! The properties of the selected elements, as `psets read` lists them.

use psets_core::measure::Representation;
use psets_core::{Data, Kind, Scalar, Value};
use psets_ifc::{Element, Model, Property, Source, Units};

use super::as_warnings;
use super::filter::{Filtered, Misses, PropertyFilter};
use super::search::Search;
use super::selection::Selection;
use super::value::FieldValue;
use crate::{Diagnostic, Diagnostics, Error};

/// Makes a [`Listing`] of one model after another, and reports the names that none of them had.
pub struct Lister<'q> {
    search: Search<'q>,
    filter: &'q PropertyFilter,
    misses: Misses<'q>,
    /// `None` until there has been a model.
    has_rows: Option<bool>,
}

impl<'q> Lister<'q> {
    /// Lists the filter's properties of the selection's elements.
    pub fn new(selection: &'q Selection, filter: &'q PropertyFilter) -> Self {
        Self { search: selection.search().lenient(), filter, misses: Misses::new(filter), has_rows: None }
    }

    /// The listing of one more model.
    ///
    /// # Errors
    ///
    /// As [`Search::elements`].
    pub fn list<'m>(&mut self, model: &'m Model, diagnostics: &mut Diagnostics) -> Result<Listing<'m>, Error> {
        let elements = self.search.elements(model, diagnostics)?;
        let listing = Listing { model, elements, filter: self.filter.on(model), units: Units::Si };
        listing.filter.readers.iter().for_each(|reader| reader.warn_of_relations(diagnostics));
        self.misses.survey(self.filter, model, &listing.elements);
        let has_rows = |element: &Element<'m>| !listing.rows(*element, &mut Diagnostics::new()).is_empty();
        self.has_rows = Some(self.has_rows == Some(true) || listing.elements.iter().any(has_rows));
        Ok(listing)
    }

    /// Warns of the sets and properties that no model had.
    ///
    /// # Errors
    ///
    /// As [`Search::finish`], and if one of the filter's names is misspelt.
    pub fn finish(self, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        let Some(has_rows) = self.has_rows else { return Ok(()) };
        self.search.finish(diagnostics)?;
        self.misses.report(diagnostics)?;
        if !has_rows {
            diagnostics.note("no property was found");
        }
        Ok(())
    }
}

/// Some elements of one model, with a [`Row`] for each of their properties. Values are read when they are asked for.
///
/// ```
/// use psets::query::{Listing, PropertyFilter, Selection};
///
/// # let model = psets::Model::from_bytes(include_str!("../../../examples/plant.ifc"))?;
/// let mut diagnostics = psets::Diagnostics::new();
/// let (walls, filter) = (Selection::new().entity("IfcWall"), PropertyFilter::new().property("Thermal*"));
/// let listing = Listing::new(&model, &walls, &filter, &mut diagnostics)?;
/// let rows = listing.rows(listing.elements()[0], &mut diagnostics);
/// assert_eq!(rows[0].value().to_string(), "0.24 W/(m²·K)");
/// # Ok::<(), psets::Error>(())
/// ```
pub struct Listing<'m> {
    model: &'m Model,
    elements: Vec<Element<'m>>,
    filter: Filtered<'m>,
    units: Units,
}

impl<'m> Listing<'m> {
    /// The filter's properties of the selection's elements, in SI. For several models there is [`Lister`].
    ///
    /// # Errors
    ///
    /// As [`Selection::elements`], and if one of the filter's names is misspelt.
    pub fn new(
        model: &'m Model,
        selection: &Selection,
        filter: &PropertyFilter,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Error> {
        let mut lister = Lister::new(selection, filter);
        let listing = lister.list(model, diagnostics)?;
        lister.finish(diagnostics).map(|()| listing)
    }

    /// Gives numbers in these units.
    pub fn with_units(self, units: Units) -> Self {
        Self { units, ..self }
    }

    /// The units of its numbers.
    pub fn units(&self) -> Units {
        self.units
    }

    /// The model.
    pub fn model(&self) -> &'m Model {
        self.model
    }

    /// The selected elements, in the order of their ids.
    pub fn elements(&self) -> &[Element<'m>] {
        &self.elements
    }

    /// The rows of one element. A value that cannot be read has a warning in place of a row.
    pub fn rows(&self, element: Element<'m>, diagnostics: &mut Diagnostics) -> Vec<Row<'_, 'm>> {
        let (mut rows, mut warnings) = (Vec::new(), Vec::new());
        self.for_each_row(element, &mut warnings, |row| rows.push(row));
        diagnostics.extend(warnings);
        rows
    }

    #[inline]
    pub(crate) fn for_each_row<'l>(
        &'l self,
        element: Element<'m>,
        warnings: &mut Vec<Diagnostic>,
        mut take: impl FnMut(Row<'l, 'm>),
    ) {
        for reader in &self.filter.readers {
            match reader.read_in(element, self.units) {
                Ok(value) if value.is_missing() => {}
                Ok(value) => take(Row { set: None, name: reader.field().as_str(), value }),
                Err(error) => warnings.extend(as_warnings(&error)),
            }
        }
        for property in self.filter.properties(element) {
            match FieldValue::of_property(property, self.units) {
                Ok(value) => {
                    if let Some(misfit) = value.value().and_then(misfit) {
                        warnings.push(misfit_warning(property, misfit));
                    }
                    take(Row { set: Some(property.set()), name: property.name(), value });
                }
                Err(fault) => warnings.push(fault.into()),
            }
        }
    }
}

/// One property of one element, or one field with a dot that the filter asked for.
#[derive(Debug)]
pub struct Row<'l, 'm> {
    set: Option<&'m str>,
    name: &'l str,
    value: FieldValue<'m>,
}

impl<'l, 'm> Row<'l, 'm> {
    /// The set's name; `None` for a field with a dot.
    pub fn set(&self) -> Option<&'m str> {
        self.set
    }

    /// The property's name, or the field as it was typed.
    pub fn name(&self) -> &'l str {
        self.name
    }

    /// The value.
    pub fn value(&self) -> &FieldValue<'m> {
        &self.value
    }

    /// Whether the element has the property itself, or from its type; `None` for a field with a dot.
    pub fn source(&self) -> Option<Source> {
        self.set.and(self.value.property()).map(Property::source)
    }

    #[inline]
    pub(crate) fn kind(&self) -> Kind {
        self.value.value().map_or(Kind::List, Value::kind)
    }

    /// The scalar whose type stands for that of the whole value. A table has one for each column instead.
    #[inline]
    pub(crate) fn typed_scalar(&self) -> Option<&Scalar<'m>> {
        let value = self.value.value().filter(|value| !matches!(value, Value::Table(_)))?;
        value.as_scalar().or_else(|| value.scalars().find(|scalar| scalar.type_name().is_some()))
    }
}

/// A scalar such as `IFCLENGTHMEASURE('n/a')`, which is listed as it is but is no number in any unit.
#[inline]
fn misfit<'v, 'm>(value: &'v Value<'m>) -> Option<&'v Scalar<'m>> {
    let is_misfit = |scalar: &&Scalar<'_>| {
        let is_number = |it| matches!(it, Representation::Real | Representation::Integer | Representation::Count);
        !matches!(scalar.data(), Data::Real(_) | Data::Integer(_) | Data::Null)
            && scalar.data_type().is_some_and(|data_type| is_number(data_type.representation()))
    };
    value.as_scalar().map_or_else(|| value.scalars().find(is_misfit), |one| Some(one).filter(is_misfit))
}

#[cold]
fn misfit_warning(property: Property<'_>, misfit: &Scalar<'_>) -> Diagnostic {
    let (set, name, data_type) = (property.set(), property.name(), misfit.type_name().unwrap_or_default());
    Diagnostic::warning(format_args!("{set}.{name}: an {data_type} holds {}, which is no number", misfit.data()))
        .at_line(property.line())
}
