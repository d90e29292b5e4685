//! What failed specifications ask of each element, as fields that a sheet can have columns for.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;
use psets_core::measure::DataType;
use psets_core::text::has_reserved_prefix;
use psets_core::{Definition, Release};
use psets_formats::ids::{Cardinality, Condition, Facet, Parameter, PropertyFilter};
use psets_ifc::{Element, Model};

use super::judge::is_named;
use super::{Report, Requirement};
use crate::query::{Field, Target};

/// One field that a specification asks for.
#[derive(Debug)]
pub(crate) struct Request {
    pub(crate) field: Field,
    pub(crate) data_type: Option<DataType>,
    /// The values to choose from, with numbers in SI. It is empty if the IDS lists none.
    pub(crate) allowed: Vec<String>,
    /// The whole requirement, in words.
    pub(crate) requirement: String,
    pub(crate) instructions: Option<String>,
}

/// A field, and what the schema or the facet says of its values.
struct Asked<'a> {
    field: Field,
    data_type: Option<DataType>,
    value: Option<&'a Parameter>,
    items: Vec<&'static str>,
}

impl Report {
    /// Each failing element, by id, with what the specifications that it fails ask of it.
    ///
    /// Materials, wholes and entities cannot be set, so an element may come without a request.
    pub(crate) fn requests<'m>(&self, model: &'m Model) -> Vec<(Element<'m>, Vec<Arc<Request>>)> {
        let mut by_id = BTreeMap::<u64, (Element<'m>, Vec<Arc<Request>>)>::new();
        for verdict in self.verdicts() {
            let mut ids: Vec<_> = verdict.failures().map(|failure| failure.id()).collect();
            ids.dedup();
            let mut known = HashMap::<_, Arc<Request>>::default();
            for element in ids.into_iter().filter_map(|id| model.instance(id)) {
                let (_, requests) = by_id.entry(element.id()).or_insert_with(|| (element, Vec::new()));
                for (position, (facet, words)) in verdict.plan.facets().iter().zip(verdict.requirements()).enumerate() {
                    for asked in asked(facet, element, model) {
                        // An attribute's type and items depend on the entity.
                        let key = (position, element.entity(), asked.field.clone());
                        let new = || {
                            let data_type = asked.data_type.or_else(|| type_of_undefined(&asked.field, element));
                            request(Asked { data_type, ..asked }, facet, words)
                        };
                        requests.push(Arc::clone(known.entry(key).or_insert_with(new)));
                    }
                }
            }
        }
        by_id.into_values().collect()
    }
}

/// A data type for a property that its registered or reserved set does not have for this element, since a sheet adds
/// such a property only under a title with one. It is that in the model, else that of another release, else a label.
fn type_of_undefined(field: &Field, element: Element<'_>) -> Option<DataType> {
    let Target::Property { set: Some(set), property } = field.target() else { return None };
    let (model, set, name): (_, &str, &str) = (element.model(), set, property);
    let is_undefined = model.definition(set).map_or(has_reserved_prefix(set), |known| {
        !known.is_partial() && (known.find_property(name).is_none() || !element.takes(known))
    });
    if !is_undefined {
        return None;
    }
    let lookup = model.lookup(Some(set), name).literal();
    let holders = lookup.occurs().then(|| model.all_elements()).into_iter().flatten();
    let mut held = holders.flat_map(|other| lookup.matches(other));
    let in_model = held.find_map(|property| property.value().ok()?.as_scalar()?.data_type());
    let in_release =
        |&release: &Release| model.registry().get_in(release, set)?.property(name)?.measures().last().copied();
    Some(in_model.or_else(|| Release::ALL.iter().find_map(in_release)).unwrap_or(DataType::Label))
}

fn request(asked: Asked<'_>, facet: &Facet, words: &Requirement) -> Arc<Request> {
    let value = asked.value.filter(|_| facet.cardinality() != Cardinality::Prohibited);
    let mut allowed: Vec<_> = value.into_iter().flat_map(Parameter::values).map(str::to_owned).collect();
    if allowed.is_empty() {
        let items = asked.items.into_iter().filter(|item| value.is_none_or(|value| value.admits_text(item)));
        allowed.extend(items.map(str::to_owned));
    }
    Arc::new(Request {
        field: asked.field,
        data_type: asked.data_type,
        allowed,
        requirement: words.text().to_owned(),
        instructions: words.instructions().map(str::to_owned),
    })
}

