//! The pass over a file's whole text: its header, its comments and every string.

use std::ops::Range;

use foldhash::{HashMap, HashSet};
use psets_core::entity::{self as ifc, Entity};
use psets_core::text::{equal_ignoring_case, fold, fold_letters};

use super::Anonymised;
use super::records::Blanked;
use crate::edit::encode::unwritable;
use crate::edit::syntax::string;
use crate::record::Record;
use crate::schema::Role;
use crate::step::{self, header, text};
use crate::{Error, Model};

pub(super) const E_MAIL: &str = "e-mail addresses";

/// What stands where a name stood.
const REMOVED: &str = "anonymous";

/// What programs write for a name that nobody gave, in letters alone.
const NO_NAMES: &[&str] = &["default", "none", "notdefined", "notset", "undefined", "unknown", "unset", REMOVED];

struct Scrubber<'a> {
    model: &'a Model,
    bodies: HashMap<u64, Option<Vec<u8>>>,
    /// Names of one word. As they may be ordinary words too, they count only where they are a whole value.
    words: HashSet<String>,
    /// Names of several words, by their first.
    phrases: HashMap<String, Vec<String>>,
    /// The number that stands for each e-mail address, so that what differed goes on differing.
    mails: HashMap<String, usize>,
    report: &'a mut Anonymised,
    out: Vec<u8>,
}

pub(super) fn scrub(model: &Model, file: &[u8], blanked: Blanked, report: &mut Anonymised) -> Result<Vec<u8>, Error> {
    let start = header::after_magic(file).and_then(|at| header::read(file, at).ok()).ok_or_else(garbled)?.end;
    let (words, phrases, mails) = Default::default();
    let mut scrubber = Scrubber { model, bodies: blanked.bodies, words, phrases, mails, report, out: Vec::new() };
    blanked.names.iter().for_each(|name| scrubber.learn(name));
    scrubber.header(&file[..start]);
    scrubber.statements(file, start, None)?;
    Ok(scrubber.out)
}

fn garbled() -> Error {
    unwritable("the file's strings cannot be told from its records, so it cannot be anonymised")
}

fn first_word(text: &str) -> &str {
    text.split(|letter: char| !letter.is_alphanumeric()).next().unwrap_or_default()
}

impl<'a> Scrubber<'a> {
    fn learn(&mut self, name: &str) {
        let (name, letters) = (name.trim(), fold_letters(name));
        // A short number, such as a postal code, is also a room's.
        let shortest = if letters.chars().all(|it| it.is_ascii_digit()) { 7 } else { 3 };
        if letters.chars().count() < shortest || NO_NAMES.contains(&&*letters) {
            return;
        }
        self.words.insert(fold(name));
        if name.contains(' ') && !first_word(name).is_empty() {
            let phrases = self.phrases.entry(fold(first_word(name))).or_default();
            phrases.extend((!phrases.iter().any(|known| known == name)).then(|| name.to_owned()));
        }
    }

    /// Writes a header that has only the view definition, the time and the schema. Exporters leave quotes in theirs
    /// undoubled, so it is searched and not parsed.
    fn header(&mut self, old: &[u8]) {
        let (is_marked, old) = (old.starts_with("\u{FEFF}".as_bytes()), String::from_utf8_lossy(old));
        let line_break = if old.contains("\r\n") { "\r\n" } else { "\n" };
        let old = old.replace(['\r', '\n'], "");
        let view = old.find("ViewDefinition").and_then(|at| old[at..].split_inclusive(']').next());
        let view = view.filter(|view| view.ends_with(']') && !view.contains('\'')).unwrap_or_default();
        let names =
            old.split_once("FILE_NAME").map_or("", |(_, rest)| rest.split("FILE_SCHEMA").next().unwrap_or(rest));
        let names: Vec<_> = names.split('\'').skip(1).step_by(2).collect();
        let is_time = |it: &&str| it.len() >= 19 && it.bytes().all(|byte| b"0123456789-:T+.Z".contains(&byte));
        let time = names.iter().copied().find(is_time).unwrap_or_default();
        names
            .iter()
            .filter(|name| **name != time)
            .for_each(|name| self.report.note("texts of the header", &text::decode(name.as_bytes())));
        let lines = [
            format!("{}ISO-10303-21;", if is_marked { "\u{FEFF}" } else { "" }),
            "HEADER;".to_owned(),
            format!("FILE_DESCRIPTION(('{view}'),'2;1');"),
            format!("FILE_NAME('','{time}',(''),(''),'','','');"),
            format!("FILE_SCHEMA(({}));", crate::step_string(self.model.schema())),
            "ENDSEC;".to_owned(),
        ];
        self.out.extend(lines.join(line_break).bytes());
    }

