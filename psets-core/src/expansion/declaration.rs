//! The constant tables that the macros emit, and the definitions that they become on first use.

use std::sync::OnceLock;

use super::Arg;
use super::packed::{self, Fact};
use crate::definition::TextPattern;
use crate::{Applicability, Definition, Enumeration, Item, Kind, OnEntity, PropertyDefinition, Release};

/// A set as `#[pset]` declares it. The registry indexes these without building their definitions.
pub struct Declaration {
    pub(crate) name: &'static str,
    pub(crate) release: Option<Release>,
    pub(crate) module: &'static str,
    /// The set's facts, and then each of its own properties with its facts.
    packed: &'static str,
    args: &'static [Arg],
    definition: OnceLock<Box<Definition>>,
}

/// Sets that a crate adds to the global registry.
pub struct Sets(pub &'static [&'static Declaration]);

inventory::collect!(Sets);

impl Declaration {
    pub const fn new(
        name: &'static str,
        release: Option<Release>,
        module: &'static str,
        packed: &'static str,
        args: &'static [Arg],
    ) -> Self {
        Self { name, release, module, packed, args, definition: OnceLock::new() }
    }

    #[inline]
    pub(crate) fn definition(&self) -> &Definition {
        self.definition.get_or_init(|| Box::new(self.build()))
    }

    /// Its name and those in other releases, without building the definition.
    pub(crate) fn names(&self) -> impl Iterator<Item = &'static str> {
        std::iter::once(self.name).chain(packed::unpack(self.packed).0.filter_map(Fact::other_name))
    }

    fn build(&self) -> Definition {
        let mut set = Definition::builder(self.name).with_release(self.release).0;
        let (facts, mut members) = packed::unpack(self.packed);
        facts.for_each(|fact| fact.apply_to_set(&mut set));
        for &arg in self.args {
            match arg {
                Arg::Entity(entity) => set.applies_to.push(entity.into()),
                Arg::PredefinedType(entity, item) => set.applies_to.push(Applicability::new(entity, Some(item))),
                Arg::Rule(rule) => set.rules.0.push(rule),
                Arg::Group(group) => {
                    let group = group.declaration.definition();
                    set.properties.extend_from_slice(&group.properties);
                    set.rules.0.extend_from_slice(&group.rules.0);
                }
                Arg::Property(shape, required) => {
                    let (name, facts) = members.next().expect("the macro packs each property");
                    let mut property = shape.property(name).with_required(required);
                    facts.for_each(|fact| fact.apply_to_property(&mut property));
                    if set.quantities && property.kind == Kind::Single {
                        property.kind = Kind::Quantity;
                    }
                    set.properties.push(property);
                }
                _ => describe(set.properties.last_mut().expect("the macro emits a property before its arguments"), arg),
            }
        }
        super::labels::add_to_set(&mut set, self.module);
        set
    }
}

fn describe(property: &mut PropertyDefinition, arg: Arg) {
    match arg {
        Arg::Unit(unit) => property.unit = Some(unit.to_owned()),
        Arg::Range(range) => property.range = Some(range),
        Arg::Pattern(pattern) => property.pattern = Some(TextPattern::new(pattern.to_owned())),
        Arg::Column(index, name, measure) => {
            let column = &mut property.columns[index];
            *column = (name.to_owned(), measure.unwrap_or(column.1));
        }
        Arg::MeasuresIn(release, measures) => property.releases[release as usize].measures = Some(measures.to_vec()),
        Arg::On(entity, predefined) => property.applies_to.push(Applicability::new(entity, predefined).into()),
        _ => {
            let on = property.applies_to.pop().expect("the macro emits an entity before its arguments");
            property.applies_to.push(describe_entity(on, arg));
        }
    }
}

fn describe_entity(on: OnEntity, arg: Arg) -> OnEntity {
    match arg {
        Arg::MeasureThere(measure) => on.with_measure(measure),
        Arg::RequiredThere => on.with_required(true),
        Arg::RevitParameterThere(parameter) => on.with_revit_parameter(parameter),
        _ => unreachable!("the other arguments are the set's"),
    }
}

/// An enumeration as `#[pset_enum]` declares it.
pub struct EnumDeclaration {
    name: &'static str,
    module: &'static str,
    /// Each item with its facts.
    packed: &'static str,
    enumeration: OnceLock<Enumeration>,
}

impl EnumDeclaration {
    pub const fn new(name: &'static str, module: &'static str, packed: &'static str) -> Self {
        Self { name, module, packed, enumeration: OnceLock::new() }
    }

    pub(crate) fn enumeration(&self) -> &Enumeration {
        self.enumeration.get_or_init(|| {
            let mut items = Vec::new();
            for (value, facts) in packed::unpack(self.packed).1 {
                items.push(facts.fold(Item::new(value), Fact::add_to_item));
            }
            super::labels::add_to_items(self.name, &mut items, self.module);
            Enumeration::new(self.name, items)
        })
    }
}
