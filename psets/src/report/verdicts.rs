//! The report of an IDS check: a section for each specification.

use std::collections::BTreeMap;
use std::path::Path;

use foldhash::HashSet;
use psets_ifc::Model;

use super::part::{Builder, Group, Item, NULL, Section};
use super::{Report, Standing, Status, Subject, facets};
use crate::ElementRef;
use crate::ids::{self, Cardinality, Cause, Failure, NearMiss, Resolved, Verdict};

impl Report {
    /// The report of a check against one IDS or several, in this language. `model` is the one that was checked.
    pub fn of_verdicts(model: &Model, verdicts: &ids::Report, language: &str) -> Self {
        Self::of_verdicts_with(model, verdicts, language, true)
    }

    pub(crate) fn of_verdicts_with(model: &Model, verdicts: &ids::Report, language: &str, has_cameras: bool) -> Self {
        let mut builder = Builder::new(Subject::Failures, Some(model), language);
        builder.has_cameras = has_cameras;
        for verdict in verdicts.verdicts() {
            let document = verdict.document();
            let file = Path::new(document.name()).file_name().unwrap_or_default().to_string_lossy();
            let title = document.title().filter(|title| !title.is_empty()).unwrap_or(&file);
            let phases = document.phases().collect::<Vec<_>>();
            let title = if let [phase] = phases[..] { format!("{title} ({phase})") } else { title.to_owned() };
            if !builder.against.contains(&title) {
                builder.against.push(title);
            }
            builder.specification(model, verdict);
        }
        for (key, status) in
            [("specifications-fail", Status::Fail), ("specifications-pass", Status::Pass), ("idle", Status::Idle)]
        {
            builder.figure(key, builder.part.sections.iter().filter(|it| it.status == status).count(), Some(status));
        }
        let failing: HashSet<_> = verdicts.verdicts().iter().flat_map(Verdict::failures).map(Failure::id).collect();
        builder.figure("elements-fail", failing.len(), Some(Status::Fail));
        if !verdicts.unread().is_empty() {
            let section = Section { faults: verdicts.unread().to_vec(), ..Section::new(Status::Fail, Vec::new()) };
            builder.section(builder.words.get("unread"), Vec::new(), Vec::new(), section);
        }
        let standing = Standing::of_verdicts(builder.file_name(model), verdicts);
        builder.finish(standing)
    }
}

/// A specification's requirements in English, and in the report's language.
struct Wording<'v> {
    verdict: &'v Verdict,
    texts: Vec<String>,
}

impl Builder {
    fn specification(&mut self, model: &Model, verdict: &Verdict) {
        let (specification, words) = (verdict.specification(), self.words);
        let (mut applicability, mut faults) = (verdict.applicability().to_owned(), verdict.faults().to_vec());
        let mut texts: Vec<_> = verdict.requirements().iter().map(|it| it.text().to_owned()).collect();
        if !words.is_english() {
            applicability = facets::applicability(specification.applicability(), words);
            texts
                .iter_mut()
                .zip(specification.requirements())
                .for_each(|(text, it)| *text = facets::requirement(it, words));
            faults
                .last_mut()
                .filter(|_| verdict.is_unmet)
                .into_iter()
                .for_each(|it| *it = words.get("unmet").to_owned());
        }
        let wording = Wording { verdict, texts };
        let mut groups: Vec<_> =
            verdict.groups().iter().map(|group| self.failure_group(model, &wording, group)).collect();
        let mut resolved = BTreeMap::<_, Vec<_>>::new();
        for old in &verdict.resolved {
            resolved.entry((old.is_gone, &old.requirement, &old.cause, &old.near_miss)).or_default().push(old);
        }
        groups.extend(resolved.into_values().map(|like| self.resolved_group(&wording, &like)));
        let status = match verdict.status() {
            ids::Status::Pass if verdict.is_idle() => Status::Idle,
            ids::Status::Pass => Status::Pass,
            ids::Status::Fail => Status::Fail,
        };
        let facts = self.facts([
            ("description", specification.description()),
            ("instructions", specification.instructions()),
            ("applies-to", Some(&applicability)),
            ("requires", (specification.cardinality() == Cardinality::Prohibited).then(|| words.get("banned"))),
        ]);
        let section = Section {
            note: verdict.note().filter(|_| words.is_english()).map(str::to_owned),
            faults,
            applicable: Some(verdict.applicable()),
            met: verdict.met(),
            progress: verdict.progress(),
            ..Section::new(status, groups)
        };
        self.section(specification.name(), facts, wording.texts, section);
    }

