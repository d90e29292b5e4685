//! Holds an element's values, as the edit leaves them and together with its type's, to the rules of their sets.

use foldhash::HashSet;
use psets_core::Definition;

use super::Edit;
use super::read_back::Holdings;
use crate::set::Set;
use crate::{Element, Error, ErrorKind};

/// What has been changed on an element, and has a rule.
#[derive(Clone, Copy)]
pub(super) enum Watched<'m> {
    /// A registered set, and whether a value was written. What only removes is not blamed for a rule that the model
    /// breaks already.
    Set(Element<'m>, &'m Definition, bool),
    /// A set that keeps its values in attributes.
    SetAttributes(Element<'m>, Set<'m>),
    Attributes(Element<'m>),
}

impl<'m> Edit<'m> {
    /// Judges the rules that have been [deferred](Self::with_rules_deferred), and what only the whole edit can tell.
    /// Saving does so too.
    ///
    /// # Errors
    ///
    /// - With the first element that the edit would leave breaking a set's rule, or a rule between its attributes.
    /// - If a value [went to a type](Self::assign) that has other occurrences.
    /// - If sets are stripped from the whole file, and a part of it that may hold some could not be read.
    pub fn check_rules(&self) -> Result<(), Error> {
        self.judge_watched()?;
        self.check_assigned()?;
        self.check_stripping()
    }

    pub(super) fn watch(&mut self, element: Element<'m>, set: Option<&'m Definition>, is_written: bool) {
        self.watched.extend(set.filter(|set| set.has_rule()).map(|set| Watched::Set(element, set, is_written)));
    }

    pub(super) fn judge_unless_deferred(&mut self) -> Result<(), Error> {
        if !self.defers_rules && !self.watched.is_empty() {
            self.judge_watched()?;
            self.watched.clear();
        }
        Ok(())
    }

    fn judge_watched(&self) -> Result<(), Error> {
        let (mut sets, mut elements) = (HashSet::default(), HashSet::default());
        self.watched.iter().try_for_each(|watched| match *watched {
            Watched::Set(element, set, is_written) if sets.insert((element, std::ptr::from_ref(set), is_written)) => {
                self.judge(element, set, is_written)?;
                element.occurrences().try_for_each(|occurrence| self.judge(occurrence, set, false))
            }
            Watched::SetAttributes(element, set) => self.check_set_attributes(element, set),
            Watched::Attributes(element) if elements.insert(element) => self.check_attributes(element),
            _ => Ok(()),
        })
    }

    fn judge(&self, element: Element<'m>, set: &'m Definition, is_written: bool) -> Result<(), Error> {
        let after = Holdings::new(element, set, &|holder| self.entries(holder));
        let Err(cause) = set.check_rule(&after.readable()) else { return Ok(()) };
        if !is_written && set.check_rule(&Holdings::new(element, set, &|_| &[]).readable()).is_err() {
            return Ok(());
        }
        let (record, name) = (element.record(), set.name());
        Err(record.error(ErrorKind::Mismatch, format_args!("{record}: {name}: {cause}")))
    }
}
