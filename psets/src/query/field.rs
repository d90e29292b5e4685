//! The syntax that names a thing of an element.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::LazyLock;

use psets_core::entity::EntityType;
use psets_core::{Definition, PropertyDefinition, Release};
use psets_ifc::schema;

use crate::text::syntax;
use crate::{Error, ErrorKind};

/// Names a property, an attribute or a relation of an element.
///
/// | field | is |
/// |---|---|
/// | `Set.Property`, `Property` | a property, inherited ones included; `*` in a name stands for any text |
/// | `.Name`, `.Tag`, `.OverallWidth`, … | any attribute with a simple value |
/// | `.Id`, `.GlobalId`, `.Entity`, `.PredefinedType`, `.File` | what they say |
/// | `Set.Property.Part` | a part of a complex property or quantity |
/// | `.Type`, `.Whole`, `.Host` | the name of that element |
/// | `.Container`, `.Space`, `.Storey`, `.Building`, `.Facility`, `.Site` | the name of that place, or of several |
/// | `.Adjacent`, `.Connected` | the names of the spaces that it bounds; of the elements that its ports lead to |
/// | `.Storey.Elevation`, `.Type.Set.Property` | a field of that element |
/// | `.Material`, `.Layers` | the names of its materials; its layers with their thicknesses |
/// | `.Classification`, `.Classification[System]` | its codes, in all systems or in one |
/// | `.Classification[System].Name` | the names of those codes |
/// | `.Document`, `.Document.Identification`, `.Document.Location` | those of its documents |
/// | `.List.Title` | in a table, that column of a [list](crate::table::Layout) that was joined to it |
/// | `.Group`, `.System`, `.Zone` | the names of the groups that it is assigned to |
///
/// A name in double quotes is taken letter for letter, so it may hold a dot or a `*`. A field displays as it was typed.
/// Two fields are equal if they name the same thing in the same spelling, so `.name` equals `.Name`.
///
/// ```
/// use psets::query::Field;
///
/// assert_eq!("Qto_*.NetVolume".parse::<Field>()?.to_string(), "Qto_*.NetVolume");
/// assert!(".Storry".parse::<Field>().unwrap_err().to_string().contains("did you mean .Storey?"));
/// # Ok::<(), psets::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Field {
    text: String,
    links: Vec<Link>,
    target: Target,
    /// Whether the target's names have a `*` that stands for itself.
    is_literal: bool,
    /// The definitions of a typed key, by which its value is found and conformed.
    pub(super) key: Option<(&'static Definition, &'static PropertyDefinition)>,
}

/// A step from an element to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Link {
    Type,
    Container,
    Space,
    Storey,
    Building,
    Facility,
    Site,
    Whole,
    Host,
    Adjacent,
    Connected,
    Material,
}

/// What is read of the element that a field's links lead to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Target {
    /// Without a set, the property may be in any.
    Property {
        set: Option<String>,
        property: String,
    },
    /// In the schema's spelling.
    Attribute(&'static str),
    Id,
    GlobalId,
    Entity,
    PredefinedType,
    File,
    Material,
    Layers,
    /// The codes in one system, or in all.
    Classification(Option<String>),
    /// The names of those codes.
    ClassificationName(Option<String>),
    Document(DocumentPart),
    Group,
    System,
    Zone,
    /// The column of this title in a table's joined list.
    List(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DocumentPart {
    Name,
    Identification,
    Location,
}

const LINKS: [(&str, Link); 12] = [
    ("Type", Link::Type),
    ("Container", Link::Container),
    ("Space", Link::Space),
    ("Storey", Link::Storey),
    ("Building", Link::Building),
    ("Facility", Link::Facility),
    ("Site", Link::Site),
    ("Adjacent", Link::Adjacent),
    ("Connected", Link::Connected),
    ("Whole", Link::Whole),
    ("Host", Link::Host),
    ("Material", Link::Material),
];

static TARGETS: [(&str, Target); 12] = [
    ("Id", Target::Id),
    ("GlobalId", Target::GlobalId),
    ("Entity", Target::Entity),
    ("PredefinedType", Target::PredefinedType),
    ("File", Target::File),
    ("Material", Target::Material),
    ("Layers", Target::Layers),
    ("Classification", Target::Classification(None)),
    ("Document", Target::Document(DocumentPart::Name)),
    ("Group", Target::Group),
    ("System", Target::System),
    ("Zone", Target::Zone),
];

const DOCUMENT_PARTS: [(&str, DocumentPart); 3] = [
    ("Name", DocumentPart::Name),
    ("Identification", DocumentPart::Identification),
    ("Location", DocumentPart::Location),
];

/// Words that people try for a field and that are too far from its name to be found as misspellings.
const SYNONYMS: [(&str, &str); 5] =
    [("Guid", "GlobalId"), ("Level", "Storey"), ("Floor", "Storey"), ("Room", "Space"), ("Class", "Entity")];

/// The name of every attribute with a simple value, in any entity of any release.
static ATTRIBUTES: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let of_release = |release| EntityType::all().flat_map(move |entity| schema::attributes(entity, release));
    let all = Release::ALL.iter().copied().flat_map(of_release);
    let mut names: Vec<_> = all.filter(|it| it.is_simple()).map(|it| it.name()).collect();
    names.sort_unstable();
    names.dedup();
    names
});

