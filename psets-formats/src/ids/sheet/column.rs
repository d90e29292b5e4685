//! The columns, and their titles.

use std::fmt;

use psets_core::text::fold_letters;

use crate::sheet::Row;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Side {
    Applicability,
    Requirement,
}

/// The six facets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Entity,
    Property,
    Material,
    Attribute,
    Classification,
    PartOf,
}

/// What a column says of its facet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    Set,
    Name,
    PredefinedType,
    Relation,
    System,
    DataType,
    Value,
    Uri,
    Description,
}

/// In the order in which they are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Column {
    Number,
    Name,
    Facet(Side, Kind, Part),
    Cardinality,
    Phase,
    Role,
    Usecase,
    Occurrence,
    Releases,
    Identifier,
    Description,
    Instructions,
    RequirementsDescription,
}

/// The columns that say when, by whom and what for a row is to be met.
pub(super) const CATEGORIES: [Column; 3] = [Column::Phase, Column::Role, Column::Usecase];

/// The columns with a specification's own texts.
pub(super) const TEXTS: [Column; 4] =
    [Column::Identifier, Column::Description, Column::Instructions, Column::RequirementsDescription];

const GENERAL: [(Column, &str); 12] = [
    (Column::Number, "SpecificationNumber"),
    (Column::Name, "SpecificationName"),
    (Column::Cardinality, "R.Cardinality"),
    (Column::Phase, "Phase"),
    (Column::Role, "Role"),
    (Column::Usecase, "Usecase"),
    (Column::Occurrence, "SpecificationCardinality"),
    (Column::Releases, "SpecificationIfcVersion"),
    (Column::Identifier, "SpecificationIdentifier"),
    (Column::Description, "SpecificationDescription"),
    (Column::Instructions, "SpecificationInstructions"),
    (Column::RequirementsDescription, "R.Description"),
];

/// Each title stands after `A.` or `R.`.
const FACETS: [(Kind, Part, &str); 23] = [
    (Kind::Entity, Part::Name, "Entity"),
    (Kind::Entity, Part::PredefinedType, "PredefinedType"),
    (Kind::Entity, Part::Description, "Description.Entity"),
    (Kind::Property, Part::Set, "PropertySet"),
    (Kind::Property, Part::Name, "Property"),
    (Kind::Property, Part::DataType, "PropertyDatatype"),
    (Kind::Property, Part::Value, "PropertyValue"),
    (Kind::Property, Part::Uri, "PropertyURI"),
    (Kind::Property, Part::Description, "Description.Property"),
    (Kind::Material, Part::Value, "Material"),
    (Kind::Material, Part::Uri, "MaterialURI"),
    (Kind::Material, Part::Description, "Description.Material"),
    (Kind::Attribute, Part::Name, "Attribute"),
    (Kind::Attribute, Part::Value, "AttributeValue"),
    (Kind::Attribute, Part::Description, "Description.Attribute"),
    (Kind::Classification, Part::System, "ClassificationSystem"),
    (Kind::Classification, Part::Value, "Classification"),
    (Kind::Classification, Part::Uri, "ClassificationURI"),
    (Kind::Classification, Part::Description, "Description.Classification"),
    (Kind::PartOf, Part::Name, "PartOfEntity"),
    (Kind::PartOf, Part::PredefinedType, "PartOfPredefinedType"),
    (Kind::PartOf, Part::Relation, "PartOfRelation"),
    (Kind::PartOf, Part::Description, "Description.PartOf"),
];

impl Kind {
    pub(super) const ALL: [Self; 6] =
        [Self::Entity, Self::Property, Self::Material, Self::Attribute, Self::Classification, Self::PartOf];

    /// The parts without which there is no such facet.
    pub(super) fn needs(self) -> &'static [Part] {
        match self {
            Self::Property => &[Part::Set, Part::Name],
            Self::Material => &[Part::Value],
            Self::Classification => &[Part::System],
            Self::Entity | Self::Attribute | Self::PartOf => &[Part::Name],
        }
    }
}

impl Column {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        let on = |side| FACETS.iter().map(move |(kind, part, _)| Self::Facet(side, *kind, *part));
        let facets =
            on(Side::Applicability).filter(|column| !matches!(column, Self::Facet(.., Part::Uri | Part::Description)));
        facets.chain(on(Side::Requirement)).chain(GENERAL.map(|(column, _)| column))
    }

    /// By its title, in any letter case and with any spaces.
    pub(super) fn titled(title: &str) -> Option<Self> {
        let key = fold_letters(title);
        Self::all().find(|column| fold_letters(&column.to_string()) == key)
    }
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::Facet(side, kind, part) = *self else {
            return f.write_str(GENERAL.iter().find(|(column, _)| column == self).map_or("", |(_, title)| title));
        };
        let title = FACETS.iter().find(|known| (known.0, known.1) == (kind, part)).map_or("", |known| known.2);
        write!(f, "{}.{title}", if side == Side::Applicability { 'A' } else { 'R' })
    }
}

/// Whether a row has the title of a facet's column.
pub(crate) fn is_header(row: &Row) -> bool {
    let titles = row.cells().filter_map(|(_, cell)| cell.as_str()).map(str::trim);
    let mut prefixed =
        titles.filter(|title| matches!(title.as_bytes(), [b'A' | b'a' | b'R' | b'r', b'.' | b' ' | b'_', ..]));
    prefixed.any(|title| Column::titled(title).is_some())
}
