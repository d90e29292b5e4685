//! A report as BCF 2.1, after buildingSMART's schemas and manual for that version.

use std::borrow::Cow;
use std::io::{self, Cursor, Write};

use foldhash::HashSet;
use psets_formats::is_forbidden_in_xml;
use psets_ifc::guid;
use uuid::Uuid;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{ElementCells, Group, Part, Report, Section, Status, timestamp};
use crate::Error;
use crate::text::counted;

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
/// The manual warns that viewers are slow with more, so a larger group gets several viewpoints.
const SELECTED: usize = 1000;
/// Elements that a topic's description lists.
const LISTED: usize = 10;
/// Some servers refuse a longer title.
const TITLE_LETTERS: usize = 128;

struct Topic<'r> {
    guid: Uuid,
    part: &'r Part,
    section: &'r Section,
    title: &'r str,
    /// `None` for a fault of the section itself.
    group: Option<&'r Group>,
}

impl Report {
    /// Writes a BCF 2.1 file with a topic for each group of like items, and a viewpoint that selects its elements.
    ///
    /// A topic gets the same GUID whenever it comes up for a model of that name, so a later report updates the topics of
    /// an earlier one. `unix_seconds` is the time that the topics are dated.
    ///
    /// # Errors
    ///
    /// If the time is no date, or the output cannot be written.
    pub fn write_bcf(&self, unix_seconds: i64, mut out: impl Write) -> Result<(), Error> {
        let time = timestamp(unix_seconds)?;
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        let mut add = |name: &str, xml: &str| {
            archive.start_file(name, SimpleFileOptions::DEFAULT)?;
            write!(archive, "{DECLARATION}{xml}")
        };
        add("bcf.version", "<Version VersionId=\"2.1\">\n  <DetailedVersion>2.1</DetailedVersion>\n</Version>\n")?;
        for (index, topic) in self.topics().iter().enumerate() {
            let elements = topic.elements();
            let mut references = String::new();
            for (number, selected) in elements.chunks(SELECTED).enumerate() {
                let guid = Uuid::new_v5(&topic.guid, &(number as u64).to_be_bytes());
                let file = if number == 0 { "viewpoint.bcfv".to_owned() } else { format!("{guid}.bcfv") };
                add(&format!("{}/{file}", topic.guid), &viewpoint(guid, topic.part, selected))?;
                references += &format!(
                    "  <Viewpoints Guid=\"{guid}\">\n    <Viewpoint>{file}</Viewpoint>\n    <Index>{number}</Index>\n  </Viewpoints>\n"
                );
            }
            add(&format!("{}/markup.bcf", topic.guid), &topic.markup(index, &time, &elements, &references))?;
        }
        Ok(out.write_all(archive.finish().map_err(io::Error::from)?.get_ref())?)
    }

    fn topics(&self) -> Vec<Topic<'_>> {
        let (mut topics, mut taken) = (Vec::new(), HashSet::default());
        for (part, section) in self.sections() {
            let faults = section.faults.iter().map(|fault| (fault, fault, None));
            let groups = section.groups.iter().map(|group| (&group.identity, &group.title, Some(group)));
            for (identity, title, group) in faults.chain(groups) {
                let project = part.project.as_deref().unwrap_or_default();
                let name = [project, &part.name, section.status.into(), &section.name, identity].join("\n");
                let mut guid = Uuid::new_v5(&Uuid::NAMESPACE_OID, name.as_bytes());
                // Two specifications may have one name.
                while !taken.insert(guid) {
                    guid = Uuid::new_v5(&guid, b"again");
                }
                topics.push(Topic { guid, part, section, title, group });
            }
        }
        topics
    }
}

