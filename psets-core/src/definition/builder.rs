//! Definitions made at run time, and the rules that they must keep.

use std::collections::HashSet;

use super::{Applicability, Code, Definition, Enumeration, Kind, PropertyDefinition, Template, Translations};
use crate::Release;
use crate::error::{Error, Fault};
use crate::measure::{DataType, Representation};

/// Builds a [`Definition`] at run time.
///
/// ```
/// use psets_core::entity::{Entity, IfcWall};
/// use psets_core::measure::DataType;
/// use psets_core::{Definition, PropertyDefinition, registry};
///
/// let definition = Definition::builder("Acme_Costs")
///     .with_entity(IfcWall::TYPE)
///     .with_property(PropertyDefinition::single("Price", DataType::Monetary).with_label("de", "Preis"))
///     .build()?;
/// let extended = registry().extended([definition])?;
/// assert_eq!(extended.get("Acme_Costs").unwrap().properties()[0].label("de"), "Preis");
/// # Ok::<(), psets_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct DefinitionBuilder(pub(crate) Definition);

impl Definition {
    /// Starts a set of this name.
    pub fn builder(name: impl Into<String>) -> DefinitionBuilder {
        DefinitionBuilder(Self {
            name: name.into(),
            release: None,
            template: None,
            applies_to: Vec::new(),
            labels: Translations::default(),
            descriptions: Translations::default(),
            properties: Vec::new(),
            quantities: false,
            complex: false,
            family: false,
            partial: false,
            standard: false,
            deprecated: false,
            releases: Default::default(),
            rules: Code::default(),
        })
    }

    /// Starts the parts of a complex property with this usage name. They list no entity.
    pub fn complex_builder(usage_name: impl Into<String>) -> DefinitionBuilder {
        DefinitionBuilder(Self { complex: true, ..Self::builder(usage_name).0 })
    }

    /// Starts a changed copy.
    pub fn into_builder(self) -> DefinitionBuilder {
        DefinitionBuilder(self)
    }
}

impl DefinitionBuilder {
    describing!(.0);

    /// Restricts the set to one release, or lets it hold in all.
    pub fn with_release(self, release: Option<Release>) -> Self {
        Self(Definition { release, ..self.0 })
    }

    /// Sets the template type.
    pub fn with_template(self, template: Option<Template>) -> Self {
        Self(Definition { template, ..self.0 })
    }

    /// Lists an entity, unless it is listed already.
    pub fn with_entity(mut self, entity: impl Into<Applicability>) -> Self {
        let entity = entity.into();
        if !self.0.applies_to.contains(&entity) {
            self.0.applies_to.push(entity);
        }
        self
    }

    /// Forgets the entities that are listed.
    pub fn without_entities(self) -> Self {
        Self(Definition { applies_to: Vec::new(), ..self.0 })
    }

    /// Appends a property. A quantity makes the set a quantity set.
    pub fn with_property(mut self, property: PropertyDefinition) -> Self {
        self.0.quantities |= property.kind == Kind::Quantity || property.parts().is_some_and(|parts| parts.quantities);
        self.0.properties.push(property);
        self
    }

    /// Replaces all properties.
    pub fn with_properties(mut self, properties: impl IntoIterator<Item = PropertyDefinition>) -> Self {
        self.0.properties.clear();
        properties.into_iter().fold(self, Self::with_property)
    }

    /// Says whether it is a quantity set.
    pub fn with_quantities(self, quantities: bool) -> Self {
        Self(Definition { quantities, ..self.0 })
    }

    /// Says whether the definition is a [family](Definition::is_family), whose name is a pattern.
    pub fn with_family(self, family: bool) -> Self {
        Self(Definition { family, ..self.0 })
    }

    /// Says whether the definition is [partial](Definition::is_partial).
    pub fn with_partial(self, partial: bool) -> Self {
        Self(Definition { partial, ..self.0 })
    }

    /// Says whether the set is the standard's own, which allows it a reserved prefix.
    pub fn with_standard(self, standard: bool) -> Self {
        Self(Definition { standard, ..self.0 })
    }

