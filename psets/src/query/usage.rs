//! The fields that some elements have, for people to pick from.

use std::collections::BTreeMap;

use foldhash::HashMap;
use psets_ifc::{Element, Units};
use serde::Serialize;

use super::Field;
use crate::text;

/// The fields with a dot that any element may have.
pub const COMMON_FIELDS: [&str; 18] = [
    ".Name",
    ".LongName",
    ".Description",
    ".Tag",
    ".GlobalId",
    ".Entity",
    ".PredefinedType",
    ".Type",
    ".Site",
    ".Building",
    ".Storey",
    ".Space",
    ".Whole",
    ".Host",
    ".Material",
    ".Classification",
    ".System",
    ".Zone",
];

const EXAMPLES: usize = 3;

/// The values of one field that are read in the search for examples.
const TRIES: usize = 200;

/// How much of each field is filled, in any number of models.
///
/// ```
/// let model = psets::Model::open("../examples/cottage.ifc")?;
/// let mut usages = psets::query::Usages::default();
/// usages.add(&model.elements::<psets::entity::IfcDoor>().map(|door| door.into_any()).collect::<Vec<_>>());
/// let rating = &usages.fields["Pset_DoorCommon.FireRating"];
/// assert_eq!((usages.elements, rating.filled, &rating.examples[..]), (2, 1, &["EI 30".to_owned()][..]));
/// # Ok::<(), psets::Error>(())
/// ```
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Usages {
    /// How many were looked at.
    pub elements: usize,
    /// By the field: their properties, and those of the [common fields](COMMON_FIELDS) that one of them has.
    pub fields: BTreeMap<String, Usage>,
}

/// How one field is used.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Usage {
    /// How many of the elements have a value.
    pub filled: usize,
    /// A few of the values, in the files' units.
    pub examples: Vec<String>,
    /// The id of the element that was counted last, since one may have two values of one name.
    #[serde(skip)]
    last: Option<u64>,
}

impl Usage {
    fn count(&mut self, element: Element<'_>, text: impl FnOnce() -> String) {
        self.filled += usize::from(self.last.replace(element.id()) != Some(element.id()));
        if self.filled <= TRIES {
            self.offer(text);
        }
    }

    fn offer(&mut self, text: impl FnOnce() -> String) {
        let example = (self.examples.len() < EXAMPLES).then(text);
        self.examples.extend(example.filter(|it| !it.is_empty() && !self.examples.contains(it)));
    }
}

impl Usages {
    /// Adds elements of one model. A value that cannot be read does not count.
    pub fn add(&mut self, elements: &[Element<'_>]) {
        let Some(model) = elements.first().map(|element| element.model()) else { return };
        self.elements += elements.len();
        let mut properties = HashMap::<_, Usage>::default();
        for element in elements {
            for property in element.properties() {
                let usage = properties.entry((property.set(), property.name())).or_default();
                if property.value().is_ok_and(|value| !value.is_null()) {
                    usage.count(*element, || text::display(property, Units::File));
                }
            }
        }
        let dotted = COMMON_FIELDS.iter().filter_map(|name| name.parse::<Field>().ok()).filter_map(|field| {
            let (reader, mut usage) = (field.reader(model), Usage::default());
            for element in elements {
                if let Some(value) = reader.read_in(*element, Units::File).ok().filter(|it| !it.is_missing()) {
                    usage.count(*element, || value.to_string());
                }
            }
            (usage.filled > 0).then_some((field, usage))
        });
        let properties = properties.into_iter().map(|((set, name), usage)| (Field::property(set, name), usage));
        for (field, usage) in dotted.chain(properties) {
            let known = self.fields.entry(field.to_string()).or_default();
            known.filled += usage.filled;
            usage.examples.into_iter().for_each(|example| known.offer(|| example));
        }
    }
}
