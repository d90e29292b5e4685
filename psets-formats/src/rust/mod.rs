//! Definitions as Rust source.
//!
//! The source is items only, without inner attributes, so it serves as a module's file and for `include!`. It compiles
//! without warnings whatever the names and texts are, and declares exactly the definitions that it was made from. Only
//! code, such as a rule, is not written.

mod arguments;
pub(crate) mod ident;
mod module;
mod source;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use psets_core::entity::EntityType;
use psets_core::measure::DataType;
use psets_core::{Definition, Enumeration, PropertyDefinition};

pub use self::ident::Scope;
pub use self::module::{Extras, Module, Widths};

/// What a declared type must not be called, lest it hide something that the source or its user names.
const RESERVED: &str = "AsMut AsRef Bounded Box Clone Copy Debug Default Drop Enumerated Eq Err Extend Fn FnMut FnOnce \
    From Future Hash Into Iterator List None Ok Option Ord PartialEq PartialOrd Reference Result Self Send Sized Some \
    String Sync Table Table2 TemperatureDifference ToOwned ToString TryFrom TryInto Unpin Vec";

/// The source of a module that declares these sets, with their enumerations and complex properties.
pub(crate) fn write(definitions: &[Definition]) -> String {
    let mut scope = Scope::of_types();
    let names: Vec<_> = definitions.iter().map(|definition| set_name(definition, &mut scope)).collect();
    let enumerations = enum_names(definitions, &mut scope);
    let mut module = Module::in_scope(&mut scope, &enumerations);
    for (definition, name) in definitions.iter().zip(&names) {
        module.add_set(definition, name, &Extras::default());
    }
    for (enumeration, name) in enumerations.values().flatten() {
        module.add_enum(enumeration, name, "");
    }
    module.finish()
}

impl Scope {
    /// A scope for type names, in which those of the prelude and of `psets_core` are taken.
    pub fn of_types() -> Self {
        let mut scope = Self::default();
        let measures = DataType::ALL.iter().map(|measure| arguments::measure_name(*measure));
        let others = RESERVED.split(' ').chain(EntityType::all().map(EntityType::name)).map(str::to_owned);
        measures.chain(others).for_each(|name| _ = scope.take(&name));
        scope
    }
}

/// Takes the name of a set's struct.
pub fn set_name(definition: &Definition, scope: &mut Scope) -> String {
    let name = ident::type_name(definition.name());
    let release = definition.release().map(|release| ident::type_name(release.name()));
    let other = format!("{name}{}", release.as_deref().unwrap_or("Set"));
    scope.claim(&[name, other], "")
}

/// The name of the module that holds a type of this name.
pub fn module_name(type_name: &str) -> String {
    ident::snake(type_name)
}

/// By an enumeration's name in files, each list that goes by that name, with its Rust type.
pub type EnumNames<'a> = BTreeMap<&'a str, Vec<(&'a Enumeration, String)>>;

/// Takes a name for each distinct enumeration. Where several lists have one name, the most used keeps it, and the
/// others are named after a property.
pub fn enum_names<'a>(definitions: &'a [Definition], scope: &mut Scope) -> EnumNames<'a> {
    let mut users = BTreeMap::<_, Vec<(&Enumeration, Vec<&str>)>>::new();
    let mut open: Vec<&PropertyDefinition> = definitions.iter().flat_map(Definition::properties).rev().collect();
    while let Some(property) = open.pop() {
        open.extend(property.parts().into_iter().flat_map(Definition::properties));
        let Some(enumeration) = property.enumeration() else { continue };
        let lists = users.entry(enumeration.name()).or_default();
        match lists.iter_mut().find(|(known, _)| *known == enumeration) {
            Some((_, properties)) => properties.push(property.name()),
            None => lists.push((enumeration, vec![property.name()])),
        }
    }

    let mut lists = Vec::new();
    for mut same_name in users.into_values() {
        same_name.sort_by_key(|(_, properties)| Reverse(properties.len()));
        lists.extend(same_name.into_iter().enumerate());
    }
    lists.sort_by_key(|(rank, _)| *rank);
    let mut names = EnumNames::new();
    for (rank, (enumeration, properties)) in lists {
        let name = ident::type_name(if rank == 0 { enumeration.name() } else { properties[0] });
        let name = scope.claim(&[name.clone(), name + "Enum"], "");
        names.entry(enumeration.name()).or_default().push((enumeration, name));
    }
    names
}

#[cfg(test)]
mod tests;
