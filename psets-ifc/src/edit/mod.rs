//! Edits, which collect beside a model and change only the records that they concern.
//!
//! For a `request`, `place` finds where the value goes, `encode` makes its record, and `change` logs that. On saving, `plan` works out what
//! each set becomes, `attach` and `sweep` mend what refers to it, and `rewrite` patches the file's bytes.

mod attach;
mod change;
mod encode;
mod fix;
pub(crate) mod place;
mod plan;
mod request;
mod rewrite;
mod save;
mod sweep;
mod syntax;
pub(crate) mod unit;

use std::fmt;
use std::path::Path;

use foldhash::HashMap;
use psets_core::{AppliesTo, Key, PropertySet, PropertyType, Value};

use self::change::Change;
use self::encode::{Encoder, unwritable};
pub use self::place::Expected;
use self::place::Finder;
use self::request::blame;
pub use crate::atomic::AtomicFile;
use crate::load::ObjectId;
use crate::source::Wrapping;
use crate::{Element, Error, Model};

/// Changes to a [`Model`]'s properties, kept beside it until they are [saved](Self::save). The model stays as it is.
///
/// Every record that the changes do not concern is saved byte for byte. A set or a property that other elements share
/// is copied first, and a value set on an occurrence leaves its type alone. Values are written in the file's units and
/// under the names of its release. A call that fails changes nothing.
///
/// ```
/// use psets_core::entity::IfcWall;
/// use psets_core::measure::PositiveLength;
/// use psets_core::pset;
/// use psets_ifc::Model;
///
/// #[pset(name = "Acme_Lining", applies_to(IfcWall))]
/// pub struct Lining {
///     pub thickness: Option<PositiveLength>,
/// }
///
/// let model = Model::from_bytes(
///     "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4')); ENDSEC; DATA;
///      #1=IFCWALL('2O2Fr$t4X7Zf8NOew3FLOH',$,'North wall',$,$,$,$,$,$);
///      ENDSEC; END-ISO-10303-21;",
/// )?;
/// let mut edit = model.edit();
/// for wall in model.elements::<IfcWall>() {
///     edit.set(wall, Lining::THICKNESS, PositiveLength::from_millimetres(12.5))?;
/// }
/// let edited = Model::from_bytes(edit.to_bytes()?)?;
/// let wall = edited.elements::<IfcWall>().next().unwrap();
/// assert_eq!(wall.get(Lining::THICKNESS)?.unwrap().si(), 0.0125);
/// # Ok::<(), psets_ifc::Error>(())
/// ```
pub struct Edit<'m> {
    pub(crate) model: &'m Model,
    pub(crate) finder: Finder<'m>,
    encoder: Encoder<'m>,
    changes: Vec<Change>,
    /// The positions of the changes that add a property, so that a removal finds them.
    added: HashMap<ObjectId, Vec<usize>>,
}

impl Model {
    /// Starts an edit.
    pub fn edit(&self) -> Edit<'_> {
        let (changes, added) = Default::default();
        Edit { model: self, finder: Finder::new(self), encoder: Encoder::new(self), changes, added }
    }
}

/// By typed keys and structs.
impl<'m> Edit<'m> {
    /// Gives an element its own value for a property, in the set that reading prefers, or in a new one.
    ///
    /// # Errors
    ///
    /// If the value is outside the property's range, the file's release lacks the property or cannot hold the value,
    /// the set's template type or predefined type rules the element out, or the element is of another model.
    pub fn set<S: PropertySet + AppliesTo<E>, T: PropertyType, E>(
        &mut self,
        element: Element<'m, E>,
        key: Key<S, T>,
        value: impl Into<T>,
    ) -> Result<(), Error> {
        self.set_defined(element.into_any(), key.set(), key.property(), &key.encode(&value.into()))
    }

    /// [Sets](Self::set) each field of a struct that has a value. The properties whose fields are `None` are left alone.
    ///
    /// # Errors
    ///
    /// As [`set`](Self::set) for any field, and if the struct breaks its set's rule.
    pub fn write<S: PropertySet + AppliesTo<E>, E>(&mut self, element: Element<'m, E>, set: &S) -> Result<(), Error> {
        self.write_values(element.into_any(), S::definition(), &set.to_values())
    }

    /// Gives an element the property without a value, which also hides its type's value.
    ///
    /// # Errors
    ///
    /// As [`set`](Self::set), and for a quantity, which the schema does not allow without a value.
    pub fn clear<S: PropertySet + AppliesTo<E>, T: PropertyType, E>(
        &mut self,
        element: Element<'m, E>,
        key: Key<S, T>,
    ) -> Result<(), Error> {
        self.set_defined(element.into_any(), key.set(), key.property(), &Value::null(key.property().kind()))
    }

