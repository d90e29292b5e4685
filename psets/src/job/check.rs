//! The job that checks models, by the registered sets or by an IDS.

use std::path::Path;
use std::sync::Arc;

use psets_formats::ids::Requirements;
use serde::{Deserialize, Serialize};
use walkdir::{DirEntry, WalkDir};

use super::run::refuse_if;
use super::{Input, Models, Run, Work, spelt};
use crate::core::Enumeration;
use crate::ids::{Checker, Earlier, Verdict};
use crate::output::{Format, Found};
use crate::query::Selection;
use crate::report::Topics;
use crate::{Code, Definition, Diagnostic, Error, ErrorKind, check};

/// Finds what is wrong in the properties of models, or checks them against an IDS. Without a model, it audits the IDS.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Check {
    /// The models.
    #[serde(flatten)]
    pub models: Models,
    /// Their elements.
    #[serde(flatten)]
    pub selection: Selection,
    /// Checks against these. Each is an IDS, a workbook of requirements, or definitions that are taken as an IDS.
    pub ids: Vec<Input>,
    /// Takes only those rows of a workbook of requirements that have this phase, or have none.
    pub phase: Option<String>,
    /// Whether the registered sets are checked too, as they are without an IDS.
    pub standard: bool,
    /// Tells what is fixed, new and still open since this result, which is the JSON of an earlier check.
    pub since: Option<Input>,
    /// Whether [`Runner::deliver`](super::Runner::deliver) writes a file for each model, into a folder.
    pub each: bool,
    /// What the topics of a BCF file are given.
    #[serde(flatten)]
    pub topics: Topics,
    /// Leaves out the findings with these codes.
    #[serde(with = "spelt::list")]
    pub allow: Vec<Code>,
    /// Makes errors of the findings with these codes.
    #[serde(with = "spelt::list")]
    pub deny: Vec<Code>,
    /// Whether text lists every finding, where it would group like ones.
    pub all: bool,
}

impl Check {
    fn is_audit(&self) -> bool {
        self.models.models.is_empty() && !self.ids.is_empty()
    }
}

impl Work for Check {
    fn formats(&self) -> &'static [Format] {
        let all = &[Format::Table, Format::Json, Format::Html, Format::Csv, Format::Xlsx, Format::Bcf];
        if self.is_audit() { &all[..2] } else { all }
    }

    fn inputs(&mut self) -> Vec<&mut Input> {
        self.models.models.iter_mut().chain(&mut self.ids).chain(&mut self.since).collect()
    }

    fn perform(&self, run: &mut Run<'_>) -> Result<(), Error> {
        let (has_sets, has_codes) =
            (self.ids.is_empty() || self.standard, !self.allow.is_empty() || !self.deny.is_empty());
        refuse_if(
            has_codes && !has_sets,
            "an IDS has no codes to allow or deny",
            "check the sets too with {}",
            "standard",
        )?;
        self.topics.due_time()?;
        let ids = [self.ids.clone(), run.take_requirements(has_sets)?].concat();
        let needs_ids = self.phase.is_some() || self.since.is_some();
        refuse_if(
            needs_ids && ids.is_empty(),
            "a phase and an earlier result are of requirements",
            "name them with {}",
            "ids",
        )?;
        let checker = (!ids.is_empty()).then(|| run.checker(&ids, self.phase.as_deref())).transpose()?;
        if let Some(checker) = checker.as_ref().filter(|_| self.is_audit()) {
            return run.give([], |_, _| Ok(Found::Audit(checker.audit())));
        }
        let check = run.settings.release.into_iter().fold(check::Check::new(), check::Check::with_release);
        let check = self.allow.iter().copied().fold(check, check::Check::allow);
        let check = has_sets.then(|| self.deny.iter().copied().fold(check, check::Check::deny));
        let mut search = run.search(&self.selection);
        let mut earlier = self
            .since
            .as_ref()
            .zip(checker.as_ref())
            .map(|(since, checker)| run.earlier(since, checker))
            .transpose()?;
        let mut across = check.as_ref().filter(|_| self.models.are_several()).map(check::Check::across);
        (run.context.lists_all, run.context.topics) = (self.all, self.topics.clone());

        // The result of a delivery has a row for each model that cannot be read.
        let models =
            Models { keep_going: self.models.keep_going || checker.is_some() || self.each, ..self.models.clone() };
        let (mut is_selected, mut is_judged) = (false, has_sets);
        run.each_model(&models, |run, model, source| {
            let (chosen, size) = (run.chosen(&mut search, &model)?, source.input.size());
            is_selected |= chosen.as_ref().is_none_or(|chosen| !chosen.is_empty());
            if !is_selected && !run.context.is_of_several {
                return Ok(());
            }
            if let Some(checker) = &checker {
                let mut report = run.working("Checking", size, |diagnostics| match &chosen {
                    Some(some) => checker.check_elements(&model, some, diagnostics),
                    None => checker.check(&model, diagnostics),
                });
                if let Some(earlier) = &mut earlier {
                    // A model that is checked alone is the revision of one that was, whatever it is called now.
                    let only =
                        earlier.models().next().filter(|_| !run.context.is_of_several && earlier.models().len() == 1);
                    let name = only.unwrap_or(&source.name).to_owned();
                    earlier.hold(&name, &mut report, chosen.clone().unwrap_or_else(|| model.all_elements().collect()));
                }
                is_judged |= chosen.is_none() || !report.verdicts().iter().all(Verdict::is_idle);
                run.give([Arc::clone(&model)], |_, _| Ok(Found::Verdicts(report)))?;
            }
            let Some(check) = &check else { return Ok(()) };
            across.iter_mut().for_each(|across| across.add(&source.name, &model, chosen.as_deref()));
            run.give([Arc::clone(&model)], |run, models| {
                let findings = |_: &mut _| match &chosen {
                    Some(some) => check.run_on(&models[0], some),
                    None => check.run(&models[0]),
                };
                run.working("Checking", size, findings).map(Found::Findings)
            })
        })?;
        search.finish(&mut run.diagnostics)?;
        let refusal = |cause| {
            Err(Error::new(ErrorKind::Query, format_args!("nothing was checked, since {cause} {}", self.selection)))
        };
        match (is_selected, is_judged) {
            (false, _) => return refusal("no element passes the selection:"),
            (_, false) => return refusal("no specification applies to the selection:"),
            _ => {}
        }
        // A model that is checked alone says nothing of the rest of its delivery.
        let is_missing =
            |name: &&str| run.context.is_of_several && run.context.unread.iter().all(|it| it.name != *name);
        run.context.missing = earlier.iter().flat_map(Earlier::models).filter(is_missing).map(str::to_owned).collect();
        let mut clashes = across.into_iter().flat_map(check::Across::finish);
        clashes.try_for_each(|clashes| run.give([], |_, _| Ok(Found::Clashes(clashes))))
    }
}

