//! Definitions as Rust source.
//!
//! The source is items only, without inner attributes, so it serves as a module's file and for `include!`. It compiles
//! without warnings whatever the names and texts are. What `#[pset]` cannot say, such as a rule, is a warning.

mod arguments;
mod ident;
mod module;
mod naming;
mod source;
mod view;

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use std::sync::LazyLock;

use psets_core::entity::EntityType;
use psets_core::measure::DataType;
use psets_core::{Definition, Diagnostics, Enumeration, PropertyDefinition};

pub use self::ident::Scope;
pub use self::module::{Extras, Module};
pub(crate) use self::naming::Naming;
use crate::Exporter;
use crate::loss::{Aspect, Losses};

/// What a declared type must not be called, lest it hide something that the source or its user names.
const RESERVED: &str = "AsMut AsRef Bounded Box Clone Copy Debug Default Drop Enumerated Eq Err Extend False Final Fn FnMut FnOnce \
    From Future Hash Into Iterator Key List None Ok Option Ord PartialEq PartialOrd Reference Result Self Send Sized Some \
    String Sync Table Table2 TemperatureDifference ToOwned ToString True TryFrom TryInto Unpin Vec";

/// The source of a module that declares these sets, with their enumerations and complex properties.
pub(crate) fn write(sets: &[&Definition], options: &Exporter, report: &mut Diagnostics) -> String {
    let (mut scope, none, mut crate_path) = (Scope::of_types(), EnumNames::new(), options.crate_path.as_str());
    if syn::parse_str::<syn::Path>(crate_path).is_err() || crate_path.contains('<') {
        report.fault_at(None, format_args!("{crate_path:?} is not the path of a crate"));
        crate_path = "psets";
    }
    let mut module = Module::in_scope(&mut scope, &none).for_user(crate_path, Naming::new(sets, options));
    for set in sets {
        let mut losses = Losses::new(set, "generated source", "en");
        match view::declarable(set, &mut losses) {
            Ok(declarable) => module.add_named(&declarable, view::standard(set).is_some()),
            Err(error) => report.fault_at(None, error),
        }
        losses.finish(&[Aspect::Rule, Aspect::OwnType], report);
    }
    module.finish_for_user(report)
}

fn reserved() -> impl Iterator<Item = String> {
    let measures = DataType::ALL.iter().map(|measure| arguments::measure_name(*measure));
    measures.chain(RESERVED.split(' ').chain(EntityType::all().map(EntityType::name)).map(str::to_owned))
}

fn is_reserved(name: &str) -> bool {
    static ALL: LazyLock<HashSet<String>> = LazyLock::new(|| reserved().collect());
    ALL.contains(name)
}

impl Scope {
    /// A scope for type names, in which those of the prelude and of `psets_core` are taken.
    pub fn of_types() -> Self {
        let mut scope = Self::default();
        reserved().for_each(|name| _ = scope.take(&name));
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