pub(super) fn fields(facet: &Facet, element: Element<'_>) -> Vec<Field> {
    asked(facet, element, element.model()).into_iter().map(|asked| asked.field).collect()
}

fn asked<'a>(facet: &'a Facet, element: Element<'_>, model: &Model) -> Vec<Asked<'a>> {
    let attributes = |is_asked: &dyn Fn(&_) -> bool, value: Option<&'a Parameter>| {
        let named = element.attributes().iter().filter(|attribute| attribute.is_simple() && is_asked(attribute));
        let asked = named.filter_map(|attribute| {
            let field = format!(".{}", attribute.name()).parse().ok()?;
            Some(Asked { field, data_type: attribute.data_type(), value, items: attribute.items().to_vec() })
        });
        asked.collect()
    };
    match facet.condition() {
        Condition::Property(filter) => {
            let data_type = filter.data_type().and_then(|data_type| data_type.data_type());
            let fields = property_fields(filter, facet.cardinality(), element, model).into_iter();
            fields.map(|field| Asked { field, data_type, value: filter.value(), items: Vec::new() }).collect()
        }
        Condition::Attribute { name, value, .. } => attributes(&|attribute| is_named(attribute, name), value.as_ref()),
        Condition::Entity(filter) if filter.predefined_type().is_some() => {
            attributes(&|attribute| attribute.name() == "PredefinedType", filter.predefined_type())
        }
        Condition::Classification { system: Some(system), value, .. } => {
            let own: Vec<_> = element.classifications().filter_map(|classification| classification.system()).collect();
            let systems = chosen(system, || own.iter().map(AsRef::as_ref), Vec::new);
            let asked = |system: &String| Asked {
                field: Field::classification(system),
                data_type: Some(DataType::Identifier),
                value: value.as_ref(),
                items: Vec::new(),
            };
            systems.iter().map(asked).collect()
        }
        _ => Vec::new(),
    }
}

fn property_fields(
    filter: &PropertyFilter,
    cardinality: Cardinality,
    element: Element<'_>,
    model: &Model,
) -> Vec<Field> {
    if cardinality == Cardinality::Prohibited {
        let named = element
            .properties()
            .filter(|it| filter.name().admits_text(it.name()) && filter.set().admits_text(it.set()));
        return named.map(|property| Field::property(property.set(), property.name())).collect();
    }
    let standard_sets = || {
        // An IDS takes names exactly, so no set of another release counts.
        let names = model.registry().names_in(model.release()).filter(|name| filter.set().admits_text(name));
        let sets = names.filter_map(|name| model.registry().get_in(model.release(), name));
        let has_property = |set: &Definition| set.properties().iter().any(|it| filter.name().admits_text(it.name()));
        sets.filter(|set| has_property(set) && element.takes(set)).map(Definition::name).collect()
    };
    let mut fields = Vec::new();
    for set in chosen(filter.set(), || element.set_names().into_iter(), standard_sets) {
        let own = || element.properties().filter(|property| property.set() == set).map(|property| property.name());
        fields.extend(chosen(filter.name(), own, Vec::new).iter().map(|name| Field::property(&set, name)));
    }
    fields
}

/// The names that a parameter stands for on one element: those that it has, or else the first that would do.
fn chosen<'a, I: Iterator<Item = &'a str>>(
    parameter: &'a Parameter,
    own: impl FnOnce() -> I,
    fitting: impl FnOnce() -> Vec<&'a str>,
) -> Vec<String> {
    if let Some(only) = parameter.single() {
        return vec![only.to_owned()];
    }
    let mut names: Vec<_> = own().filter(|name| parameter.admits_text(name)).collect();
    if names.is_empty() {
        names.extend(fitting().into_iter().chain(parameter.values()).next());
    }
    names.into_iter().map(str::to_owned).collect()
}
