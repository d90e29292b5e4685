//! Edits of many elements at once, with fields and values given as text.

mod classify;
#[cfg(feature = "sheets")]
mod guids;
mod put;
mod remove;
mod repair;
mod summary;
mod types;

use std::ops::{Deref, DerefMut};

use psets_ifc::{Edit, Model};

pub use self::remove::Reach;
pub use self::summary::{Summary, SummaryRow};
pub(crate) use self::types::TypeHint;
#[cfg(feature = "sheets")]
pub(crate) use self::{guids::GuidIndex, put::attribute_type, put::require_settable};

/// An edit that takes [fields](crate::query::Field) and [values as text](crate::text), for many elements at once.
///
/// It has every method of [`Edit`] too, among them [`save`](Edit::save) and [`to_bytes`](Edit::to_bytes). A set's own
/// rule is checked when the edit is saved or summed up, so that one value after another can be changed to meet it.
///
/// A method that fails may have changed some of its elements already. Drop the editor then, and the model is as it was.
///
/// ```
/// use psets::query::Selection;
/// use psets::{Diagnostics, Editor, Model};
///
/// let model = Model::open("../examples/plant.ifc")?;
/// let mut diagnostics = Diagnostics::new();
/// let walls = Selection::new().entity("IfcWall").elements_to_edit(&model, &mut diagnostics)?;
///
/// let mut editor = Editor::new(&model);
/// editor.put(&walls, &"Pset_*Common.AcousticRating".parse()?, "52 dB", None, &mut diagnostics)?;
/// assert_eq!(editor.summary()?.to_string(), "2 added on 2 elements");
/// # Ok::<(), psets::Error>(())
/// ```
pub struct Editor<'m> {
    model: &'m Model,
    edit: Edit<'m>,
    types: types::KnownTypes<'m>,
    /// The names of the model's classification systems, once a pattern has needed them.
    systems: Option<Vec<String>>,
}

impl<'m> Editor<'m> {
    /// Starts an edit of the model.
    pub fn new(model: &'m Model) -> Self {
        Self { model, edit: model.edit().with_rules_deferred(), types: Default::default(), systems: None }
    }

    /// Dates the edit by this time, in seconds since 1970, and not by the clock. See [`Edit::with_time`].
    pub fn with_time(self, seconds: i64) -> Self {
        Self { edit: self.edit.with_time(seconds), ..self }
    }

    /// Takes new GlobalIds from this function, and not at random. See [`Edit::with_guids`].
    pub fn with_guids(self, supply: impl Fn(u64) -> u128 + Send + Sync + 'static) -> Self {
        Self { edit: self.edit.with_guids(supply), ..self }
    }

    /// The model as it was read, without the edit.
    pub fn model(&self) -> &'m Model {
        self.model
    }
}

impl<'m> Deref for Editor<'m> {
    type Target = Edit<'m>;

    fn deref(&self) -> &Edit<'m> {
        &self.edit
    }
}

impl DerefMut for Editor<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.edit
    }
}

impl<'a, 'm> Reach<'a, 'm> {
    /// `None` for the whole model.
    pub fn elements(self) -> Option<&'a [crate::Element<'m>]> {
        if let Self::Elements(elements) = self { Some(elements) } else { None }
    }
}