    /// Says whether the set should no longer be used.
    pub fn with_deprecated(self, deprecated: bool) -> Self {
        Self(Definition { deprecated, ..self.0 })
    }

    /// Gives its name in another release.
    pub fn with_name_in(mut self, release: Release, name: impl Into<String>) -> Self {
        self.0.releases[release as usize].name = Some(name.into());
        self
    }

    /// Says that a release has no such set.
    pub fn with_absence_in(mut self, release: Release) -> Self {
        self.0.releases[release as usize].absent = true;
        self
    }

    /// Finishes the definition.
    ///
    /// # Errors
    ///
    /// For what `#[pset]` would refuse: an empty or reserved name, no entity, a repeated property, alias or item,
    /// quantities mixed with properties, a malformed language tag or pattern, or a unit, a range, a pattern or a difference on
    /// a measure that cannot have one. Also for a property that is for an entity which the set does not list, or that
    /// is required though it is not for all of them.
    pub fn build(self) -> Result<Definition, Error> {
        check_set(&self.0).map_err(|error| error.in_set(&self.0.name))?;
        Ok(self.0)
    }
}

fn require(holds: bool, message: &str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Fault::Invalid(message.to_owned()).into()) }
}

fn require_unique<'a>(what: &str, names: impl IntoIterator<Item = &'a str>) -> Result<(), Error> {
    let mut seen = HashSet::new();
    let repeated = names.into_iter().find(|&name| !seen.insert(name));
    repeated.map_or(Ok(()), |name| require(false, &format!("the {what} {name:?} is defined twice")))
}

fn check_tags(texts: [&Translations; 2]) -> Result<(), Error> {
    let malformed = texts.into_iter().find_map(Translations::malformed_tag);
    malformed.map_or(Ok(()), |tag| require(false, &format!("{tag:?} is not a language tag, such as de or de-CH")))
}

fn check_set(set: &Definition) -> Result<(), Error> {
    require(!set.name.is_empty(), "a set needs a name")?;
    require(!set.family || set.name.contains('*'), "a family's name is a pattern, and needs a `*`")?;
    let reserved = crate::text::has_reserved_prefix(&set.name);
    require(
        set.standard || set.complex || set.family || !reserved,
        "the prefixes Pset_ and Qto_ are reserved for the standard's sets",
    )?;
    require(set.complex || set.family || !set.applies_to.is_empty(), "a set must apply to at least one entity")?;
    require(!set.complex || set.applies_to.is_empty(), "the parts of a complex property list no entity")?;
    let template_fits = set.template.is_none_or(|template| template.is_for_quantities() == set.quantities);
    require(template_fits, "a QTO_ template type goes with quantities, and a PSET_ one with properties")?;
    check_tags([&set.labels, &set.descriptions])?;
    let names = set.properties.iter().map(PropertyDefinition::name);
    require_unique("property", names.clone())?;
    require_unique("name or alias", names.chain(set.properties.iter().flat_map(PropertyDefinition::aliases)))?;
    set.properties.iter().try_for_each(|property| check_property(property, set).map_err(|e| e.within(&property.name)))
}

fn check_property(property: &PropertyDefinition, set: &Definition) -> Result<(), Error> {
    require(!property.name.is_empty(), "a property needs a name")?;
    check_tags([&property.labels, &property.descriptions])?;
    let is_quantity = property.parts().map_or(property.kind == Kind::Quantity, Definition::is_quantity_set);
    require(is_quantity == set.quantities, "a set holds quantities or properties, not both")?;
    check_measures(property.kind, &property.measures)?;
    for &release in Release::ALL {
        let measures = property.measures_in(release);
        check_measures(property.kind_in(release), measures).map_err(|error| error.within(release.name()))?;
    }
    check_limits(property)?;
    check_entities(property, set)?;
    require(property.aliases().all(|alias| !alias.is_empty()), "an alias cannot be empty")?;
    require(property.revit_parameter() != Some(""), "a Revit parameter needs a name")?;
    let is_one_value = matches!(property.kind, Kind::Single | Kind::Quantity);
    require(!property.any_kind || is_one_value, "only a single value or a quantity can take any kind")?;
    let is_temperature = property.measures.contains(&DataType::ThermodynamicTemperature);
    require(!property.difference || is_temperature, "only a temperature can be a difference")?;
    require(property.parts().is_none_or(Definition::is_complex), "a complex property's parts cannot be a whole set")?;
    require(matches!(property.columns.len(), 0 | 3), "a two-input table has three columns")?;
    let is_real = |measure: &DataType| measure.is_number() && !measure.is_integer();
    let all_real = property.column_types().iter().chain(&property.measures).all(is_real);
    require(property.columns.is_empty() || all_real, "a two-input table holds real numbers")?;
    property.enumeration().map_or(Ok(()), check_enumeration)
}

