//! What a file holds that reading had to pass over. Unlike the warnings, this has no limit.

use std::collections::BTreeMap;

use super::Graph;
use super::parse::{Dangling, Parsed};
use crate::record::{Record, Records};
use crate::schema::Role;
use crate::step::index::Slot;
use crate::step::{self, shown, text};
use crate::{Error, parallel};

/// Why some of a record was not read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Loss {
    Syntax,
    /// It has the id of an earlier record, which starts at this offset.
    Replaces(usize),
    /// A geometric record has its id, and other programs may take that one.
    SharesId,
    /// It refers to a record that is there, and is not what it needs.
    WrongSort(Option<u64>, &'static str),
    NotUtf8,
}

impl Loss {
    pub(crate) fn error(self, record: Record<'_>) -> Error {
        match self {
            Self::Syntax => record.check_syntax().err().unwrap_or_else(|| record.unreadable("the record is broken")),
            Self::Replaces(earlier) => {
                let line = record.records.line(earlier);
                record.unreadable(format_args!(
                    "{record} replaces the record on line {line}, which has the id #{} too",
                    record.id()
                ))
            }
            Self::SharesId => record.unreadable(format_args!("{record} has the id of a geometric record")),
            Self::WrongSort(id, wanted) => record.bad_reference(id, wanted),
            Self::NotUtf8 => record.undecoded(),
        }
    }
}

#[derive(Default)]
pub(crate) struct Unread {
    /// Each record's first loss.
    pub(crate) records: BTreeMap<Slot, Loss>,
    /// For a record that a relationship with a loss mentions: that relationship.
    pub(crate) relationships: BTreeMap<Slot, Slot>,
    /// What belongs to no record.
    pub(crate) elsewhere: Vec<Error>,
}

impl Graph {
    /// Notes each loss, and warns of it and of each reference that leads nowhere.
    pub(super) fn note_losses(&mut self, records: &Records, parsed: &[Parsed<'_>]) {
        for entry in &records.index.replaced {
            records.get(entry.id).into_iter().for_each(|later| self.lose(later, Loss::Replaces(entry.start())));
        }
        records.index.shared.iter().for_each(|slot| self.lose(records.at(*slot), Loss::SharesId));
        for parsed in parsed {
            parsed.broken.iter().for_each(|slot| self.lose(records.at(*slot), Loss::Syntax));
            for &Dangling { record, id, wanted } in &parsed.dangling {
                self.warn(|graph| {
                    let error = records.at(record).bad_reference(id, wanted);
                    match graph.node(record).name_mut() {
                        Some(name) => error.about(shown(&graph.names[*name as usize])),
                        None => error,
                    }
                });
            }
            for &Dangling { record, id, wanted } in &parsed.misdirected {
                self.unread.records.entry(record).or_insert(Loss::WrongSort(id, wanted));
            }
            self.warnings_dropped += parsed.dangling_count - parsed.dangling.len();
        }
        if parallel::each(records.bytes.chunks(1 << 20), <[u8]>::is_ascii).contains(&false)
            && !text::is_utf8(&records.bytes)
        {
            records.iter().filter(|it| !text::is_utf8(it.text())).for_each(|it| self.lose(it, Loss::NotUtf8));
        }
        // One that refers to the wrong sort of record has joined all the others, unless it lacks its relating end.
        for (slot, loss) in &self.unread.records {
            let record = records.at(*slot);
            let joins = matches!(record.class().role, Role::Relation { .. } | Role::Set { holder: Some(_), .. });
            if joins && !matches!(loss, Loss::NotUtf8 | Loss::WrongSort(_, "an object")) {
                let earlier = if let Loss::Replaces(start) = loss { records.text_at(*start) } else { &[] };
                let mentioned = step::mentions(record.text()).chain(step::mentions(earlier));
                self.unread.relationships.extend(mentioned.filter_map(|id| Some((records.index.slot(id)?, *slot))));
            }
        }
    }

    fn lose(&mut self, record: Record<'_>, loss: Loss) {
        self.unread.records.entry(record.slot).or_insert(loss);
        self.warn(|_| loss.error(record));
    }
}
