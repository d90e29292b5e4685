//! Edits of many elements at once, with fields and values given as text.
//!
//! `stage` makes each call all or nothing, and has it see the calls before it. The other files have a verb each.

mod classify;
mod dotted;
#[cfg(feature = "sheets")]
mod guids;
mod put;
mod remove;
mod repair;
mod stage;
mod summary;
mod template;
mod touched;
mod types;

use std::path::Path;

use psets_ifc::{Element, Model};

pub(crate) use self::stage::{Stage, Step};
pub use self::summary::{Summary, SummaryRow};
pub(crate) use self::types::TypeHint;
#[cfg(feature = "sheets")]
pub(crate) use self::{dotted::attribute_type, dotted::require_settable, guids::GuidIndex, types::is_slip};
use crate::Error;

/// An edit that takes [fields](crate::query::Field) and [values as text](crate::text), for many elements at once.
///
/// Each call sees what the calls before it have done, and a call that fails changes nothing. Elements are always those
/// of the model that the editor began with. A set's own rule is checked when the edit is saved or summed up, so that one
/// value after another can be changed to meet it.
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
    current: stage::Current<'m>,
    /// The changes of the stages before the current one.
    earlier: Vec<SummaryRow<'m>>,
    /// Where calls that find nothing to do are collected, if they are not to fail.
    misses: Option<Vec<stage::Miss>>,
}

/// Which part of a model a call reaches.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Reach<'a, 'm> {
    /// These elements' own sets. What they inherit stays.
    Elements(&'a [Element<'m>]),
    /// Every element, type and material, and the sets that nothing holds.
    Everywhere,
}

impl<'a, 'm> Reach<'a, 'm> {
    /// `None` for the whole model.
    pub fn elements(self) -> Option<&'a [Element<'m>]> {
        if let Self::Elements(elements) = self { Some(elements) } else { None }
    }
}

/// Runs the expression on the editor's current stage.
macro_rules! on_stage {
    ($editor:expr, |$stage:ident| $work:expr) => {
        match &$editor.current {
            $crate::change::stage::Current::First($stage) => $work,
            $crate::change::stage::Current::Later(later) => later.with_dependent(|_, $stage| $work),
        }
    };
}
use on_stage;

impl<'m> Editor<'m> {
    /// Starts an edit of the model.
    pub fn new(model: &'m Model) -> Self {
        Self::from(model.edit())
    }

    /// The model as it was read, without the edit.
    pub fn model(&self) -> &'m Model {
        self.model
    }

    /// Writes the edited model to a file, whole or not at all.
    ///
    /// # Errors
    ///
    /// As [`Edit::save`](psets_ifc::Edit::save).
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        on_stage!(self, |stage| stage.save(path))
    }

    /// The edited model's file.
    ///
    /// # Errors
    ///
    /// As [`Edit::to_bytes`](psets_ifc::Edit::to_bytes).
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        on_stage!(self, |stage| stage.to_bytes())
    }

    /// Writes the edited model's file to a stream.
    ///
    /// # Errors
    ///
    /// As [`Edit::write_to`](psets_ifc::Edit::write_to).
    pub fn write_to(&self, out: &mut dyn std::io::Write) -> Result<(), Error> {
        on_stage!(self, |stage| stage.write_to(out))
    }

    /// The edited model, to ask anything of.
    ///
    /// # Errors
    ///
    /// As [`Edit::to_model`](psets_ifc::Edit::to_model).
    pub fn to_model(&self) -> Result<Model, Error> {
        on_stage!(self, |stage| stage.to_model())
    }
}

impl<'m> From<psets_ifc::Edit<'m>> for Editor<'m> {
    /// Goes on with an edit, and with its [time](psets_ifc::Edit::with_time) and its GlobalIds.
    fn from(edit: psets_ifc::Edit<'m>) -> Self {
        let stage = Stage::new(edit.with_rules_deferred());
        Self { model: stage.model(), current: stage::Current::First(stage), earlier: Vec::new(), misses: None }
    }
}