    fn required<'w>(&self, wording: &'w Wording<'_>, english: &'w str) -> &'w str {
        let is_ban = wording.verdict.specification().cardinality() == Cardinality::Prohibited;
        match wording.verdict.requirements().iter().position(|it| it.text() == english) {
            Some(position) => &wording.texts[position],
            None if is_ban && !self.words.is_english() => self.words.get("banned"),
            None => english,
        }
    }

    fn failure_group(&mut self, model: &Model, wording: &Wording<'_>, group: &ids::Group<'_>) -> Group {
        let (requirement, failures, words) = (group.requirement(), group.failures(), self.words);
        let (cause, kind) = (failures[0].cause(), failures[0].near_miss().map(|it| it.kind().name()));
        let (text, summary) = (self.required(wording, requirement.text()), words.failure(cause.name(), kind));
        let [required, instructions] = [Some(text), requirement.instructions()].map(|text| self.text(text));
        let marks = ["open", "new"].map(|mark| self.text(failures[0].is_new().map(|_| words.of("status", mark))));
        let mut offers = Vec::new();
        let items = failures.iter().map(|failure| {
            let near_miss = match words.is_english() {
                true => failure.near_miss().map(ToString::to_string),
                false => kind.map(|kind| words.of("near", kind).to_owned()),
            };
            let message = if words.is_english() || cause == Cause::Unchecked { failure.message() } else { &summary };
            let [found, near_miss, message] =
                [failure.found(), near_miss.as_deref(), Some(message)].map(|it| self.text(it));
            let offer = failure.near_miss().and_then(NearMiss::offer);
            if offer.is_some() && offers.last().is_none_or(|(last, _)| *last != offer) {
                offers.push((offer, self.text(offer.map(|offer| offer.in_words(words)).as_deref())));
            }
            let repair = offer.and(offers.last()).map_or(NULL, |(_, id)| *id);
            let since = marks[usize::from(failure.is_new() == Some(true))];
            let element = self.element(model.instance(failure.id()), failure.id());
            Item::new(element, [required, found, near_miss, message, instructions, repair, since])
        });
        let items = items.collect();
        // The section says what all of its groups have in common.
        let own_instructions =
            requirement.instructions().filter(|it| Some(*it) != wording.verdict.specification().instructions());
        let repair = if let [(offer, _)] = offers[..] { offer.map(|offer| offer.in_words(words)) } else { None };
        let summary = if words.is_english() { group.summary() } else { summary };
        Group {
            title: if wording.texts.len() == 1 { summary } else { format!("{text}: {summary}") },
            identity: identity(requirement.text(), cause.name(), kind),
            resolved: None,
            facts: self.facts([("instructions", own_instructions), ("repair", repair.as_deref())]),
            items,
            extent: self.extent(failures.iter().map(|failure| model.instance(failure.id()))),
        }
    }

    fn resolved_group(&mut self, wording: &Wording<'_>, like: &[&Resolved]) -> Group {
        let Resolved { requirement, cause, near_miss, is_gone, .. } = like[0];
        let status = if *is_gone { Status::Gone } else { Status::Fixed };
        let (text, summary) = (self.required(wording, requirement), self.words.failure(cause, near_miss.as_deref()));
        let [required, message, since] =
            [text, &summary, self.words.of("status", status.name())].map(|it| self.text(Some(it)));
        let item = |old: &&Resolved| {
            let [guid, entity, name] = [&old.guid, &old.entity, &old.name].map(|text| text.as_deref().map(Into::into));
            let element = self.named(&ElementRef { guid, id: old.id, entity, name }, old.storey.as_deref());
            Item::new(element, [required, NULL, NULL, message, NULL, NULL, since])
        };
        Group {
            items: like.iter().map(item).collect(),
            title: if wording.texts.len() == 1 { summary } else { format!("{text}: {summary}") },
            identity: identity(requirement, cause, near_miss.as_deref()),
            resolved: Some(status),
            ..Group::default()
        }
    }
}

fn identity(requirement: &str, cause: &str, near_miss: Option<&str>) -> String {
    [requirement, cause, near_miss.unwrap_or_default()].join("\n")
}
