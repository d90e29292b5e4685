//! Checks models against the registered sets, with a choice of what counts as an error.
//!
//! [`Model::check`] gives every finding. A [`Check`] also leaves some codes out, makes errors of others, and keeps to
//! some elements. To check against an IDS, see `psets::ids`.
//!
//! ```
//! use psets::check::Check;
//! use psets::{Code, Model};
//!
//! let text = std::fs::read_to_string("../examples/plant.ifc")?.replace("'EI 30'", "''");
//! let model = Model::from_bytes(text)?;
//! assert!(Check::new().run(&model)?.passed());
//! assert_eq!(Check::new().deny(Code::Placeholder).run(&model)?.errors(), 1);
//! # Ok::<(), psets::Error>(())
//! ```

mod across;
mod groups;
#[cfg(feature = "jobs")]
mod json;

use foldhash::HashSet;
use psets_core::Release;
use psets_ifc::{Code, Element, Finding, Model, Severity, parallel};

pub use self::across::{Across, Clash, Clashes};
pub use self::groups::Group;
use crate::{Error, ErrorKind};

/// The choices for a check.
#[derive(Clone, Debug, Default)]
pub struct Check {
    release: Option<Release>,
    allowed: Vec<Code>,
    denied: Vec<Code>,
}

/// What a [`Check`] found in one model.
#[derive(Debug)]
pub struct Findings<'m> {
    model: &'m Model,
    list: Vec<Finding<'m>>,
    denied: Vec<Code>,
    is_of_whole_model: bool,
}

impl Check {
    /// A check by the model's own release, in which each code has its usual severity.
    pub fn new() -> Self {
        Self::default()
    }

    /// Checks by the sets of another release than the model's. Such findings cannot be repaired.
    pub fn with_release(self, release: Release) -> Self {
        Self { release: Some(release), ..self }
    }

    /// Leaves out the findings with this code.
    pub fn allow(mut self, code: Code) -> Self {
        self.allowed.push(code);
        self
    }

    /// Makes errors of the findings with this code.
    pub fn deny(mut self, code: Code) -> Self {
        self.denied.push(code);
        self
    }

    /// Checks the whole model.
    ///
    /// # Errors
    ///
    /// If a code is both allowed and denied, or the standard's sets of the release are not linked.
    pub fn run<'m>(&self, model: &'m Model) -> Result<Findings<'m>, Error> {
        if let Some(code) = self.allowed.iter().find(|code| self.denied.contains(code)) {
            return Err(Error::new(ErrorKind::Query, format_args!("{code} is both allowed and denied")));
        }
        let mut list = model.check_as(self.release.unwrap_or(model.release()))?;
        if !self.allowed.is_empty() {
            list.retain(|finding| !self.allowed.contains(&finding.code()));
        }
        Ok(Findings { model, list, denied: self.denied.clone(), is_of_whole_model: true })
    }

    /// Checks these elements, and their types, since they inherit what is wrong there.
    ///
    /// # Errors
    ///
    /// As [`run`](Self::run).
    pub fn run_on<'m>(&self, model: &'m Model, elements: &[Element<'_>]) -> Result<Findings<'m>, Error> {
        let with_types = elements.iter().flat_map(|element| element.type_objects().into_iter().chain([*element]));
        let chosen: HashSet<_> = with_types.map(|element| element.id()).collect();
        let mut findings = self.run(model)?;
        // What cannot be read, and is not known to be another element's, may be one of these.
        let is_theirs =
            |it: &Finding<'m>| it.element().map_or(it.code() == Code::Unreadable, |it| chosen.contains(&it.id()));
        findings.list.retain(is_theirs);
        Ok(Findings { is_of_whole_model: false, ..findings })
    }
}

impl<'m> Findings<'m> {
    pub(crate) fn retain(&mut self, keep: impl FnMut(&Finding<'m>) -> bool) {
        self.list.retain(keep);
    }

    /// On all cores, since a large model has a million findings.
    fn count(&self, test: impl Fn(&Finding<'m>) -> bool + Sync) -> usize {
        parallel::each(self.list.chunks(1 << 14), |part| part.iter().filter(|finding| test(finding)).count())
            .iter()
            .sum()
    }

    /// The model that was checked.
    pub fn model(&self) -> &'m Model {
        self.model
    }

    /// Whether the whole model was checked, and not just some elements.
    pub fn is_of_whole_model(&self) -> bool {
        self.is_of_whole_model
    }

    /// The findings, in the order of their elements.
    pub fn as_slice(&self) -> &[Finding<'m>] {
        &self.list
    }

    /// The severity that a code has in this check.
    pub fn severity(&self, code: Code) -> Severity {
        severity(code, &self.denied)
    }

    /// How many findings are errors.
    pub fn errors(&self) -> usize {
        self.count(|finding| self.severity(finding.code()) == Severity::Error)
    }

    /// Whether no finding is an error.
    pub fn passed(&self) -> bool {
        self.list.iter().all(|finding| self.severity(finding.code()) != Severity::Error)
    }
}

fn severity(code: Code, denied: &[Code]) -> Severity {
    if denied.contains(&code) { Severity::Error } else { code.severity() }
}

/// Such as `3 errors, 1 warning; 2 can be fixed automatically`.
impl std::fmt::Display for Findings<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (errors, counted) = (self.errors(), crate::text::counted);
        write!(f, "{}, {}", counted(errors, "error"), counted(self.list.len() - errors, "warning"))?;
        match self.count(Finding::is_fixable) {
            0 => Ok(()),
            fixable => write!(f, "; {fixable} can be fixed automatically"),
        }
    }
}
