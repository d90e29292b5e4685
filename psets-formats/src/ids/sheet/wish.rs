//! A facet as the cells of a sheet have it, from and to the facet of a document.

use std::collections::BTreeMap;

use psets_core::entity::EntityType;

use super::choice::{Choice, Typing};
use super::column::{Kind, Part};
use crate::ids::{
    BaseType, Cardinality, Condition, EntityFilter, Facet, Parameter, PropertyFilter, Relation, ValueType,
};
use crate::xml::Element;

#[derive(Clone, Debug)]
pub(super) struct Wish {
    pub(super) kind: Kind,
    pub(super) cardinality: Cardinality,
    /// No list is empty. A description is no part of what is wished, and is not among them.
    pub(super) parts: BTreeMap<Part, Vec<Choice>>,
    pub(super) description: Option<String>,
    pub(super) line: usize,
}

impl PartialEq for Wish {
    fn eq(&self, other: &Self) -> bool {
        (self.kind, self.cardinality, &self.parts) == (other.kind, other.cardinality, &other.parts)
    }
}

impl Wish {
    pub(super) fn new(kind: Kind, line: usize) -> Self {
        Self { kind, cardinality: Cardinality::Required, parts: BTreeMap::new(), description: None, line }
    }

    /// The one value of a part.
    pub(super) fn single(&self, part: Part) -> Option<&str> {
        if let [only] = self.parts.get(&part)?.as_slice() { only.value() } else { None }
    }

    pub(super) fn put(&mut self, part: Part, text: Option<&str>) {
        self.parts.extend(text.map(|text| (part, vec![Choice::Value(text.to_owned())])));
    }

    fn data_type(&self) -> Option<ValueType> {
        ValueType::named(self.single(Part::DataType)?).ok()
    }

    /// What its own data type says of a part's values.
    pub(super) fn typing(&self, part: Part) -> Typing {
        if part != Part::Value || !matches!(self.kind, Kind::Property | Kind::Attribute) {
            return Typing::TEXT;
        }
        let (base, measure) = self.data_type().map_or((None, None), |stated| (stated.base(), stated.data_type()));
        Typing { base, measure, ..Typing::default() }
    }

    /// An error has the part at fault.
    pub(super) fn to_facet(&self) -> Result<Facet, (Part, String)> {
        let parameter = |part| match self.parts.get(&part) {
            Some(choices) => to_parameter(choices, self.typing(part)).map_err(|cause| (part, cause)),
            None => Ok(None),
        };
        let name = |part| parameter(part)?.ok_or_else(|| (part, "write a name, or pattern=.* for any".to_owned()));
        let entity = |name: Parameter| {
            let filter = EntityFilter::new(name, parameter(Part::PredefinedType)?);
            let none = || (Part::Name, format!("no entity's name is {}", filter.name));
            if filter.entities().is_empty() { Err(none()) } else { Ok(filter) }
        };
        let value = parameter(Part::Value)?;
        let condition = match self.kind {
            Kind::Entity => Condition::Entity(entity(name(Part::Name)?)?),
            Kind::Property => {
                let (set, name, data_type) = (name(Part::Set)?, name(Part::Name)?, self.data_type());
                Condition::Property(PropertyFilter { set, name, data_type, value, is_difference: false })
            }
            Kind::Material => Condition::Material { value },
            Kind::Attribute => Condition::Attribute { name: name(Part::Name)?, value },
            Kind::Classification => Condition::Classification { system: parameter(Part::System)?, value },
            Kind::PartOf => Condition::PartOf {
                whole: parameter(Part::Name)?.map(entity).transpose()?,
                relation: self.single(Part::Relation).and_then(Relation::named),
            },
        };
        let (instructions, uri) = (self.description.clone(), self.single(Part::Uri).map(str::to_owned));
        Ok(Facet { line: self.line, condition, cardinality: self.cardinality, instructions, uri })
    }

    /// An error says what the layout cannot hold.
    pub(super) fn of_facet(facet: &Facet) -> Result<Self, String> {
        fn of_entity(filter: Option<&EntityFilter>) -> Vec<(Part, Option<&Parameter>)> {
            let item = filter.and_then(EntityFilter::predefined_type);
            vec![(Part::Name, filter.map(EntityFilter::name)), (Part::PredefinedType, item)]
        }
        let (kind, parameters) = match &facet.condition {
            Condition::Entity(filter) => (Kind::Entity, of_entity(Some(filter))),
            Condition::Property(it) => (
                Kind::Property,
                vec![(Part::Set, Some(it.set())), (Part::Name, Some(it.name())), (Part::Value, it.value())],
            ),
            Condition::Material { value } => (Kind::Material, vec![(Part::Value, value.as_ref())]),
            Condition::Attribute { name, value } => {
                (Kind::Attribute, vec![(Part::Name, Some(name)), (Part::Value, value.as_ref())])
            }
            Condition::Classification { system, value } => {
                (Kind::Classification, vec![(Part::System, system.as_ref()), (Part::Value, value.as_ref())])
            }
            Condition::PartOf { whole, .. } => (Kind::PartOf, of_entity(whole.as_ref())),
            Condition::Unclear(cause) => return Err(cause.clone()),
        };
        let description = facet.instructions().map(str::trim).filter(|text| !text.is_empty()).map(str::to_owned);
        let mut wish = Self { cardinality: facet.cardinality, description, ..Self::new(kind, facet.line) };
        for (part, parameter) in parameters {
            let choices = parameter.map(to_choices).transpose()?.filter(|choices| !choices.is_empty());
            let choices = choices.or_else(|| kind.needs().contains(&part).then(|| vec![Choice::Any]));
            wish.parts.extend(choices.map(|choices| (part, choices)));
        }
        match &facet.condition {
            Condition::Property(it) => wish.put(Part::DataType, it.data_type().map(ToString::to_string).as_deref()),
            Condition::PartOf { relation, .. } => wish.put(Part::Relation, relation.map(Relation::name)),
            _ => {}
        }
        let has_uri = matches!(kind, Kind::Property | Kind::Material | Kind::Classification);
        wish.put(Part::Uri, facet.uri().map(str::trim).filter(|uri| has_uri && !uri.is_empty()));
        Ok(wish)
    }

