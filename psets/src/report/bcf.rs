//! A report as BCF 2.1, after buildingSMART's schemas and manual for that version.

use std::borrow::Cow;
use std::io::{self, Cursor, Write};

use foldhash::HashSet;
use psets_formats::is_forbidden_in_xml;
use psets_ifc::guid;
use serde::{Deserialize, Serialize};
use uuid::Uuid;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::part::{Group, Item, Part};
use super::viewpoint::{SNAPSHOT, viewpoints};
use super::{Report, Status, timestamp};
use crate::{Error, ErrorKind};

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
/// Elements that a topic's description lists.
const LISTED: usize = 10;
/// Some servers refuse a longer title.
const TITLE_LETTERS: usize = 128;

/// What every topic of a BCF file is given.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Topics {
    /// Who has raised them, usually as an e-mail address. By default it is `psets`.
    pub author: Option<String>,
    /// Who is to mend them.
    pub assignee: Option<String>,
    /// By when, as a date such as `2027-01-31`.
    pub due: Option<String>,
}

impl Topics {
    /// Noon in UTC, which is the same day nearly everywhere.
    pub(crate) fn due_time(&self) -> Result<Option<String>, Error> {
        let refusal = |text| {
            Error::new(ErrorKind::Query, format_args!("the due date {text:?} is no date; write it as 2027-01-31"))
        };
        let time = |text| {
            str::trim(text)
                .parse::<jiff::civil::Date>()
                .map(|date| format!("{date}T12:00:00Z"))
                .map_err(|_| refusal(text))
        };
        self.due.as_deref().map(time).transpose()
    }
}

struct Topic<'r> {
    /// The model's name; empty for the whole report.
    model: &'r str,
    part: Option<&'r Part>,
    /// What stays the same from one run to the next.
    identity: String,
    status: Status,
    title: String,
    lines: Vec<String>,
    group: Option<&'r Group>,
}

impl Report {
    /// Writes a BCF 2.1 file with a topic for each group of like items, and a viewpoint that selects its elements and
    /// looks at their placements.
    ///
    /// A topic gets the same GUID whenever it comes up for a model of that name, so a later report updates the topics of
    /// an earlier one. If it was held against that one, it also closes those that are fixed. `unix_seconds` is the time
    /// that the topics are dated.
    ///
    /// # Errors
    ///
    /// If the time or the [due date](Topics::due) is no date, or the output cannot be written.
    pub fn write_bcf(&self, unix_seconds: i64, mut out: impl Write) -> Result<(), Error> {
        let (time, due) = (timestamp(unix_seconds)?, self.topics.due_time()?);
        let (mut archive, mut taken) = (ZipWriter::new(Cursor::new(Vec::new())), HashSet::default());
        let mut add = |name: &str, xml: Option<&str>| {
            let method = if xml.is_some() { CompressionMethod::Deflated } else { CompressionMethod::Stored };
            archive.start_file(name, SimpleFileOptions::DEFAULT.compression_method(method))?;
            match xml {
                Some(xml) => write!(archive, "{DECLARATION}{xml}"),
                None => archive.write_all(SNAPSHOT),
            }
        };
        add(
            "bcf.version",
            Some("<Version VersionId=\"2.1\">\n  <DetailedVersion>2.1</DetailedVersion>\n</Version>\n"),
        )?;
        for (index, topic) in self.all_topics().iter().enumerate() {
            let name = [topic.project().unwrap_or_default(), topic.model, &topic.identity].join("\n");
            let mut guid = Uuid::new_v5(&Uuid::NAMESPACE_OID, name.as_bytes());
            // Two specifications may have one name.
            while !taken.insert(guid) {
                guid = Uuid::new_v5(&guid, b"again");
            }
            let mut references = String::new();
            let shown = topic.part.zip(topic.group.filter(|group| group.resolved.is_none()));
            for (number, (own, xml)) in
                shown.into_iter().flat_map(|(part, group)| viewpoints(guid, part, group)).enumerate()
            {
                let [view, snapshot] =
                    ["viewpoint", "snapshot"].map(|first| if number == 0 { first.to_owned() } else { own.to_string() });
                add(&format!("{guid}/{view}.bcfv"), Some(&xml))?;
                add(&format!("{guid}/{snapshot}.png"), None)?;
                references += &format!(
                    "  <Viewpoints Guid=\"{own}\">\n    <Viewpoint>{view}.bcfv</Viewpoint>\n    <Snapshot>{snapshot}.png</Snapshot>\n    <Index>{number}</Index>\n  </Viewpoints>\n"
                );
            }
            let Topics { author, assignee, .. } = &self.topics;
            let fields = [
                ("Title", Some(topic.short_title())),
                ("Index", Some(index.to_string())),
                ("CreationDate", Some(time.clone())),
                ("CreationAuthor", Some(author.clone().unwrap_or_else(|| "psets".to_owned()))),
                ("DueDate", due.clone()),
                ("AssignedTo", assignee.clone()),
                ("Description", Some(self.description(topic))),
            ];
            let field = |(tag, text): (_, Option<String>)| Some(format!("    <{tag}>{}</{tag}>\n", escaped(&text?)));
            let fields: String = fields.into_iter().filter_map(field).collect();
            add(&format!("{guid}/markup.bcf"), Some(&topic.markup(guid, &fields, &references)))?;
        }
        Ok(out.write_all(archive.finish().map_err(io::Error::from)?.get_ref())?)
    }