    /// Copies `text` from `at` on. It starts within `record`, or between two statements.
    fn statements(&mut self, text: &[u8], mut at: usize, mut record: Option<Record<'a>>) -> Result<(), Error> {
        let (mut is_between, mut strings) = (record.is_none(), 0);
        while let Some(&byte) = text.get(at) {
            let start = at;
            at += 1;
            match byte {
                b'\'' => {
                    at = step::string_end(text, start).map_err(|_| garbled())?;
                    let new = self.scrubbed(&text[start + 1..at - 1], record, strings);
                    self.out.extend_from_slice(new.map(|new| string(&new)).as_deref().unwrap_or(&text[start..at]));
                    strings += 1;
                }
                b'/' if text.get(at) == Some(&b'*') => {
                    at += 3 + memchr::memmem::find(&text[at + 1..], b"*/").ok_or_else(garbled)?;
                    self.report.note("comments", &step::excerpt(&text[start..at], 60));
                }
                b'#' if is_between => {
                    let id = step::id(text, start).map_err(|_| garbled())?.0;
                    (record, strings) = (self.model.records.get(id), 0);
                    let Some(body) = self.bodies.remove(&id) else {
                        self.out.push(byte);
                        is_between = false;
                        continue;
                    };
                    let head = step::head(text, start).map_err(|_| garbled())?;
                    at = step::record_end(text, head.body).map_err(|_| garbled())?;
                    match body {
                        Some(body) => {
                            self.statements(&[format!("#{id}=").as_bytes(), &body, b";"].concat(), 0, None)?
                        }
                        None => at += text[at..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count(),
                    }
                }
                // What follows the end is no part of the model, and may be anything.
                b'E' if is_between && text[start..].starts_with(b"END-ISO-10303-21") => {
                    self.out.extend_from_slice(b"END-ISO-10303-21;\n");
                    break;
                }
                _ => {
                    self.out.push(byte);
                    is_between = byte == b';' || is_between && byte.is_ascii_whitespace();
                }
            }
        }
        Ok(())
    }

    /// The text of a record's string of this number, if it has to change.
    fn scrubbed(&mut self, raw: &[u8], record: Option<Record<'_>>, number: usize) -> Option<String> {
        let old = text::decode(raw);
        let mut new = old.to_string();
        if let Some(folders) = folders_of_path(&new) {
            self.report.note("folders", &new[folders.clone()]);
            new.replace_range(folders, "");
        }
        while let Some(found) = e_mail_address(&new) {
            self.report.note(E_MAIL, &new[found.clone()]);
            let next = self.mails.len() + 1;
            let number = *self.mails.entry(new[found.clone()].to_lowercase()).or_insert(next);
            new.replace_range(found, &format!("mail{number}"));
        }
        let role = record.map(|record| record.class().role);
        let is_rooted = record.is_some_and(|record| record.class().global_id.is_some());
        // The names of sets and properties say what a value is, and a GlobalId says nothing.
        let is_label = match role {
            Some(Role::Set { .. }) => number <= usize::from(is_rooted),
            Some(Role::Property(_)) => number == 0,
            _ => is_rooted && number == 0 || record.is_some_and(|it| it.is_a(ifc::IfcApplication::TYPE)),
        };
        let is_of_project = |it: Record<'_>| {
            [ifc::IfcProject::TYPE, ifc::IfcSite::TYPE, ifc::IfcBuilding::TYPE].map(|entity| it.is_a(entity))
        };
        let is_value =
            || matches!(role, Some(Role::Property(_))) || record.is_some_and(|it| is_of_project(it).contains(&true));
        if !is_label && is_value() && self.words.contains(&fold(new.trim())) {
            self.report.note("names in other texts", &new);
            REMOVED.clone_into(&mut new);
        }
        while let Some(found) = self.phrase_in(&new).filter(|_| !is_label) {
            self.report.note("names in other texts", &new[found.clone()]);
            new.replace_range(found, REMOVED);
        }
        (new != old).then_some(new)
    }

    fn phrase_in(&self, text: &str) -> Option<Range<usize>> {
        let is_letter = |letter: Option<char>| letter.is_some_and(char::is_alphanumeric);
        let mut starts = text.char_indices().map(|(at, _)| at).filter(|at| !is_letter(text[..*at].chars().next_back()));
        starts.find_map(|at| {
            let is_there = |it: &&String| {
                let split = text[at..].split_at_checked(it.len());
                split.is_some_and(|(start, rest)| equal_ignoring_case(start, it) && !is_letter(rest.chars().next()))
            };
            let longest =
                self.phrases.get(&fold(first_word(&text[at..])))?.iter().filter(is_there).map(String::len).max()?;
            Some(at..at + longest)
        })
    }
}

/// From the start of the first path on somebody's computer or network to the end of the last folder.
fn folders_of_path(text: &str) -> Option<Range<usize>> {
    let is_path = |rest: &str| {
        let has_drive = matches!(rest.as_bytes(), [letter, b':', b'\\' | b'/', ..] if letter.is_ascii_alphabetic());
        has_drive || ["\\\\", "file:", "/Users/", "/home/", "/Volumes/"].iter().any(|it| rest.starts_with(it))
    };
    let starts_word = |at: usize| !text[..at].ends_with(|it: char| it.is_alphanumeric() || it == '\\');
    let start = text.char_indices().map(|(at, _)| at).find(|at| starts_word(*at) && is_path(&text[*at..]))?;
    text[start..].rfind(['\\', '/']).map(|end| start..start + end + 1)
}

fn e_mail_address(text: &str) -> Option<Range<usize>> {
    text.match_indices('@').find_map(|(at, _)| {
        let start = text[..at].trim_end_matches(|it: char| it.is_alphanumeric() || "._%+-".contains(it)).len();
        let rest = text[at + 1..].trim_start_matches(|it: char| it.is_alphanumeric() || "._-".contains(it));
        let domain = text[at + 1..text.len() - rest.len()].trim_end_matches(['.', '-']);
        // `16@1.5` and `T12@150.Top` are spacings, and `163.com` is a host.
        let is_domain = domain.rsplit_once('.').is_some_and(|(host, top)| {
            let is_named = host.contains(char::is_alphabetic) || ["com", "net"].contains(&&*top.to_lowercase());
            is_named && top.chars().take_while(|it| it.is_alphabetic()).count() > 1
        });
        (start < at && is_domain).then(|| start..at + 1 + domain.len())
    })
}