fn check_entities(property: &PropertyDefinition, set: &Definition) -> Result<(), Error> {
    let mut parts = property.parts().into_iter().flat_map(Definition::properties);
    require(parts.all(|part| part.applies_to.is_empty()), "the parts of a complex property list no entity")?;
    let names: Vec<_> = property.applies_to.iter().map(|on| on.entity().to_string()).collect();
    require_unique("entity", names.iter().map(String::as_str))?;
    for (on, name) in property.applies_to.iter().zip(&names) {
        require(set.complex || set.applies_to.contains(on.entity()), &format!("the set does not list {name}"))?;
        if let Some(measure) = on.measure() {
            let is_plain = matches!(property.kind, Kind::Single | Kind::Bounded | Kind::List);
            require(is_plain, "only a single value, a bounded value or a list can differ in data type by entity")?;
            let own = property.measures[0];
            require(own.includes(measure), &format!("{measure} on {name} is not a narrower type than {own}"))?;
        }
        require(on.revit_parameter() != Some(""), "a Revit parameter needs a name")?;
        let there = property.on(on.entity());
        there.map_or(Ok(()), |there| check_limits(&there).map_err(|error| error.within(name)))?;
    }
    require(
        !property.required || names.is_empty() || names.len() >= set.applies_to.len(),
        "it is not for all of the set's entities, so it can only be required on each of its own",
    )
}

fn check_limits(property: &PropertyDefinition) -> Result<(), Error> {
    let holds = |sort: fn(DataType) -> bool| {
        property.measures.last().is_some_and(|&last| last == DataType::AnyValue || sort(last))
    };
    if let Some(unit) = property.unit().filter(|_| property.unit_conversion().is_none()) {
        let measure = property.measures.last().map_or(property.kind.name(), |measure| measure.name());
        return require(false, &format!("{unit:?} is not a unit of {measure}"));
    }
    if let Some(range) = property.range {
        require(holds(DataType::is_number), "only numbers can have a range")?;
        require(range.is_sound(), "a range needs finite bounds with some number between them")?;
    }
    if let Some(pattern) = &property.pattern {
        require(holds(|measure| measure.representation() == Representation::Text), "only texts can have a pattern")?;
        pattern.compiled()?;
    }
    require(
        property.allowed_values.is_empty() || !property.measures.is_empty(),
        "a reference or a complex property cannot have allowed values",
    )
}

fn check_measures(kind: Kind, measures: &[DataType]) -> Result<(), Error> {
    let count = match kind {
        Kind::Table => 2,
        Kind::Reference | Kind::Complex => 0,
        _ => 1,
    };
    require(
        measures.len() == count,
        &format!("a property of kind {kind} has {count} measures, not {}", measures.len()),
    )?;
    require(
        kind != Kind::Quantity || measures[0].is_quantity(),
        "a quantity is a length, an area, a volume, a count, a mass, a time or a number",
    )
}

fn check_enumeration(enumeration: &Enumeration) -> Result<(), Error> {
    require(!enumeration.items.is_empty(), "an enumeration needs at least one item")?;
    require_unique("item", enumeration.items.iter().map(|item| item.value()))?;
    enumeration.items.iter().try_for_each(|item| check_tags([&item.labels, &item.descriptions]))
}
