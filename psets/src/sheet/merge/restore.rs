//! Titles that have been respelt, or have lost the letters that a code page lacks.

use std::cell::OnceCell;

use foldhash::{HashMap, HashSet};
use psets_core::text::{equal_ignoring_case, fold, fold_letters};
use psets_formats::sheet::Tab;
use psets_ifc::{Model, Property, Units};

use crate::sheet::cell::is_saved_form;
use crate::sheet::names::Samples;
use crate::sheet::title::{Subject, Title};

type ByFoldedNames<'m> = HashMap<[String; 2], Vec<[&'m str; 2]>>;

/// The properties that a model has, gathered on first use.
pub(super) struct ModelNames<'m> {
    pub(super) model: &'m Model,
    samples: OnceCell<Samples<'m>>,
}

impl<'m> ModelNames<'m> {
    pub(super) fn new(model: &'m Model) -> Self {
        Self { model, samples: OnceCell::new() }
    }

    fn samples(&self) -> &Samples<'m> {
        self.samples.get_or_init(|| Samples::of(self.model))
    }

    /// Whether some element has a property of exactly these names.
    pub(super) fn has(&self, set: &str, name: &str) -> bool {
        self.samples().get(set, name).is_some()
    }

    /// Gives each title the names of the model's property that it was written for, unless that property has a column
    /// already, and the unit likewise. Returns the positions of the titles that could be several properties'.
    pub(super) fn restore(&self, titles: &mut [(usize, Title)], tab: &Tab) -> Vec<usize> {
        let taken: HashSet<_> = titles.iter().filter_map(|(_, title)| self.sample(title)).map(names_of).collect();
        let mut free: Option<ByFoldedNames<'m>> = None;
        let mut ambiguous = Vec::new();
        for (position, title) in titles {
            let written = title.subject.clone();
            if let (Subject::Property { set, name }, None) = (&written, self.sample(title)) {
                let free = free.get_or_insert_with(|| {
                    let mut by_key = ByFoldedNames::default();
                    let all = self.samples().iter().map(names_of).filter(|it| !taken.contains(it));
                    all.for_each(|names| by_key.entry(names.map(fold)).or_default().push(names));
                    by_key
                });
                match self.candidates(free, [set, name], tab)[..] {
                    [] => {}
                    [[set, name]] => title.subject = Subject::Property { set: set.into(), name: name.into() },
                    _ => ambiguous.push(*position),
                }
            }
            self.restore_unit(title, tab, title.subject != written);
        }
        ambiguous
    }

    /// The names that a title may have been written for, by the closest kind of likeness that any has.
    fn candidates(&self, free: &ByFoldedNames<'m>, [set, name]: [&str; 2], tab: &Tab) -> Vec<[&'m str; 2]> {
        if let Some(in_other_case) = free.get(&[set, name].map(fold)) {
            return in_other_case.clone();
        }
        let is_form = |found: &str, own: &str| found == own || is_saved_form(found, own, tab);
        let all = free.values().flatten().copied();
        let saved: Vec<_> = all.clone().filter(|own| is_form(set, own[0]) && is_form(name, own[1])).collect();
        // In a set that the model has, `Fire Rating` may well be meant as another property than `FireRating`.
        if !saved.is_empty() || self.samples().iter().any(|sample| sample.set() == set) {
            return saved;
        }
        let letters = [set, name].map(fold_letters);
        let respelt = all.filter(|own| fold_letters(own[0]) == letters[0]);
        respelt.filter(|own| !letters.contains(&String::new()) && fold_letters(own[1]) == letters[1]).collect()
    }

    fn sample(&self, title: &Title) -> Option<Property<'m>> {
        let Subject::Property { set, name } = &title.subject else { return None };
        self.samples().get(set, name)
    }

    /// `MM` is `mm` only in a title that may have lost its letter case, since `MW` is not `mW`.
    fn restore_unit(&self, title: &mut Title, tab: &Tab, may_lack_case: bool) {
        let sample = self.sample(title);
        let (Subject::Property { set, name }, Some(note)) = (&title.subject, &mut title.note) else { return };
        let defined =
            self.model.lookup(Some(set), name).definition().and_then(|(_, it)| it.measures().first().copied());
        let assigned = defined.and_then(|measure| self.model.unit(measure).ok()?).map(|unit| unit.symbol());
        let sampled = [Units::File, Units::Si].map(|units| sample?.unit(units));
        let mut units = sampled.into_iter().chain([assigned, defined.and_then(|measure| measure.si_unit())]).flatten();

        let start = note.find(", ").filter(|_| note.contains("Ifc")).map_or(0, |comma| comma + 2);
        let is_form = |unit: &&str| {
            let found = &note[start..];
            found == *unit || is_saved_form(found, unit, tab) || may_lack_case && equal_ignoring_case(found, unit)
        };
        if let Some(unit) = units.find(is_form) {
            note.replace_range(start.., unit);
        }
    }
}

fn names_of(property: Property<'_>) -> [&str; 2] {
    [property.set(), property.name()]
}