impl Topic<'_> {
    fn elements(&self) -> Vec<ElementCells> {
        let mut seen = HashSet::default();
        let items = self.group.iter().flat_map(|group| &group.items).filter(|item| seen.insert(item.element));
        items.map(|item| self.part.element(item)).collect()
    }

    fn markup(&self, index: usize, time: &str, elements: &[ElementCells], viewpoints: &str) -> String {
        let project = self.part.project.as_deref().filter(|guid| guid::is_valid(guid));
        let project = project.map(|guid| format!(" IfcProject=\"{guid}\"")).unwrap_or_default();
        let sort = match self.section.status {
            Status::Error | Status::Fail => "Error",
            Status::Warning => "Warning",
            _ => "Info",
        };
        let mut title = format!("{}: {}", self.section.name, self.title).replace(char::is_control, " ");
        if let Some((end, _)) = title.char_indices().nth(TITLE_LETTERS - 1) {
            title.replace_range(end.., "…");
        }
        let (guid, description) = (self.guid, self.description(elements));
        let [file, title, description] = [&self.part.name, &title, &description].map(|text| escaped(text));
        format!(
            "<Markup>
  <Header>
    <File{project} isExternal=\"true\">
      <Filename>{file}</Filename>
    </File>
  </Header>
  <Topic Guid=\"{guid}\" TopicType=\"{sort}\" TopicStatus=\"Open\">
    <Title>{title}</Title>
    <Index>{index}</Index>
    <CreationDate>{time}</CreationDate>
    <CreationAuthor>psets</CreationAuthor>
    <Description>{description}</Description>
  </Topic>
{viewpoints}</Markup>
"
        )
    }

    fn description(&self, elements: &[ElementCells]) -> String {
        let mut lines = vec![format!("{} ({}): {}", self.section.name, <&str>::from(self.section.status), self.title)];
        let facts = self.group.iter().flat_map(|group| &group.facts).chain(&self.section.facts);
        lines.extend(facts.map(|(label, text)| format!("{label}: {text}")));
        lines.extend(self.group.map(|_| format!("\n{}:", counted(elements.len(), "element"))));
        for element in elements.iter().take(LISTED) {
            let cells = [element.entity, element.name, element.storey, element.guid];
            lines.push(cells.iter().filter_map(|id| self.part.cell(*id).as_str()).collect::<Vec<_>>().join(", "));
        }
        lines.extend((elements.len() > LISTED).then(|| format!("and {} more", elements.len() - LISTED)));
        lines.join("\n")
    }
}

fn viewpoint(guid: Uuid, part: &Part, elements: &[ElementCells]) -> String {
    // What has no GlobalId, such as a material, can only be named by its record.
    let component = |element: &ElementCells| match part.cell(element.guid).as_str().filter(|it| guid::is_valid(it)) {
        Some(guid) => format!("      <Component IfcGuid=\"{guid}\"/>\n"),
        None => format!("      <Component><AuthoringToolId>#{}</AuthoringToolId></Component>\n", part.cell(element.id)),
    };
    let components: String = elements.iter().map(component).collect();
    // Viewers hide these unless they are asked for.
    let has =
        |entity: &str| elements.iter().any(|it| part.cell(it.entity).as_str().is_some_and(|it| it.starts_with(entity)));
    let (spaces, openings) = (has("IfcSpace"), has("IfcOpening"));
    format!(
        "<VisualizationInfo Guid=\"{guid}\">
  <Components>
    <ViewSetupHints SpacesVisible=\"{spaces}\" SpaceBoundariesVisible=\"false\" OpeningsVisible=\"{openings}\"/>
    <Selection>
{components}    </Selection>
    <Visibility DefaultVisibility=\"true\"/>
  </Components>
</VisualizationInfo>
"
    )
}

/// The text for XML, with the letters that XML cannot hold spelt as `\u{1}`.
fn escaped(text: &str) -> Cow<'_, str> {
    let spell = |letter: char| {
        if is_forbidden_in_xml(letter) { letter.escape_unicode().to_string() } else { letter.to_string() }
    };
    quick_xml::escape::escape(text.chars().map(spell).collect::<String>())
}
