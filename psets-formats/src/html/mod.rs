//! A reference on one page. It loads nothing, and reads without its script, which only searches and switches language.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use psets_core::{Definition, Diagnostics, Item, LabelOrigin, PropertyDefinition, Release, Translations};

use crate::Exporter;
use crate::loss::{Aspect, Losses};

struct Page<'a> {
    language: &'a str,
    languages: BTreeSet<&'a str>,
    has_marks: bool,
}

const LEGEND: &str =
    "<p>* model-labelled: a language model wrote this label. + from buildingSMART's translations.</p>\n";

fn mark(origin: LabelOrigin) -> Option<&'static str> {
    match origin {
        LabelOrigin::Model => Some("*"),
        LabelOrigin::BuildingSmart => Some("+"),
        _ => None,
    }
}

fn escaped(text: impl Display) -> String {
    quick_xml::escape::escape(text.to_string()).replace('\0', "\u{FFFD}")
}

fn code(text: impl Display) -> String {
    format!("<code>{}</code>", escaped(text))
}

fn join(parts: impl IntoIterator<Item = String>, separator: &str) -> String {
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(separator)
}

pub(crate) fn write(sets: &[&Definition], options: &Exporter, report: &mut Diagnostics) -> String {
    let language = options.language.as_str();
    sets.iter()
        .for_each(|set| Losses::new(set, "the reference", language).finish(&[Aspect::Rule, Aspect::OwnType], report));
    let mut page = Page { language, languages: BTreeSet::from(["en", language]), has_marks: false };
    let mut anchors = BTreeSet::new();
    let (mut links, mut sections) = (String::new(), String::new());
    for set in sets {
        let stem = set.name().replace(|c: char| !c.is_alphanumeric() && c != '_', "-");
        let mut candidates = std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}-{number}")));
        let anchor = candidates.find(|anchor| anchors.insert(anchor.clone())).unwrap_or_default();
        links += &format!("<a href=\"#{anchor}\">{}</a>\n", escaped(set.name()));
        sections += &page.section(set, &anchor);
    }
    let option = |tag: &&str| {
        let selected = if *tag == language { " selected" } else { "" };
        format!("<option value=\"{0}\"{selected}>{0}</option>", escaped(tag))
    };
    format!(
        include_str!("page.html"),
        title = escaped(&options.title),
        style = include_str!("page.css"),
        script = include_str!("page.js"),
        languages = join(page.languages.iter().map(option), ""),
        legend = if page.has_marks { LEGEND } else { "" },
        links = links,
        sections = sections,
    )
}

fn other_names<'a>(name: &str, name_in: impl Fn(Release) -> Option<&'a str>) -> impl Iterator<Item = String> {
    Release::ALL.iter().filter_map(move |&release| match name_in(release) {
        Some(there) => (there != name).then(|| format!("{} in {release}", code(there))),
        None => Some(format!("not in {release}")),
    })
}

impl<'a> Page<'a> {
    /// The text in the page's language, with all its translations for the script.
    fn text(&mut self, class: &str, texts: &'a Translations) -> String {
        if texts.is_empty() {
            return String::new();
        }
        self.languages.extend(texts.iter().map(|(tag, _)| tag));
        let (all, shown) = (escaped(serde_json::json!(texts)), escaped(texts.get(self.language).unwrap_or_default()));
        let marks = self.marks(texts);
        format!("<span class=\"{class}\"{marks} data-texts=\"{all}\">{shown}</span>")
    }

    /// The attributes by which the style sheet marks a label that is not the definition's own.
    fn marks(&mut self, texts: &Translations) -> String {
        let marked = |(tag, _)| Some((tag, mark(texts.origin(tag)?)?));
        let by_language: BTreeMap<_, _> = texts.iter().filter_map(marked).collect();
        if by_language.is_empty() {
            return String::new();
        }
        self.has_marks = true;
        let shown = texts.origin(self.language).and_then(mark).unwrap_or_default();
        format!(" data-mark=\"{shown}\" data-marks=\"{}\"", escaped(serde_json::json!(by_language)))
    }

