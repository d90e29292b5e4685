//! Identifiers that depend on their own names alone, so that a later file cannot change what one of them means.

use std::collections::HashSet;

use psets_core::{Definition, Diagnostic, Diagnostics, Item, PropertyDefinition};

use super::ident::{self, Scope};
use crate::Exporter;

/// Gives identifiers to sets, properties and items, each known by its path: `Set`, `Set.Property`, `Set.Property.Item`.
#[derive(Default)]
pub(crate) struct Naming {
    /// Each path and identifier, with whether it was used.
    renames: Vec<(String, String, bool)>,
    types: Vec<(String, String, bool)>,
    /// The names that several releases have a set of.
    repeated: HashSet<String>,
    /// Whether the set at hand is one whose names never change, so that a number can tell two of them apart.
    is_frozen: bool,
    /// What follows the names of the types of the set at hand.
    suffix: String,
    faults: Vec<Diagnostic>,
}

impl Naming {
    /// For the standard's sets.
    pub(super) fn frozen() -> Self {
        Self { is_frozen: true, ..Self::default() }
    }

    pub(crate) fn new(sets: &[&Definition], options: &Exporter) -> Self {
        let mut seen = HashSet::new();
        let repeated = sets.iter().filter(|set| !seen.insert(set.name())).map(|set| set.name().to_owned()).collect();
        let mut faults = Vec::new();
        let mut valid = |given: &[(String, String)], what, is_valid: fn(&str) -> bool| -> Vec<_> {
            let (good, bad): (Vec<_>, Vec<_>) = given.iter().partition(|(_, text)| is_valid(text));
            faults.extend(
                bad.iter().map(|(path, text)| Diagnostic::error(format_args!("{path}: {text:?} is no {what}"))),
            );
            good.into_iter()
                .map(|(path, text)| (path.clone(), text.trim().trim_start_matches("r#").to_owned(), false))
                .collect()
        };
        let renames = valid(&options.renames, "identifier", |text| syn::parse_str::<syn::Ident>(text).is_ok());
        let types = valid(&options.types, "type", |text| syn::parse_str::<syn::Type>(text).is_ok());
        Self { renames, types, repeated, faults, ..Self::default() }
    }

    /// The name of a set's type. The other calls are about this set until the next one.
    pub(crate) fn set(&mut self, set: &Definition, types: &mut Scope) -> String {
        let names = |set: &Definition| set.properties().iter().map(|it| it.name().to_owned()).collect::<Vec<_>>();
        self.is_frozen = super::view::standard(set).is_some_and(|standard| names(standard) == names(set));
        let release = set.release().filter(|_| self.repeated.contains(set.name()));
        self.suffix = release.map(|release| ident::type_name(release.name())).unwrap_or_default();
        let name = self.type_name(set.name(), set.name(), "Set");
        self.take(name, set.name(), types, "")
    }

    /// What a type would be called. `kind` follows a name that Rust or psets has already.
    pub(super) fn type_name(&mut self, path: &str, name: &str, kind: &str) -> String {
        let is_set = kind == "Set";
        let name = self.renamed(path, |it| is_set || it.starts_with(char::is_uppercase)).unwrap_or_else(|| {
            let name = ident::type_name(name);
            if super::is_reserved(&name) { name + kind } else { name }
        });
        name + &self.suffix
    }

    pub(crate) fn field(&mut self, path: &str, property: &PropertyDefinition, fields: &mut Scope) -> String {
        let name = self.renamed(path, |it| !it.starts_with(char::is_uppercase));
        self.take(name.unwrap_or_else(|| ident::snake(property.name())), path, fields, "_")
    }

    /// `paths` are those of the properties that have the item.
    pub(super) fn variant(&mut self, paths: &[String], item: &Item, variants: &mut Scope) -> String {
        let paths: Vec<_> = paths.iter().map(|path| format!("{path}.{}", item.value())).collect();
        let renamed = paths.iter().filter_map(|path| self.renamed(path, |_| true)).last();
        let label = item.labels().exact("en").filter(|_| self.is_frozen);
        self.take(renamed.unwrap_or_else(|| ident::variant(item.value(), label)), &paths[0], variants, "")
    }

    /// The type that the user has chosen for a property's value.
    pub(super) fn own_type(&mut self, path: &str) -> Option<String> {
        find(&mut self.types, path, |_| true)
    }

    pub(super) fn is_frozen(&self) -> bool {
        self.is_frozen
    }

    pub(super) fn freeze(&mut self, is_frozen: bool) {
        self.is_frozen = is_frozen;
    }

    fn renamed(&mut self, path: &str, fits: impl Fn(&str) -> bool) -> Option<String> {
        find(&mut self.renames, path, fits)
    }

    pub(super) fn take(&mut self, name: String, path: &str, scope: &mut Scope, separator: &str) -> String {
        let Err(owner) = scope.take_for(&name, path) else { return name };
        if !self.is_frozen {
            let owner = if owner.is_empty() { "a type of Rust or of psets".to_owned() } else { owner };
            let fault = Diagnostic::error(format_args!("{path}: its identifier {name} is also that of {owner}"));
            self.faults.push(fault.advise("give one of them another with {}", "rename"));
        }
        scope.claim(&[name], separator)
    }

    pub(crate) fn finish(self, report: &mut Diagnostics) {
        report.extend(self.faults);
        for (path, text, _) in self.renames.iter().chain(&self.types).filter(|(.., is_used)| !is_used) {
            let advice = "write Set, Set.Property or Set.Property.Item as the file spells them";
            report.fault_at(None, format_args!("there is no {path:?} that could be {text}; {advice}"));
        }
    }
}

fn find(given: &mut [(String, String, bool)], path: &str, fits: impl Fn(&str) -> bool) -> Option<String> {
    let (_, text, is_used) = given.iter_mut().find(|(own, text, _)| own == path && fits(text))?;
    *is_used = true;
    Some(text.clone())
}
