//! How each model of a delivery stands.

use std::cmp::Reverse;

use serde::Serialize;

use crate::check::{Clashes, Findings};
use crate::compare::{self, Revision};
use crate::ids::{self, Progress};

/// What became of a model, a specification, a code or some elements. Those of a check are in order, the worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(into = "&str")]
#[non_exhaustive]
pub enum Status {
    /// The model could not be read.
    Unreadable,
    /// The earlier result has the model, and this delivery does not.
    Missing,
    /// It does not meet the requirements, or has an error.
    Fail,
    /// A finding that fails the check.
    Error,
    /// A finding that does not.
    Warning,
    /// It meets the requirements, and has no error.
    Pass,
    /// A specification applies to nothing, and need not.
    Idle,
    /// A failure of the earlier result is no more.
    Fixed,
    /// The element of an earlier failure is no more.
    Gone,
    /// Only the newer side of a comparison has it.
    Added,
    /// Only the older side has it.
    Removed,
    /// It differs.
    Changed,
    /// It does not.
    Unchanged,
}

impl From<Status> for &'static str {
    fn from(status: Status) -> Self {
        status.name()
    }
}

impl From<compare::Status> for Status {
    fn from(status: compare::Status) -> Self {
        [Self::Added, Self::Removed, Self::Changed][status as usize]
    }
}

impl Status {
    /// The name, such as `unreadable`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Unreadable => "unreadable",
            Self::Missing => "missing",
            Self::Fail => "fail",
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Pass => "pass",
            Self::Idle => "applies to nothing",
            Self::Fixed => "fixed",
            Self::Gone => "gone",
            Self::Added => "added",
            Self::Removed => "removed",
            Self::Changed => "changed",
            Self::Unchanged => "unchanged",
        }
    }

    fn of_check(passed: bool) -> Self {
        if passed { Self::Pass } else { Self::Fail }
    }
}

/// Counts of pairs of an element and a specification that applies to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Score {
    /// All pairs.
    pub checked: usize,
    /// Those in which the element meets the specification.
    pub passed: usize,
}

impl Score {
    /// The share that passes, rounded down, so that only all is 100. It is `None` if nothing was checked.
    pub fn percent(self) -> Option<usize> {
        (100 * self.passed as u64).checked_div(self.checked as u64).map(|percent| percent as usize)
    }

    /// Lower is worse. Where nothing was checked, nothing is known to pass.
    pub(super) fn rank(self) -> u64 {
        (1_000_000 * self.passed as u64).checked_div(self.checked as u64).unwrap_or(0)
    }
}

impl std::ops::Add for Score {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { checked: self.checked + other.checked, passed: self.passed + other.passed }
    }
}

/// How many findings a model has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct FindingCounts {
    /// Those that fail the check.
    pub errors: usize,
    /// The others.
    pub warnings: usize,
}

/// How many elements of a model differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct ChangeCounts {
    /// Those that only the newer has.
    pub added: usize,
    /// Those that only the older has.
    pub removed: usize,
    /// Those that both have.
    pub changed: usize,
}

/// One model's row in a delivery.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Standing {
    /// Its path within the folder that was given, or as much of its path as tells it from the others.
    pub name: String,
    /// How it stands.
    pub status: Status,
    /// Against an IDS.
    #[serde(flatten)]
    pub score: Option<Score>,
    /// Against an earlier result.
    #[serde(flatten)]
    pub progress: Option<Progress>,
    /// Whether the earlier result lacks it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub first: bool,
    /// Against the registered sets.
    #[serde(flatten)]
    pub findings: Option<FindingCounts>,
    /// Against its older revision.
    #[serde(flatten)]
    pub changes: Option<ChangeCounts>,
    /// Why it, or some of it, could not be read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// A bit for each kind of result that it holds. Two of one kind are of two models, whatever their names.
    #[serde(skip)]
    pub(crate) kinds: u8,
}

impl Standing {
    /// Of a model without a result.
    pub(crate) fn new(name: String, status: Status, error: Option<String>) -> Self {
        let (score, progress, findings, changes) = Default::default();
        Self { name, status, score, progress, first: false, findings, changes, error, kinds: u8::MAX }
    }

    pub(crate) fn of_verdicts(name: String, report: &ids::Report) -> Self {
        let score = |it: &ids::Verdict| Score { checked: it.applicable(), passed: it.applicable() - it.failed() };
        let score = Some(report.verdicts().iter().map(score).fold(Score::default(), std::ops::Add::add));
        let new = Self::new(name, Status::of_check(report.passed()), report.unread().first().cloned());
        Self { score, progress: report.progress(), first: report.is_first, kinds: 1, ..new }
    }

    pub(crate) fn of_findings(name: String, findings: &Findings<'_>) -> Self {
        Self { kinds: 2, ..Self::of_counts(name, findings.errors(), findings.as_slice().len()) }
    }