    fn section(&mut self, set: &'a Definition, anchor: &str) -> String {
        let facts = [
            format!("Applies to {}", join(set.applies_to().iter().map(code), ", ")),
            set.release().map_or("All releases", Release::name).to_owned(),
            set.template().map(code).unwrap_or_default(),
            if set.is_deprecated() { "deprecated" } else { "" }.to_owned(),
            if set.has_rule() { "has a rule" } else { "" }.to_owned(),
        ];
        let facts = join(facts.into_iter().chain(other_names(set.name(), |release| set.name_in(release))), " · ");
        let (label, about) = (self.text("label", set.labels()), self.text("about", set.descriptions()));
        format!(
            "<section id=\"{anchor}\">\n<div class=\"head\"><h2>{} {label}</h2>\n{about}\n<p>{facts}</p></div>\n\
             <table>\n<thead><tr><th>Property</th><th>Type</th><th>Unit</th><th>Notes</th></tr></thead>\n\
             <tbody>\n{}</tbody>\n</table>\n</section>\n",
            escaped(set.name()),
            self.rows(set, ""),
        )
    }

    fn rows(&mut self, set: &'a Definition, prefix: &str) -> String {
        let mut rows = String::new();
        for property in set.properties() {
            let path = format!("{prefix}{}", property.name());
            let (label, about) = (self.text("label", property.labels()), self.text("about", property.descriptions()));
            let unit = join(property.measures().iter().filter_map(|it| it.si_unit()).map(escaped), " → ");
            let unit = property.unit().map_or(unit, escaped);
            let (name, holds, notes) = (code(&path), self.holds(property), notes(property));
            rows += &format!(
                "<tr><td>{name} {label} {about}</td> <td>{holds}</td> <td>{unit}</td> <td>{notes}</td></tr>\n"
            );
            rows.extend(property.parts().map(|parts| self.rows(parts, &format!("{path}."))));
        }
        rows
    }

    fn holds(&mut self, property: &'a PropertyDefinition) -> String {
        let kind = property.kind();
        if let Some(parts) = property.parts() {
            let texts = [self.text("label", parts.labels()), self.text("about", parts.descriptions())];
            return format!("{kind} {} {}", code(parts.name()), texts.concat());
        }
        let Some(enumeration) = property.enumeration() else {
            let types = property.measures().iter().map(code).chain(property.target().map(code));
            return format!("{kind} {}", join(types, " → "));
        };
        let item = |item: &'a Item| {
            let aliases = item.aliases().map(|alias| format!("also {}", code(alias)));
            let texts =
                [code(item.value()), self.text("label", item.labels()), self.text("about", item.descriptions())];
            format!("<li>{}</li>", join(texts.into_iter().chain(aliases), " "))
        };
        format!("{kind} {} <ul>{}</ul>", code(enumeration.name()), join(enumeration.items().iter().map(item), " "))
    }
}

fn notes(property: &PropertyDefinition) -> String {
    let flags = [
        (property.is_required(), "<strong>required</strong>"),
        (property.is_deprecated(), "deprecated"),
        (property.is_difference(), "a difference"),
        (property.enumeration().is_some() && !property.allows_several_items(), "one item"),
    ];
    let mut notes: Vec<_> = flags.into_iter().filter(|flag| flag.0).map(|flag| flag.1.to_owned()).collect();
    let si = property.unit().and(property.measures().last()).and_then(|measure| measure.si_unit());
    notes.extend(property.range().map(|range| join([escaped(range)].into_iter().chain(si.map(escaped)), " ")));
    notes.extend(property.pattern().map(|pattern| format!("matches {}", code(pattern))));
    if let allowed @ [_, ..] = property.allowed_values() {
        notes.push(format!("one of {}", join(allowed.iter().map(code), ", ")));
    }
    notes.extend(property.aliases().map(|alias| format!("also called {}", code(alias))));
    notes.extend(property.revit_parameter().map(|parameter| format!("from {} in Revit", code(parameter))));
    notes.extend(property.applies_to().iter().map(|on| format!("for {}", escaped(on))));
    notes.extend(property.columns().map(|(name, measure)| format!("column {} of {}", code(name), code(measure))));
    notes.extend(other_names(property.name(), |release| property.name_in(release)));
    for &release in Release::ALL.iter().filter(|release| property.name_in(**release).is_some()) {
        notes.extend(property.set_in(release).map(|set| format!("in {} in {release}", code(set))));
        let (kind, measures) = (property.kind_in(release), property.measures_in(release));
        if (kind, measures) != (property.kind(), property.measures()) {
            notes.push(format!("{kind} {} in {release}", join(measures.iter().map(code), " → ")));
        }
    }
    notes.join("; ")
}