impl Field {
    /// The property that has these names, in which a `*` stands for itself.
    pub fn property(set: &str, property: &str) -> Self {
        let is_literal = set.contains('*') || property.contains('*');
        let text = match is_literal {
            true => format!("{}.{}", syntax::quote(set, &[""]), syntax::quote(property, &[""])),
            false => syntax::path(set, property),
        };
        let target = Target::Property { set: Some(set.to_owned()), property: property.to_owned() };
        Self { text, links: Vec::new(), target, is_literal, key: None }
    }

    /// The codes in the classification system of this name.
    #[cfg(all(feature = "ids", feature = "sheets"))]
    pub(crate) fn classification(system: &str) -> Self {
        let text = format!(".Classification[{}]", syntax::quote(system, &["[", "]", "*"]));
        let target = Target::Classification(Some(system.to_owned()));
        Self { text, links: Vec::new(), target, is_literal: system.contains('*'), key: None }
    }

    /// The field that the text starts with, and what follows it. A name without quotes stops at one of `ends`.
    pub(crate) fn parse_start<'t>(text: &'t str, ends: &[char]) -> Result<(Self, &'t str), Error> {
        let text = text.trim_start();
        let mut parser = Parser { rest: text, ends, links: Vec::new(), is_literal: false };
        let target = parser.target().map_err(|cause| Error::new(ErrorKind::Query, cause))?;
        let Parser { rest, links, is_literal, .. } = parser;
        let text = text[..text.len() - rest.len()].trim_end().to_owned();
        Ok((Self { text, links, target, is_literal, key: None }, rest.trim_start()))
    }

    /// The field as it was typed.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub(crate) fn links(&self) -> &[Link] {
        &self.links
    }

    pub(crate) fn target(&self) -> &Target {
        &self.target
    }

    /// Whether a `*` in the target's names stands for itself.
    pub(crate) fn is_literal(&self) -> bool {
        self.is_literal
    }

    /// Whether it is the element's materials, or something of theirs.
    pub(crate) fn is_of_material(&self) -> bool {
        self.links.first().map_or(self.target == Target::Material, |link| *link == Link::Material)
    }

    /// Whether it is a value of another element, such as the storey, which many may have in common.
    pub(crate) fn is_of_other_element(&self) -> bool {
        self.links.iter().any(|link| !matches!(link, Link::Type | Link::Material))
    }

    /// Whether it is a property of the element itself, and so does not start with a dot.
    pub(crate) fn is_property(&self) -> bool {
        self.links.is_empty() && matches!(self.target, Target::Property { .. })
    }
}

/// The word that follows a dot in a field, in its proper spelling. An exact one wins: `.ID` is an attribute in IFC2X3.
pub(super) fn dotted_word(word: &str) -> Option<&'static str> {
    let exact = dotted_words().find(|known| *known == word);
    exact.or_else(|| dotted_words().find(|known| known.eq_ignore_ascii_case(word)))
}

fn dotted_words() -> impl Iterator<Item = &'static str> {
    // Listing the attributes takes a moment, so that is left until the other words have been tried.
    let attributes = std::iter::once(()).flat_map(|()| ATTRIBUTES.iter().copied());
    LINKS.iter().map(|it| it.0).chain(TARGETS.iter().map(|it| it.0)).chain(["Name"]).chain(attributes)
}

fn named<T: Clone>(table: &[(&str, T)], word: &str) -> Option<T> {
    table.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|(_, item)| item.clone())
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(text.len()))
}

/// Whether the two are a field such as `Classification.Name`, and so no set and property.
fn has_part(word: &str, after: &str) -> bool {
    let part = after.strip_prefix('.').and_then(|after| named(&DOCUMENT_PARTS, first_word(after).0));
    part.is_some() && word.eq_ignore_ascii_case("Document")
        || part == Some(DocumentPart::Name) && word.eq_ignore_ascii_case("Classification")
}

struct Parser<'t, 'e> {
    rest: &'t str,
    ends: &'e [char],
    links: Vec<Link>,
    is_literal: bool,
}

