//! Titles that are in another letter case, or have lost the letters that a code page lacks.

use std::cell::OnceCell;

use foldhash::{HashMap, HashSet};
use psets_core::Scalar;
use psets_core::measure::DataType;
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
    by_letters: OnceCell<HashMap<String, (&'m str, &'m str)>>,
}

impl<'m> ModelNames<'m> {
    pub(super) fn new(model: &'m Model) -> Self {
        Self { model, samples: OnceCell::new(), by_letters: OnceCell::new() }
    }

    fn samples(&self) -> &Samples<'m> {
        self.samples.get_or_init(|| Samples::of(self.model))
    }

    /// Whether some element has a property of exactly these names.
    pub(super) fn has(&self, set: &str, name: &str) -> bool {
        self.samples().get(set, name).is_some()
    }

    /// The property whose two names have these letters, as `Acme_Width` has those of `Acme.Width`.
    pub(super) fn of_letters(&self, text: &str) -> Option<(&'m str, &'m str)> {
        let entry = |it: Property<'m>| (fold_letters(it.set()) + &fold_letters(it.name()), (it.set(), it.name()));
        let has_both = |it: &Property<'m>| names_of(*it).iter().all(|name| name.contains(char::is_alphanumeric));
        let by_letters = self.by_letters.get_or_init(|| self.samples().iter().filter(has_both).map(entry).collect());
        by_letters.get(&fold_letters(text)).copied()
    }

    /// The data type of the property's definition, or else of its first value.
    pub(super) fn measure(&self, set: Option<&str>, name: &str) -> Option<DataType> {
        let lookup = self.model.lookup(set, name);
        let defined = lookup.definition().and_then(|(_, it)| it.measures().last().copied());
        defined.or_else(|| {
            let exact = set.and_then(|set| self.samples().get(set, name));
            let sample = exact.or_else(|| self.samples().iter().find(|it| lookup.fits(it.set(), it.name())))?;
            sample.value().ok()?.scalars().find_map(Scalar::data_type)
        })
    }

    /// Gives each title the names of the model's property that it was written for, unless that property has a column
    /// already, and the unit likewise. Returns the positions of the titles that could be several properties'.
    pub(super) fn restore(&self, titles: &mut [(usize, Title)], tab: &Tab) -> Vec<usize> {
        let taken: HashSet<_> = titles.iter().filter_map(|(_, title)| self.sample(title)).map(names_of).collect();
        let (mut free, mut fragile) = (None::<ByFoldedNames<'m>>, Vec::new());
        let mut ambiguous = Vec::new();
        for (position, title) in titles {
            let written = title.subject.clone();
            // A title with `as` insists on its spelling, as the sheet of what fails an IDS must.
            let insists = title.note.as_ref().is_some_and(|note| note.starts_with("as "));
            if let (Subject::Property { set, name }, None, false) = (&written, self.sample(title), insists) {
                let free = free.get_or_insert_with(|| {
                    let mut by_key = ByFoldedNames::default();
                    let all = self.samples().iter().map(names_of).filter(|it| !taken.contains(it));
                    all.for_each(|names| by_key.entry(names.map(fold)).or_default().push(names));
                    let may_change = |name: &&str| name.contains(|it: char| !it.is_ascii() || it.is_control());
                    fragile.extend(by_key.values().flatten().filter(|names| names.iter().any(may_change)));
                    by_key
                });
                match candidates(free, &fragile, [set, name], tab)[..] {
                    [] => {}
                    [[set, name]] => title.subject = Subject::Property { set: set.into(), name: name.into() },
                    _ => ambiguous.push(*position),
                }
            }
            self.restore_unit(title, tab, title.subject != written);
        }
        ambiguous
    }

    fn sample(&self, title: &Title) -> Option<Property<'m>> {
        let Subject::Property { set, name } = &title.subject else { return None };
        self.samples().get(set, name)
    }

    /// `MM` is `mm` only in a title that may have lost its letter case, since `MW` is not `mW`.
    fn restore_unit(&self, title: &mut Title, tab: &Tab, may_lack_case: bool) {
        let sample = self.sample(title);
        let (Subject::Property { set, name }, Some(note)) = (&title.subject, &mut title.note) else { return };
        let definition = self.model.lookup(Some(set), name).definition().map(|(_, it)| it);
        let defined = definition.and_then(|it| it.measures().first().copied());
        let assigned = defined.and_then(|measure| self.model.unit(measure).ok()?).map(|unit| unit.symbol());
        let sampled = [Units::File, Units::Si].map(|units| sample?.unit(units));
        let preferred = definition.and_then(|it| it.unit());
        let mut units = sampled
            .into_iter()
            .chain([preferred])
            .chain([assigned, defined.and_then(|measure| measure.si_unit())])
            .flatten();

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

/// The names that a title may have been written for. `fragile` are those that saving could have changed.
fn candidates<'m>(
    free: &ByFoldedNames<'m>,
    fragile: &[[&'m str; 2]],
    title: [&str; 2],
    tab: &Tab,
) -> Vec<[&'m str; 2]> {
    let is_form = |own: &[&str; 2]| title.iter().zip(own).all(|(it, own)| it == own || is_saved_form(it, own, tab));
    free.get(&title.map(fold)).cloned().unwrap_or_else(|| fragile.iter().copied().filter(is_form).collect())
}

fn names_of(property: Property<'_>) -> [&str; 2] {
    [property.set(), property.name()]
}