impl Run<'_> {
    /// Takes the files of requirements out of the definitions, since as sets they would demand less than they say. If the
    /// sets are checked, any other demand that they cannot hold is refused.
    fn take_requirements(&mut self, has_sets: bool) -> Result<Vec<Input>, Error> {
        let (mut taken, reader) = (Vec::new(), Requirements::new().with_encoding(self.settings.encoding));
        for input in std::mem::take(&mut self.definitions).iter().flat_map(Input::expanded) {
            if let Some(folder) = input.on_disk().filter(|path| path.is_dir()) {
                let is_shown = |entry: &DirEntry| !entry.file_name().as_encoded_bytes().starts_with(b".");
                let files =
                    WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter().filter_entry(is_shown).flatten();
                taken.extend(
                    files
                        .map(DirEntry::into_path)
                        .filter(|it| Format::of_path(it) == Some(Format::Ids))
                        .map(Input::path),
                );
            }
            let is_file = input.on_disk().is_none_or(Path::is_file) && input.as_model().is_none();
            match is_file && reader.as_written(&input.to_string(), &input.read()?)?.is_some() {
                true => taken.push(input),
                false => self.definitions.push(input),
            }
        }
        self.registry()?;
        let is_taken = |told: &Diagnostic| taken.iter().any(|input| told.file() == Some(&input.to_string()));
        let told = self.diagnostics.take().into_iter().filter(|told| !is_taken(told));
        let (dropped, others): (Vec<_>, Vec<_>) = told.partition(|told| has_sets && told.drops_demand());
        self.diagnostics.extend(others);
        if dropped.is_empty() { Ok(taken) } else { Err(Error::of(ErrorKind::Input, dropped)) }
    }

    fn earlier(&mut self, input: &Input, checker: &Checker) -> Result<Earlier, Error> {
        self.guard(input)?;
        let earlier = Earlier::read(&input.to_string(), &input.read()?, checker)?;
        if earlier.selection() != self.context.selection.as_deref() {
            let own = earlier.selection().unwrap_or("whole models");
            let message =
                format_args!("this is a result of another selection, namely {own}; check the earlier models again");
            return Err(Error::new(ErrorKind::Input, message).in_file(input));
        }
        self.context.since = Some(self.context.name_of(Some(input.name())));
        Ok(earlier)
    }
}

/// Whether a set that has the name of one of the standard's asks for something that the standard does not.
pub(super) fn demands_more(set: &Definition, standard: &Definition) -> bool {
    set.properties().iter().any(|own| {
        let Some(known) = standard.property(own.name()) else { return own.is_required() };
        let lacks_items = |items: &Enumeration| {
            known.enumeration().is_none_or(|all| all.items().iter().any(|item| items.find(item.value()).is_none()))
        };
        own.is_required() && !known.is_required()
            || own.enumeration().is_some_and(lacks_items)
            || !own.allowed_values().is_empty()
            || own.range().is_some() && own.range() != known.range()
            || own.pattern().is_some()
    })
}
