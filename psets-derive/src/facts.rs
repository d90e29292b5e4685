//! What sets, properties and items can all have: labels, descriptions, deprecation, and differences by release.

use syn::{Attribute, Expr, ExprLit, Lit, Meta, Path};

use crate::args::{self, Arg, RELEASES};
use crate::errors::Errors;

const KINDS: &[&str] = &["single", "enumerated", "bounded", "list", "table", "reference", "complex", "quantity"];

#[derive(Default)]
pub(crate) struct Facts {
    /// Language tags with their texts.
    pub(crate) labels: Vec<(String, String)>,
    pub(crate) descriptions: Vec<(String, String)>,
    pub(crate) deprecated: bool,
    /// The release's name in lower case, and what differs there.
    pub(crate) releases: Vec<(String, Difference)>,
}

pub(crate) enum Difference {
    Absent,
    Name(String),
    Set(String),
    Kind(String),
    Measures(Vec<Path>),
}

/// What the facts are about.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Subject {
    Set,
    Property,
    Item,
}

impl Facts {
    /// Takes an argument that the subject's own parser did not know. `own` lists those that it knows.
    pub(crate) fn accept(&mut self, arg: &Arg, subject: Subject, own: &[&str], errors: &mut Errors) {
        let versioned = subject != Subject::Item;
        match arg.key.as_str() {
            "label" => translations(arg, &mut self.labels, errors),
            "description" => translations(arg, &mut self.descriptions, errors),
            "deprecated" if versioned => self.deprecated = arg.flag(errors),
            "absent" if versioned => {
                for release in arg.words("release", RELEASES, errors) {
                    self.add(arg, release, Difference::Absent, errors);
                }
            }
            key if versioned && RELEASES.contains(&key) => {
                for difference in differences(arg, subject, errors) {
                    self.add(arg, key.to_owned(), difference, errors);
                }
            }
            _ => {
                let shared = [&["label", "description", "deprecated", "absent"], RELEASES].concat();
                arg.unknown("argument", &[own, if versioned { &shared } else { &shared[..2] }].concat(), errors);
            }
        }
    }

    fn add(&mut self, arg: &Arg, release: String, difference: Difference, errors: &mut Errors) {
        let is_absent = |difference: &Difference| matches!(difference, Difference::Absent);
        if self.releases.iter().any(|(known, other)| *known == release && is_absent(other) != is_absent(&difference)) {
            errors.at(arg.span, format!("`{release}(…)` contradicts `absent({release})`; keep one"));
        }
        self.releases.push((release, difference));
    }

    /// Takes the doc comment as the English description, unless there is one.
    pub(crate) fn describe(&mut self, attributes: &[Attribute]) {
        let mut text = String::new();
        for attribute in attributes {
            if let Meta::NameValue(doc) = &attribute.meta
                && let Expr::Lit(ExprLit { lit: Lit::Str(comment), .. }) = &doc.value
                && doc.path.is_ident("doc")
            {
                text.extend([comment.value().as_str(), "\n"]);
            }
        }
        let prose = prose(&text);
        if !prose.is_empty() && self.descriptions.iter().all(|(tag, _)| tag != "en") {
            self.descriptions.push(("en".to_owned(), prose));
        }
    }
}

/// A doc comment up to its first heading or code block, with each paragraph on one line.
fn prose(comment: &str) -> String {
    let ends =
        |line: &&str| line.starts_with("```") || line.starts_with('#') && line.trim_start_matches('#').starts_with(' ');
    let lines: Vec<_> = comment.lines().map(str::trim).take_while(|line| !ends(line)).collect();
    let paragraphs = lines.split(|line| line.is_empty()).filter(|lines| !lines.is_empty());
    paragraphs.map(|lines| lines.join(" ")).collect::<Vec<_>>().join("\n\n").replace('\0', "\u{fffd}")
}

fn translations(arg: &Arg, texts: &mut Vec<(String, String)>, errors: &mut Errors) {
    let is_subtag = |part: &str| (1..=8).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_alphanumeric());
    for entry in arg.list("de = \"…\"", errors) {
        let tag = entry.key.trim_start_matches("r#").replace('_', "-");
        if !tag.split('-').all(is_subtag) || !matches!(tag.find('-').unwrap_or(tag.len()), 2 | 3) {
            errors.at(
                entry.span,
                format!("`{}` is not a language tag; write one such as `de` or `\"de-CH\"`", entry.key),
            );
        } else if texts.iter().any(|(known, _)| *known == tag) {
            errors.at(entry.span, format!("`{}` is given twice; keep one", entry.key));
        } else if let Some(text) = entry.text(errors) {
            texts.push((tag, text.value));
        }
    }
}

fn differences(arg: &Arg, subject: Subject, errors: &mut Errors) -> Vec<Difference> {
    let known: &[&str] = if subject == Subject::Set { &["name"] } else { &["name", "set", "kind", "measures"] };
    let mut found = Vec::new();
    for part in arg.list("name = \"…\"", errors) {
        found.extend(match part.key.as_str() {
            key if !known.contains(&key) => {
                part.unknown("argument", known, errors);
                None
            }
            "name" => part.text(errors).map(|text| Difference::Name(text.value)),
            "set" => part.text(errors).map(|text| Difference::Set(text.value)),
            "kind" => part.choice(KINDS, errors).map(Difference::Kind),
            _ => Some(Difference::Measures(measures(&part, errors))),
        });
    }
    found
}

fn measures(arg: &Arg, errors: &mut Errors) -> Vec<Path> {
    let mut paths = Vec::new();
    for part in args::split(arg.tokens("Length", errors)) {
        match syn::parse2(part.iter().cloned().collect()) {
            Ok(path) => paths.push(path),
            Err(_) => errors.at(part[0].span(), "write a measure, such as `Length`"),
        }
    }
    paths
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_description_is_the_prose_before_the_first_heading() {
        assert_eq!(super::prose(" One\n two.\n\n\n #3 is fine.\n\n # Example\n more\n"), "One two.\n\n#3 is fine.");
    }
}
