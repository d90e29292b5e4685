//! Edits that are given as text.

mod types;

use std::ops::{Deref, DerefMut};

use psets_ifc::{Edit, Model};

pub(crate) use self::types::TypeHint;

/// An [`Edit`] that also takes values as text.
pub struct Editor<'m> {
    model: &'m Model,
    edit: Edit<'m>,
    types: types::KnownTypes<'m>,
}

impl<'m> Editor<'m> {
    /// Starts an edit of the model.
    pub fn new(model: &'m Model) -> Self {
        Self { model, edit: model.edit(), types: Default::default() }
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
