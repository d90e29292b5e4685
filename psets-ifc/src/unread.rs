//! Tells a check, a total or a strip that what it goes by was not all read.

use crate::load::Loss;
use crate::schema::{Link, Role};
use crate::step::index::Slot;
use crate::step::{Token, text};
use crate::{Element, Error, Model, PropertyLookup};

impl Model {
    /// Everything that the file holds and that was not read: records with broken syntax, records that a later one of
    /// their id replaces, texts that are not UTF-8, references to the wrong sort of record, and parts of ifcXML that
    /// the schema lacks. It is empty for a sound file.
    ///
    /// Unlike the [warnings](Self::warnings), it has no limit and nothing harmless. A value that cannot be read is
    /// an error of [that value](crate::Property::value), and need not be here.
    pub fn unread(&self) -> impl Iterator<Item = Error> {
        self.unread_records().map(|(_, error)| error)
    }

    /// [`unread`](Self::unread), each with the record that it is a fault of.
    pub(crate) fn unread_records(&self) -> impl Iterator<Item = (Option<Slot>, Error)> {
        let unread = &self.graph.unread;
        let lazy = self.broken_relationships().records.iter().map(|slot| (slot, &Loss::Syntax));
        let losses = unread.records.iter().chain(lazy);
        let of_records = losses.map(|(slot, loss)| (Some(*slot), loss.error(self.records.at(*slot))));
        unread
            .elsewhere
            .iter()
            .chain(self.records.geometry_error())
            .map(|error| (None, error.clone()))
            .chain(of_records)
    }
}

impl<E> Element<'_, E> {
    /// Why the element may have more than it seems to: its record, its type's, one of their sets or a relationship that
    /// mentions them [was not read](Model::unread). It is `None` if nothing is hidden.
    ///
    /// A property that is listed, with a value that cannot be read, hides nothing.
    pub fn unread(self) -> Option<Error> {
        let element = self.into_any();
        element.first_unread(None).or_else(|| {
            let mut holders = std::iter::once(element).chain(element.ties(Link::Type));
            let broken = &element.model.broken_relationships().by_mention;
            let slot = holders.find_map(|holder| broken.get(&holder.record().slot))?;
            Some(Loss::Syntax.error(element.model.records.at(*slot)))
        })
    }
}

impl PropertyLookup<'_> {
    /// Like [`Element::unread`], for what may hide this property. A damaged set of another name does not.
    pub fn unread<E>(&self, element: Element<'_, E>) -> Option<Error> {
        element.into_any().first_unread(Some(self))
    }
}

impl Element<'_> {
    fn first_unread(self, lookup: Option<&PropertyLookup<'_>>) -> Option<Error> {
        let (records, unread) = (&self.model.records, &self.model.graph.unread);
        if unread.records.is_empty() {
            return None;
        }
        let loss_of = |slot: Slot| unread.records.get(&slot).map(|loss| (slot, *loss));
        let raw_name = |slot: Slot| {
            let record = records.at(slot);
            record.class().name.map_or(Ok(Token::Null), |position| record.attribute(position))
        };
        let has_undecoded_name = |slot| matches!(raw_name(slot), Ok(Token::Text(raw)) if !text::is_utf8(raw));

        let mut holders = std::iter::once(self).chain(self.ties(Link::Type)).map(|holder| holder.record());
        let of_holder = holders.find_map(|holder| {
            // A type lists its sets in its own record, and an occurrence does not.
            let lists_sets = holder.class().role == Role::TypeObject;
            let own = loss_of(holder.slot).filter(|it| it.1 != Loss::NotUtf8 && (lookup.is_none() || lists_sets));
            own.or_else(|| loss_of(*unread.relationships.get(&holder.slot)?))
        });
        let in_sets = || {
            self.own_sets().chain(self.inherited_sets()).find_map(|set| {
                let slot = set.attachment.set;
                let is_meant = lookup.is_none_or(|lookup| lookup.set_rank(self, set.name()).is_some());
                let own = loss_of(slot).filter(|(_, loss)| match loss {
                    Loss::NotUtf8 => {
                        has_undecoded_name(slot) && lookup.is_none_or(PropertyLookup::set_may_fit_any_script)
                    }
                    Loss::Replaces(_) | Loss::SharesId => true,
                    _ => is_meant || raw_name(slot).is_err(),
                });
                let hides = |&(slot, loss): &(Slot, Loss)| match loss {
                    Loss::NotUtf8 => has_undecoded_name(slot) && lookup.is_none_or(PropertyLookup::may_fit_any_script),
                    Loss::Syntax => raw_name(slot).is_err(),
                    _ => true,
                };
                own.or_else(|| set.members().filter(|_| is_meant).filter_map(|it| loss_of(it.slot)).find(hides))
            })
        };
        of_holder.or_else(in_sets).map(|(slot, loss)| loss.error(records.at(slot)))
    }
}
