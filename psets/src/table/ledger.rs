//! What each element adds to each group, kept until all models are seen, so that one in two files counts once.

use foldhash::HashMap;

use super::sum::{Sum, Term};
use crate::text::counted;
use crate::{Diagnostic, Error, ErrorKind};

#[derive(Default)]
pub(super) struct Ledger {
    entries: Vec<Entry>,
    /// The name of each model's file.
    files: Vec<String>,
}

struct Entry {
    guid: Box<str>,
    file: usize,
    /// Whether the element's entry of another file is the one that counts.
    is_repeat: bool,
    /// At most one for each group.
    lines: Vec<Line>,
}

pub(super) struct Line {
    pub(super) group: usize,
    /// One for each sum.
    pub(super) terms: Vec<Term>,
}

/// The totals of some groups.
#[derive(Clone, Default)]
pub(super) struct Tally {
    pub(super) count: usize,
    pub(super) totals: Vec<Term>,
    /// For each sum, the elements that lack a value.
    pub(super) missing: Vec<usize>,
}

/// An element of which two files say different things.
pub(super) struct Clash {
    /// The position of the sum in which they differ; `None` if they put it into different groups.
    pub(super) sum: Option<usize>,
    place: String,
}

impl Clash {
    pub(super) fn cause(&self, sums: &[Sum]) -> String {
        let difference = self.sum.map_or("they put it into different groups".to_owned(), |at| {
            format!("they differ in its {}", sums[at].item.title)
        });
        format!("{}, and {difference}", self.place)
    }

    pub(super) fn refusal(&self, sums: &[Sum]) -> Error {
        let message =
            format_args!("there is no total, since {}; leave out one of them, or group by .File", self.cause(sums));
        Error::new(ErrorKind::Mismatch, message)
    }
}

impl Entry {
    fn total(&self, sum: usize) -> Option<f64> {
        self.lines.iter().map(|line| line.terms[sum]).fold(Term::default(), Term::plus).number()
    }

    fn groups(&self) -> Vec<usize> {
        let mut groups: Vec<_> = self.lines.iter().map(|line| line.group).collect();
        groups.sort_unstable();
        groups
    }
}

impl Ledger {
    pub(super) fn begin_file(&mut self, model: &psets_ifc::Model) {
        let name = model.name().and_then(|path| path.file_name()).map(|name| name.display().to_string());
        self.files.push(name.unwrap_or_else(|| format!("model {}", self.files.len() + 1)));
    }

    pub(super) fn push(&mut self, guid: Box<str>, lines: Vec<Line>) {
        self.entries.push(Entry { guid, file: self.files.len() - 1, is_repeat: false, lines });
    }

    /// Of the entries that files have for one GlobalId, lets that count which says most. `named_keys` tells how many of
    /// a group's keys have a value, unless the groups are by file. Gives the first clash of each sort.
    pub(super) fn settle(&mut self, sums: usize, named_keys: Option<&dyn Fn(usize) -> usize>) -> Vec<Clash> {
        let (mut counting, mut within_file) = (HashMap::default(), HashMap::default());
        let (mut repeats, mut clashes) = (Vec::new(), Vec::<Clash>::new());
        let entries = self.entries.iter().enumerate().filter(|_| self.files.len() > 1);
        for (at, entry) in entries.filter(|(_, entry)| !entry.guid.is_empty()) {
            // Elements of one file that share a GlobalId are different ones.
            let nth = *within_file.entry((&entry.guid, entry.file)).and_modify(|nth| *nth += 1).or_insert(0);
            let best = counting.entry((&entry.guid, nth)).or_insert(at);
            let earlier = &self.entries[*best];
            if *best == at {
                continue;
            }
            let worth = |entry: &Entry| {
                let keys = entry.lines.iter().map(|line| named_keys.map_or(0, |named| named(line.group))).max();
                ((0..sums).filter(|sum| entry.total(*sum).is_some()).count(), keys)
            };
            let differs = |sum: &usize| {
                earlier.total(*sum).zip(entry.total(*sum)).is_some_and(|(a, b)| (a - b).abs() > 1e-9 * a.abs())
            };
            let is_moved = named_keys.is_some() && worth(earlier) == worth(entry) && earlier.groups() != entry.groups();
            for sum in (0..sums).filter(differs).map(Some).chain(is_moved.then_some(None)) {
                if clashes.iter().all(|clash| clash.sum != sum) {
                    let [first, second] = [earlier, entry].map(|entry| &self.files[entry.file]);
                    clashes.push(Clash {
                        sum,
                        place: format!("the element {} is in both {first} and {second}", entry.guid),
                    });
                }
            }
            repeats.push(if worth(entry) > worth(earlier) { std::mem::replace(best, at) } else { at });
        }
        repeats.into_iter().for_each(|at| self.entries[at].is_repeat = true);
        clashes
    }

    pub(super) fn note(&self) -> Option<Diagnostic> {
        let repeats = self.entries.iter().filter(|entry| entry.is_repeat).count();
        let message = format_args!("the total leaves out {} that another file has too", counted(repeats, "element"));
        (repeats > 0).then(|| Diagnostic::note(message))
    }

    /// The tally of each of `count` sets of groups. `set_of` gives that of a group. An element counts once in each set.
    pub(super) fn tallies(
        &self,
        sums: usize,
        count: usize,
        set_of: impl Fn(usize) -> usize,
        is_by_file: bool,
    ) -> Vec<Tally> {
        let blank = Tally { count: 0, totals: vec![Term::default(); sums], missing: vec![0; sums] };
        let mut tallies = vec![blank; count];
        for entry in self.entries.iter().filter(|entry| is_by_file || !entry.is_repeat) {
            for (at, line) in entry.lines.iter().enumerate() {
                let (set, before) = (set_of(line.group), &entry.lines[..at]);
                let (tally, before) = (&mut tallies[set], before.iter().filter(|line| set_of(line.group) == set));
                tally.count += usize::from(before.clone().next().is_none());
                for (sum, term) in line.terms.iter().enumerate() {
                    tally.totals[sum] = tally.totals[sum].plus(*term);
                    tally.missing[sum] += usize::from(term.lacks && !before.clone().any(|line| line.terms[sum].lacks));
                }
            }
        }
        tallies
    }
}

impl Tally {
    /// Says what a sum lacks and leaves out.
    pub(super) fn notes(&self, at: usize, sum: &Sum) -> impl Iterator<Item = Diagnostic> + use<> {
        let (title, missing, elements) = (&sum.item.title, self.missing[at], counted(self.count, "element"));
        let count = Diagnostic::note(format_args!("the sum of {title}: {missing} of {elements} lack the value"));
        let parts = counted(sum.in_wholes, "part");
        let wholes = format!(
            "the sum of {title} counts wholes and leaves out their {parts}; to count the parts, select them alone"
        );
        [count.routine_if(missing == 0)].into_iter().chain((sum.in_wholes > 0).then(|| Diagnostic::warning(wholes)))
    }
}