    pub(crate) fn of_clashes(clashes: &Clashes) -> Self {
        Self { kinds: 4, ..Self::of_counts(clashes.name.clone(), clashes.errors(), clashes.findings.len()) }
    }

    fn of_counts(name: String, errors: usize, all: usize) -> Self {
        let findings = Some(FindingCounts { errors, warnings: all - errors });
        Self { findings, ..Self::new(name, Status::of_check(errors == 0), None) }
    }

    pub(crate) fn of_revision(name: String, revision: &Revision<'_>) -> Self {
        let count = |status| revision.changes().iter().filter(|change| change.status() == status).count();
        let [added, removed, changed] =
            [compare::Status::Added, compare::Status::Removed, compare::Status::Changed].map(count);
        let status = if revision.changes().is_empty() { Status::Unchanged } else { Status::Changed };
        let new = Self::new(name, revision.whole().map_or(status, Status::from), None);
        Self { changes: Some(ChangeCounts { added, removed, changed }), ..new }
    }

    fn absorb(&mut self, other: &Self) {
        fn sum<T: Copy>(own: &mut Option<T>, other: Option<T>, add: impl Fn(T, T) -> T) {
            *own = own.iter().copied().chain(other).reduce(add);
        }
        sum(&mut self.score, other.score, std::ops::Add::add);
        sum(&mut self.progress, other.progress, std::ops::Add::add);
        sum(&mut self.findings, other.findings, |a, b| FindingCounts {
            errors: a.errors + b.errors,
            warnings: a.warnings + b.warnings,
        });
        sum(&mut self.changes, other.changes, |a, b| ChangeCounts {
            added: a.added + b.added,
            removed: a.removed + b.removed,
            changed: a.changed + b.changed,
        });
        (self.status, self.kinds) = (self.status.min(other.status), self.kinds | other.kinds);
    }

    /// Its counts beside the score, each with the key of its label.
    pub(crate) fn counts(&self) -> Vec<(&'static str, usize)> {
        let progress = self.progress.iter().flat_map(|it| [("fixed", it.fixed), ("new", it.new), ("open", it.open)]);
        let findings = self.findings.iter().flat_map(|it| [("errors", it.errors), ("warnings", it.warnings)]);
        let changes =
            self.changes.iter().flat_map(|it| [("added", it.added), ("removed", it.removed), ("changed", it.changed)]);
        progress.chain(findings).chain(changes).collect()
    }
}

/// The models of a report, in the order in which they came.
#[derive(Clone, Debug, Default)]
pub(crate) struct Standings(Vec<Standing>);

impl Standings {
    /// Gives the position of the model, which may be there already with a result of another kind.
    pub(crate) fn add(&mut self, standing: Standing) -> usize {
        let known = self.0.iter().rposition(|known| known.name == standing.name && known.kinds & standing.kinds == 0);
        match known {
            Some(position) => self.0[position].absorb(&standing),
            None => self.0.push(standing),
        }
        known.unwrap_or(self.0.len() - 1)
    }

    #[cfg(feature = "jobs")]
    pub(super) fn rename(&mut self, name: String) {
        self.0.iter_mut().for_each(|standing| standing.name.clone_from(&name));
    }

    /// Adds the models that have no result, with zeros for the counts that the others have.
    #[cfg(feature = "jobs")]
    pub(crate) fn close(&mut self, absent: impl IntoIterator<Item = Standing>) {
        let whole = self.total();
        let (score, progress) = (whole.score.map(|_| Score::default()), whole.progress.map(|_| Progress::default()));
        self.0.extend(absent.into_iter().map(|standing| Standing { score, progress, ..standing }));
    }

    /// All models as one.
    pub(crate) fn total(&self) -> Standing {
        let mut total = Standing::new(String::new(), Status::Unchanged, None);
        self.0.iter().for_each(|standing| total.absorb(standing));
        total
    }

    /// The positions of the models, the worst first.
    pub(crate) fn ranked(&self) -> Vec<usize> {
        let mut positions: Vec<_> = (0..self.0.len()).collect();
        positions.sort_by_key(|position| {
            let Standing { status, score, findings, changes, .. } = self.0[*position];
            let share = score.map(|it| if it.checked == 0 && status == Status::Pass { u64::MAX } else { it.rank() });
            let changes = changes.map(|it| it.added + it.removed + it.changed);
            (status, share, Reverse(findings.map(|it| (it.errors, it.warnings))), Reverse(changes))
        });
        positions
    }
}

impl std::ops::Deref for Standings {
    type Target = [Standing];

    fn deref(&self) -> &[Standing] {
        &self.0
    }
}

impl IntoIterator for Standings {
    type Item = Standing;
    type IntoIter = std::vec::IntoIter<Standing>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}