    /// Removes an element's own property, duplicates included, so that its type's value shows. A set goes with its last
    /// property. Returns whether the model has the property there.
    ///
    /// # Errors
    ///
    /// If the element is of another model.
    pub fn remove<S: PropertySet + AppliesTo<E>, T: PropertyType, E>(
        &mut self,
        element: Element<'m, E>,
        key: Key<S, T>,
    ) -> Result<bool, Error> {
        Ok(self.remove_defined(self.ours(element)?, key.set(), key.property()))
    }

    /// Removes an element's own set, under all its names. Returns whether the model has the set there.
    ///
    /// # Errors
    ///
    /// If the element is of another model.
    pub fn remove_set<S: PropertySet + AppliesTo<E>, E>(&mut self, element: Element<'m, E>) -> Result<bool, Error> {
        Ok(self.remove_sets(self.ours(element)?, S::definition().name(), Some(S::definition())))
    }
}

/// By names, for sets that are known only at run time or not at all.
impl<'m> Edit<'m> {
    /// Like [`set`](Self::set), with a dynamic value in SI. Returns whether that differs from the element's own value in
    /// the model.
    ///
    /// If the [registry](Model::with_registry) has the set, the value must conform to its definition.
    ///
    /// # Errors
    ///
    /// As [`set`](Self::set), and for a new property that its registered set does not define, a new set that has a
    /// reserved prefix and is not the standard's, or a value that has no data type or is not of it.
    pub fn set_value<E>(
        &mut self,
        element: Element<'m, E>,
        set: &str,
        property: &str,
        value: &Value<'_>,
    ) -> Result<bool, Error> {
        let element = self.ours(element)?;
        let place = self.finder.named(element, set, property);
        place.and_then(|place| self.put(&place, value)).map_err(|error| blame(error, element, set, property))
    }

    /// Like [`remove`](Self::remove).
    ///
    /// # Errors
    ///
    /// If the element is of another model, or the property is an attribute that its set cannot be without.
    pub fn remove_property<E>(&mut self, element: Element<'m, E>, set: &str, property: &str) -> Result<bool, Error> {
        let (element, known) = (self.ours(element)?, self.finder.definition(set));
        let defined = known.and_then(|known| Some((known, known.find_property(property)?.0)));
        let exactly = self.remove_exactly(element, set, property)?;
        Ok(defined.is_some_and(|(set, property)| self.remove_defined(element, set, property)) || exactly)
    }

    /// What [`set_value`](Self::set_value) would hold a value to, and the property that the value would replace.
    ///
    /// # Errors
    ///
    /// Where `set_value` would refuse any value under these names.
    pub fn expected<E>(&mut self, element: Element<'m, E>, set: &str, property: &str) -> Result<Expected<'m>, Error> {
        let element = self.ours(element)?;
        Ok(self.finder.named(element, set, property)?.expected())
    }

    /// Like [`remove_set`](Self::remove_set).
    ///
    /// # Errors
    ///
    /// If the element is of another model.
    pub fn remove_set_named<E>(&mut self, element: Element<'m, E>, set: &str) -> Result<bool, Error> {
        let known = self.finder.definition(set);
        Ok(self.remove_sets(self.ours(element)?, set, known))
    }
}

/// Saving.
impl Edit<'_> {
    /// Writes the edited model. The file is replaced whole or not at all, and may be the model's own.
    ///
    /// It is zipped if the model came zipped, unless the extension changes to `.ifc` or `.ifczip`, which then decides.
    ///
    /// # Errors
    ///
    /// If the file cannot be written, or the model was read from ifcXML.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let (path, rewrite) = (path.as_ref(), self.plan()?);
        let saved = AtomicFile::create(path).and_then(|mut file| {
            save::write_for(path, &rewrite, &self.model.wrapping, &mut file).and_then(|()| file.commit())
        });
        saved.map_err(|error| Error::io("write the file", &error).in_file(Some(&path.into())))
    }

    /// The edited model, zipped if it came zipped.
    ///
    /// # Errors
    ///
    /// If the model was read from ifcXML.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        save::write(&self.plan()?, &self.model.wrapping, &mut bytes).map_err(|error| Error::io("write", &error))?;
        Ok(bytes)
    }

    fn plan(&self) -> Result<rewrite::Rewrite<'_>, Error> {
        if matches!(self.model.wrapping, Wrapping::Xml) {
            let refusal = unwritable("ifcXML can be read but not written; export the model as .ifc");
            return Err(refusal.in_file(self.model.records.path.as_ref()));
        }
        plan::plan(self.model, &self.changes, self.encoder.ids)
    }
}

impl fmt::Debug for Edit<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Edit").field("model", self.model).finish_non_exhaustive()
    }
}