    fn all_topics(&self) -> Vec<Topic<'_>> {
        let words = self.words;
        let plain = |model, status: Status, title, lines| Topic {
            model,
            part: None,
            identity: status.name().to_owned(),
            status,
            title,
            lines,
            group: None,
        };
        let absent = self.models.iter().filter(|model| model.status <= Status::Missing).map(|model| {
            let title = format!("{}: {}", model.name, words.of("status", model.status.name()));
            plain(&*model.name, model.status, title, vec![self.absence(model).to_owned()])
        });
        let mut topics: Vec<_> = absent.collect();
        for (part, section) in self.sections() {
            let heading = &self.headings[section.heading];
            let faults = section.faults.iter().map(|fault| (fault, fault, None));
            // A topic stays open while any element has its failure.
            let mut identities = HashSet::default();
            let groups =
                section.groups.iter().filter(|group| identities.insert(&group.identity) || group.resolved.is_none());
            for (identity, title, group) in
                faults.chain(groups.map(|group| (&group.identity, &group.title, Some(group))))
            {
                let (resolved, own) = (group.and_then(|it| it.resolved), group.iter().flat_map(|it| &it.facts));
                let (status, first) =
                    (resolved.unwrap_or(section.status), resolved.map_or(section.status, |_| Status::Fail));
                let mut lines = vec![format!("{} ({}): {title}", heading.name, words.of("status", status.name()))];
                lines.extend(own.chain(&heading.facts).map(|(label, text)| format!("{label}: {text}")));
                lines.extend(heading.requirements.iter().map(|text| format!("{}: {text}", words.get("fact-requires"))));
                let (identity, title) =
                    ([first.name(), &heading.name, identity].join("\n"), format!("{}: {title}", heading.name));
                topics.push(Topic {
                    model: self.name_of(part),
                    part: Some(part),
                    identity,
                    status,
                    title,
                    lines,
                    group,
                });
            }
        }
        if !self.caveats.notes.is_empty() {
            let model = if let [only] = &self.models[..] { &*only.name } else { "" };
            topics.push(plain(model, Status::Idle, words.get("notes").to_owned(), self.caveats.notes.clone()));
        }
        topics
    }

    fn description(&self, topic: &Topic<'_>) -> String {
        let (words, mut lines) = (self.words, topic.lines.clone());
        lines.extend(self.caveats.selection.iter().map(|selection| format!("{}: {selection}", words.get("selection"))));
        let Some((part, group)) = topic.part.zip(topic.group) else { return lines.join("\n") };
        let items: Vec<_> = group.distinct().collect();
        let key = if items.len() == 1 { "elements-one" } else { "elements" };
        lines.push(format!("\n{}:", words.format(key, &[("count", &items.len())])));
        for item in items.iter().take(LISTED) {
            let (element, [.., since]) = (part.element(item), item.details);
            let cells = [element.entity, element.name, element.storey, element.guid, since];
            lines.push(cells.iter().filter_map(|id| part.cell(*id).as_str()).collect::<Vec<_>>().join(", "));
        }
        lines.extend((items.len() > LISTED).then(|| words.format("and-more", &[("count", &(items.len() - LISTED))])));
        lines.join("\n")
    }
}

impl Group {
    /// One item for each element.
    pub(super) fn distinct(&self) -> impl Iterator<Item = &Item> {
        let mut seen = HashSet::default();
        self.items.iter().filter(move |item| seen.insert(item.element))
    }
}

impl Topic<'_> {
    fn project(&self) -> Option<&str> {
        self.part?.project.as_deref()
    }

    fn short_title(&self) -> String {
        let mut title = self.title.replace(char::is_control, " ");
        if let Some((end, _)) = title.char_indices().nth(TITLE_LETTERS - 1) {
            title.replace_range(end.., "…");
        }
        title
    }

    fn markup(&self, guid: Uuid, fields: &str, viewpoints: &str) -> String {
        let project = self.project().filter(|guid| guid::is_valid(guid));
        let project = project.map(|guid| format!(" IfcProject=\"{guid}\"")).unwrap_or_default();
        let header = match escaped(self.model) {
            file if file.is_empty() => String::new(),
            file => format!(
                "  <Header>\n    <File{project} isExternal=\"true\">\n      <Filename>{file}</Filename>\n    </File>\n  </Header>\n"
            ),
        };
        let (sort, state) = match self.status {
            Status::Fixed | Status::Gone => ("Error", "Closed"),
            Status::Unreadable | Status::Missing | Status::Error | Status::Fail => ("Error", "Open"),
            Status::Warning => ("Warning", "Open"),
            _ => ("Info", "Open"),
        };
        format!(
            "<Markup>\n{header}  <Topic Guid=\"{guid}\" TopicType=\"{sort}\" TopicStatus=\"{state}\">\n{fields}  </Topic>\n{viewpoints}</Markup>\n"
        )
    }
}

/// The text for XML, with the letters that XML cannot hold spelt as `\u{1}`.
fn escaped(text: &str) -> Cow<'_, str> {
    let spell = |letter: char| {
        if is_forbidden_in_xml(letter) { letter.escape_unicode().to_string() } else { letter.to_string() }
    };
    quick_xml::escape::escape(text.chars().map(spell).collect::<String>())
}