    /// Joins its entities with their predefined types, as `IfcWall.SHEAR`, where that can be said so.
    pub(super) fn join_entities(&mut self) {
        let values = |part| self.parts.get(&part)?.iter().map(Choice::value).collect::<Option<Vec<_>>>();
        let Some(names) = values(Part::Name).filter(|_| matches!(self.kind, Kind::Entity | Kind::PartOf)) else {
            return;
        };
        let names = names.into_iter().map(|name| EntityType::from_name(name.trim()).map_or(name, |it| it.name()));
        let items = values(Part::PredefinedType).filter(|items| names.len() == 1 || items.len() == 1);
        let joined = |name: &str| match &items {
            Some(items) => items.iter().map(|item| Choice::Value(format!("{name}.{item}"))).collect(),
            None => vec![Choice::Value(name.to_owned())],
        };
        let (choices, has_items) = (names.flat_map(joined).collect(), items.is_some());
        self.parts.insert(Part::Name, choices);
        self.parts.retain(|part, _| *part != Part::PredefinedType || !has_items);
    }

    /// Undoes [`join_entities`](Self::join_entities), and spells the entities in capitals.
    pub(super) fn split_entities(&mut self) -> Result<(), String> {
        let written = self.parts.get(&Part::Name).filter(|_| matches!(self.kind, Kind::Entity | Kind::PartOf));
        let Some(written) = written.and_then(|it| it.iter().map(Choice::value).collect::<Option<Vec<_>>>()) else {
            return Ok(());
        };
        let (mut names, mut items, mut pairs) = (Vec::new(), Vec::new(), Vec::new());
        for text in written {
            let (name, item) = text.split_once(['.', '/']).map_or((text, None), |(name, item)| (name, Some(item)));
            let entity = name.trim().parse::<EntityType>().map_err(|error| error.to_string())?;
            if item.is_some_and(|item| item.trim().is_empty()) {
                return Err(format!("no predefined type follows in {text:?}; write {entity} alone"));
            }
            pairs.extend((!pairs.contains(&(entity, item))).then_some((entity, item)));
            names.extend((!names.contains(&entity)).then_some(entity));
            items.extend((!items.contains(&item)).then_some(item));
        }
        if pairs.len() != names.len() * items.len() || items.len() > 1 && items.contains(&None) {
            return Err("these entities differ in their predefined types; give each a row of its own".to_owned());
        }
        let items: Vec<_> = items.into_iter().flatten().map(|item| Choice::Value(item.to_owned())).collect();
        self.parts.insert(Part::Name, names.iter().map(|it| Choice::Value(it.name().to_uppercase())).collect());
        if !items.is_empty() && self.parts.insert(Part::PredefinedType, items).is_some() {
            return Err("the predefined type is given in two columns".to_owned());
        }
        Ok(())
    }
}

fn to_parameter(choices: &[Choice], typing: Typing) -> Result<Option<Parameter>, String> {
    let mut facets = Vec::new();
    for choice in choices {
        match choice {
            Choice::Any => return Ok(None),
            Choice::Value(only) if choices.len() == 1 => return Ok(Some(Parameter::simple(only))),
            Choice::Value(text) => facets.push(("enumeration", text.clone())),
            Choice::Restricted(all) => facets.extend(all.iter().cloned()),
        }
    }
    if choices.len() > 1 && !["enumeration", "pattern"].iter().any(|only| facets.iter().all(|it| it.0 == *only)) {
        return Err("an IDS has a choice among values or among patterns, and no other; limits that must all hold \
            have a space between them"
            .to_owned());
    }
    let has_limit = facets.iter().any(|(facet, text)| facet.ends_with("clusive") && text.parse::<f64>().is_ok());
    let base = typing.base.filter(|base| *base != BaseType::String);
    let base = base.unwrap_or(if has_limit { BaseType::Double } else { BaseType::String });
    let children = facets.into_iter().map(|(name, value)| Element::with_attribute(name, "value", value));
    Parameter::restriction(Some(base.name()), children.collect(), &mut |_, _| {}).map(Some).map_err(|flaw| flaw.cause)
}

fn to_choices(parameter: &Parameter) -> Result<Vec<Choice>, String> {
    let mut limits: Vec<_> = parameter.limits().map(|(facet, text)| (facet, text.to_owned())).collect();
    // A cell has no space at its end.
    let patterns = parameter.patterns().map(|text| {
        (
            "pattern",
            if text.ends_with(char::is_whitespace) || text.is_empty() { format!("({text})") } else { text.to_owned() },
        )
    });
    Ok(match parameter.values().len() {
        0 if limits.is_empty() => patterns.map(|pattern| Choice::Restricted(vec![pattern])).collect(),
        0 => {
            limits.extend(patterns.reduce(|(facet, all), (_, next)| (facet, format!("{all}|{next}"))));
            vec![Choice::Restricted(limits)]
        }
        _ if parameter.is_list() => parameter.values().map(|text| Choice::Value(text.to_owned())).collect(),
        _ => return Err("a sheet has no place for a list of values together with a pattern or a limit".to_owned()),
    })
}