impl Parser<'_, '_> {
    fn target(&mut self) -> Result<Target, String> {
        while let Some(dotted) = self.rest.strip_prefix('.') {
            let (word, after) = first_word(dotted);
            if let Some(title) = after.strip_prefix('.').filter(|_| word.eq_ignore_ascii_case("List"))
                && self.links.is_empty()
            {
                self.rest = title;
                return self.name(self.ends).map(Target::List).ok_or("a column's title must follow .List.".into());
            }
            let link = named(&LINKS, word);
            if let Some(link) = link.filter(|_| after.starts_with('.')) {
                self.links.push(link);
                self.rest = after;
                continue;
            }
            // In `.Type.Description.Text`, the middle word is the name of a set.
            let starts_property = !self.links.is_empty() && after.starts_with(['.', '*']) && !has_part(word, after);
            match dotted_word(word).filter(|_| !starts_property) {
                Some(word) => {
                    self.rest = after;
                    return self.known_target(word, link);
                }
                None if self.links.is_empty() => return Err(unknown(word, dotted)),
                None => {
                    self.rest = dotted;
                    break;
                }
            }
        }
        self.property()
    }

    fn known_target(&mut self, word: &'static str, link: Option<Link>) -> Result<Target, String> {
        let target = TARGETS.iter().find(|(name, _)| *name == word).map(|(_, target)| target.clone());
        let target = match (target, link) {
            (Some(Target::Classification(_)), _) => match (self.system()?, self.part(&[("Name", ())])) {
                (system, Some(())) => Target::ClassificationName(system),
                (system, None) => Target::Classification(system),
            },
            (Some(Target::Document(name)), _) => Target::Document(self.part(&DOCUMENT_PARTS).unwrap_or(name)),
            (Some(target), _) => target,
            (None, Some(link)) => {
                self.links.push(link);
                Target::Attribute("Name")
            }
            (None, None) => Target::Attribute(word),
        };
        match target {
            _ if !self.rest.starts_with('.') => Ok(target),
            Target::Classification(_) => Err("only .Name can follow .Classification".into()),
            Target::Document(_) => Err("only .Name, .Identification or .Location can follow .Document".into()),
            _ => Err(format!("no field can follow .{word}, as one can follow .Type, .Storey or .Material")),
        }
    }

    /// Takes one of these words, if it follows after a dot.
    fn part<T: Clone>(&mut self, parts: &[(&str, T)]) -> Option<T> {
        let (word, after) = first_word(self.rest.strip_prefix('.')?);
        named(parts, word).inspect(|_| self.rest = after)
    }

    /// The name of a classification system in brackets, if there is one.
    fn system(&mut self) -> Result<Option<String>, String> {
        let Some(inside) = self.rest.trim_start().strip_prefix('[') else { return Ok(None) };
        self.rest = inside;
        let system = self.name(&[']']);
        match (system, self.rest.trim_start().strip_prefix(']')) {
            (Some(system), Some(rest)) => {
                self.rest = rest;
                Ok(Some(system))
            }
            _ => Err("write the system's name in brackets, as in .Classification[Uniclass]".to_owned()),
        }
    }

    fn property(&mut self) -> Result<Target, String> {
        let ends = self.ends;
        let first = self.name(&[ends, &['.']].concat());
        let (set, property) = match self.rest.trim_start().strip_prefix('.').filter(|_| first.is_some()) {
            Some(rest) => {
                self.rest = rest;
                (first, self.name(ends))
            }
            None => (None, first),
        };
        let property = property.ok_or("the field has no name; write SET.PROPERTY, PROPERTY, or one such as .Name")?;
        Ok(Target::Property { set, property })
    }

    /// Only a name in quotes can be empty.
    fn name(&mut self, ends: &[char]) -> Option<String> {
        let start = self.rest.trim_start();
        let is_quoted = syntax::quoted(start).is_some();
        let (name, rest) = syntax::name(start, ends);
        self.rest = rest;
        self.is_literal |= is_quoted && name.contains('*');
        if is_quoted { Some(name) } else { Some(name.trim().to_owned()).filter(|name| !name.is_empty()) }
    }
}

/// The field with a dot that a misspelt word most likely stands for, without its dot.
pub(super) fn nearest_dotted_word(word: &str) -> Option<&'static str> {
    synonym(word).or_else(|| psets_core::suggest(word, dotted_words()))
}

pub(super) fn synonym(word: &str) -> Option<&'static str> {
    named(&SYNONYMS, word)
}

fn unknown(word: &str, dotted: &str) -> String {
    let advice = match nearest_dotted_word(word) {
        Some(near) => format!("did you mean .{near}?"),
        None => "a property is written without the first dot, and other fields are .Name, .Type, .Storey, .Material \
                 and the like"
            .to_owned(),
    };
    format!("there is no field .{}; {advice}", if word.is_empty() { dotted } else { word })
}

/// # Errors
///
/// If a word after the first dot is unknown, with a suggestion, or a name is missing. Whether a property exists is
/// known only once a model is read.
impl FromStr for Field {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match Self::parse_start(text, &[])? {
            (field, "") => Ok(field),
            (field, rest) => {
                Err(Error::new(ErrorKind::Query, format_args!("{rest:?} cannot follow the field {field}")))
            }
        }
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        (&self.links, &self.target, self.is_literal) == (&other.links, &other.target, other.is_literal)
    }
}

impl Eq for Field {}

impl Hash for Field {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.links, &self.target).hash(state);
    }
}
