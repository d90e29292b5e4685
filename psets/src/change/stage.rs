//! How a call sees the calls before it, and is undone if it fails.
//!
//! An [`Edit`] knows what it has written where, but patterns, maps, sheets and checks read the model. Before such a call
//! reads what an earlier one has changed, the edit is made into a model, and a new stage begins on that.

use std::ops::{Deref, DerefMut};

use psets_ifc::{Checkpoint, Edit, Element, Model};

use super::touched::{Names, Touched};
use super::types::KnownTypes;
use super::{Editor, Reach, on_stage};
use crate::check::Findings;
use crate::{Error, ErrorKind};

/// An edit of one model, with what the verbs keep between calls.
pub(crate) struct Stage<'s> {
    pub(super) edit: Edit<'s>,
    pub(super) types: KnownTypes<'s>,
    /// The names of the model's classification systems, once a pattern has needed them.
    pub(super) systems: Option<Vec<String>>,
    /// What the last call has left, if it was a repair.
    pub(super) unrepaired: Option<Findings<'s>>,
    pub(super) touched: Touched,
    misses: Vec<Miss>,
    blank: Checkpoint,
    /// Whether it has changes that `touched` does not know of.
    is_reshaped: bool,
}

/// What a call was asked for and did not find, with its refusal.
pub(super) type Miss = (String, Error);

self_cell::self_cell! {
    pub(super) struct Later {
        owner: Model,
        #[not_covariant]
        dependent: Stage,
    }
}

#[allow(clippy::large_enum_variant, reason = "an editor has one")]
pub(super) enum Current<'m> {
    First(Stage<'m>),
    Later(Later),
}

/// What a call needs to be up to date.
#[derive(Clone, Copy)]
pub(crate) enum Step<'a> {
    /// It reads these names of its elements from the model, and notes in [`Stage::touched`] what it writes.
    Reads(&'a [Names]),
    /// It may read and write anything.
    Reshapes,
}

impl<'s> Stage<'s> {
    pub(super) fn new(edit: Edit<'s>) -> Self {
        let blank = edit.model().edit().checkpoint();
        let (types, touched) = Default::default();
        let is_reshaped = edit.checkpoint() != blank;
        Self { edit, types, systems: None, unrepaired: None, touched, misses: Vec::new(), blank, is_reshaped }
    }

    /// Fails the call once it is done, unless the editor collects its misses.
    pub(super) fn miss(&mut self, asked: impl ToString, refusal: impl std::fmt::Display) {
        self.misses.push((asked.to_string(), Error::new(ErrorKind::Query, refusal)));
    }

    pub(super) fn reached(&self, reach: Reach<'_, 's>) -> Vec<Element<'s>> {
        reach.elements().map_or_else(|| self.model().all_elements().collect(), <[_]>::to_vec)
    }

    fn is_stale_for(&self, step: Step<'_>, reach: Reach<'_, '_>) -> bool {
        self.edit.checkpoint() != self.blank
            && match (step, reach) {
                (Step::Reads(names), Reach::Elements(elements)) if !self.is_reshaped => {
                    names.iter().any(|names| self.touched.concerns(names, elements))
                }
                _ => true,
            }
    }

    fn run<T>(
        &mut self,
        step: Step<'_>,
        reach: Reach<'_, '_>,
        misses: Option<&mut Vec<Miss>>,
        work: impl FnOnce(&mut Self, Reach<'_, 's>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (model, before, touches) = (self.model(), self.edit.checkpoint(), self.touched.len());
        let here = |element: &Element<'_>| {
            let gone = || Error::new(ErrorKind::Query, format_args!("an earlier step has removed #{}", element.id()));
            model.instance(element.id()).ok_or_else(gone)
        };
        let elements = reach.elements().map(|all| all.iter().map(here).collect::<Result<Vec<_>, _>>()).transpose()?;
        self.unrepaired = None;
        let mut done = work(self, elements.as_deref().map_or(Reach::Everywhere, Reach::Elements));
        match (std::mem::take(&mut self.misses), misses) {
            (missed, Some(misses)) => misses.extend(missed),
            (missed, None) => done = done.and_then(|done| missed.into_iter().next().map_or(Ok(done), |it| Err(it.1))),
        }
        if done.is_err() {
            self.edit.roll_back(before);
            self.touched.truncate(touches);
            self.types.forget_guesses();
        }
        let is_untracked = matches!(step, Step::Reshapes) || elements.is_none();
        self.is_reshaped |= is_untracked && self.edit.checkpoint() != before;
        done
    }
}

impl<'s> Deref for Stage<'s> {
    type Target = Edit<'s>;

    fn deref(&self) -> &Edit<'s> {
        &self.edit
    }
}

impl DerefMut for Stage<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.edit
    }
}

impl<'m> Editor<'m> {
    /// Does all of `work` or none of it, on a model that has the earlier changes that the step may read.
    pub(crate) fn step<T>(
        &mut self,
        step: Step<'_>,
        reach: Reach<'_, 'm>,
        work: impl for<'s> FnOnce(&mut Stage<'s>, Reach<'_, 's>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if let Some(other) = reach.elements().into_iter().flatten().find(|it| !std::ptr::eq(it.model(), self.model)) {
            return Err(Error::new(ErrorKind::Query, format_args!("#{} is of another model", other.id())));
        }
        // While a set's rule is broken there is no model to be had, and the calls that may mend it must go on.
        let may_wait = matches!(step, Step::Reads(_));
        if on_stage!(self, |stage| stage.is_stale_for(step, reach) && (!may_wait || stage.check_rules().is_ok())) {
            let edited = on_stage!(self, |stage| stage.to_model())?;
            self.go_on_with(edited);
        }
        let misses = self.misses.as_mut();
        match &mut self.current {
            Current::First(stage) => stage.run(step, reach, misses, work),
            Current::Later(later) => later.with_dependent_mut(|_, stage| stage.run(step, reach, misses, work)),
        }
    }

    /// Begins a new stage on a model that has all the changes so far.
    pub(super) fn go_on_with(&mut self, edited: Model) {
        self.earlier = self.changes();
        let later = Later::new(edited, |edited| Stage::new(on_stage!(self, |stage| stage.continued_on(edited))));
        self.current = Current::Later(later);
    }

    /// Has `work` go on where a call finds nothing to do, as it may in one of several models. Gives what each such call
    /// was asked for, with its refusal.
    #[cfg(feature = "jobs")]
    pub(crate) fn collecting_misses<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Vec<Miss>) {
        self.misses = Some(Vec::new());
        (work(self), self.misses.take().unwrap_or_default())
    }
}
