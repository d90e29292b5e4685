//! One file of declarations, and the imports that they need.

use std::collections::BTreeSet;

use psets_core::{Definition, Diagnostics, Enumeration, Kind, PropertyDefinition, Translations};

use super::arguments;
use super::ident::{self, Scope};
use super::source::{Argument, attribute, doc, pretty};
use super::{EnumNames, Naming};

/// What a catalog adds to a set's declaration.
#[derive(Default)]
pub struct Extras {
    /// Markdown that starts with a heading, and so is no part of the description.
    pub documentation: String,
    /// The path of the set's rule.
    pub check: Option<String>,
    /// Keeps the set out of the global registry.
    pub unregistered: bool,
}

struct OwnEnum {
    enumeration: Enumeration,
    /// The name that it asked for, and the one that it got.
    wanted: String,
    name: String,
    /// Those of its properties.
    paths: Vec<String>,
    is_frozen: bool,
}

/// One file of Rust source under construction.
pub struct Module<'a> {
    declarations: String,
    scope: &'a mut Scope,
    enumerations: &'a EnumNames<'a>,
    /// Where the enumerations are, if not in this module.
    enum_module: Option<&'a str>,
    crate_path: &'a str,
    naming: Naming,
    /// The structs of complex properties, each with its name and the path of its first property.
    parts: Vec<(Definition, String, String)>,
    /// The enumerations that it was not given, and so declares itself.
    own_enums: Vec<OwnEnum>,
    entities: BTreeSet<&'static str>,
    measures: BTreeSet<String>,
    items: BTreeSet<&'static str>,
}

impl<'a> Module<'a> {
    /// An empty file. The structs of complex properties take their names in `scope`.
    pub fn in_scope(scope: &'a mut Scope, enumerations: &'a EnumNames<'a>) -> Self {
        let (declarations, parts, entities, measures, items) = Default::default();
        let (enum_module, crate_path, naming, own_enums) = (None, "psets_core", Naming::frozen(), Vec::new());
        Self {
            declarations,
            scope,
            enumerations,
            enum_module,
            crate_path,
            naming,
            parts,
            own_enums,
            entities,
            measures,
            items,
        }
    }

    pub(super) fn for_user(self, crate_path: &'a str, naming: Naming) -> Self {
        Self { crate_path, naming, ..self }
    }

    /// Refers to enumerations as `module::Name`.
    pub fn with_enum_module(self, module: &'a str) -> Self {
        Self { enum_module: Some(module), ..self }
    }

    /// Declares a set, and then the structs of its complex properties, whose names it returns.
    pub fn add_set(&mut self, set: &Definition, name: &str, extras: &Extras) -> Vec<String> {
        let first = self.parts.len();
        self.add_struct(set, set.name(), name, extras);
        let mut next = first;
        while let Some((parts, name, path)) = self.parts.get(next).cloned() {
            self.add_struct(&parts, &path, &name, &Extras::default());
            next += 1;
        }
        self.parts[first..].iter().map(|(_, name, _)| name.clone()).collect()
    }

    /// Declares a set under the name that is its due.
    pub(super) fn add_named(&mut self, set: &Definition, is_view: bool) {
        let name = self.naming.set(set, self.scope);
        self.add_set(set, &name, &Extras { unregistered: is_view, ..Extras::default() });
    }

    fn add_struct(&mut self, set: &Definition, path: &str, name: &str, extras: &Extras) {
        self.items.insert("pset");
        self.entities.extend(set.applies_to().iter().map(|listed| listed.entity().name()));
        let mut item = description(set.descriptions());
        // Only a catalog declares the standard's sets themselves.
        let is_view = extras.unregistered && self.enum_module.is_none();
        let mut arguments = arguments::of_set(set, is_view, !item.is_empty());
        if !extras.documentation.is_empty() {
            // One comment compiles faster than a comment for each line. No text may end it, or open another.
            let text = extras.documentation.replace("*/", "*&#47;").replace("/*", "&#47;*");
            item.extend((!item.is_empty()).then(|| doc("")));
            item += &doc(&format!("\n{}\n", text.trim_end()));
        }
        arguments.extend(extras.check.iter().map(|path| Argument::value("check", path)));
        arguments.extend((extras.unregistered && !is_view).then(|| Argument::word("unregistered")));
        arguments.extend(self.crate_argument());
        // No registration uses a view, and a program need not use each.
        item.extend(is_view.then_some("#[allow(dead_code)]"));
        item += &format!("{} pub struct {name} {{", attribute("pset", arguments));

        let mut fields = Scope::default();
        for property in set.properties() {
            let path = format!("{path}.{}", property.name());
            let field = self.naming.field(&path, property, &mut fields);
            let about = description(property.descriptions());
            let pset = attribute("pset", arguments::of_property(property, &field, !about.is_empty()));
            let value = self.value_type(&path, property);
            let rust_type = if property.is_required() { value } else { format!("Option<{value}>") };
            item += &format!("{about} {pset} pub {}: {rust_type},", ident::escaped(&field));
        }
        self.declare(&(item + "}"));
    }

    /// Declares an enumeration, with this Markdown as its documentation.
    pub fn add_enum(&mut self, enumeration: &Enumeration, name: &str, documentation: &str) {
        self.declare_enum(enumeration, name, documentation, &[enumeration.name().to_owned()]);
    }

    fn declare_enum(&mut self, enumeration: &Enumeration, name: &str, documentation: &str, paths: &[String]) {
        self.items.insert("pset_enum");
        let mut source: String = documentation.lines().map(|line| doc(&format!(" {line}"))).collect();
        source += &attribute(
            "pset_enum",
            [Argument::text("name", enumeration.name())].into_iter().chain(self.crate_argument()).collect(),
        );
        source += &format!("pub enum {name} {{");
        let mut variants = Scope::default();
        for item in enumeration.items() {
            let variant = self.naming.variant(paths, item, &mut variants);
            let about = description(item.descriptions());
            let pset = attribute("pset", arguments::of_item(item, &variant, !about.is_empty()));
            source += &format!("{about} {pset} {variant},");
        }
        self.declare(&(source + "}"));
    }

    /// The macros of these two crates know their own paths.
    fn crate_argument(&self) -> Option<Argument> {
        (!["psets", "psets_core"].contains(&self.crate_path.trim_start_matches("::")))
            .then(|| Argument::value("crate", self.crate_path))
    }

    fn declare(&mut self, item: &str) {
        self.declarations += &format!("\n{}", pretty(item));
    }

    fn value_type(&mut self, path: &str, property: &PropertyDefinition) -> String {
        self.measures.extend(arguments::other_named_measures(property));
        if let Some(own) = self.naming.own_type(path) {
            return own;
        }
        self.measures.extend(
            arguments::own_measures(property).filter(|name| name != "bool" && property.enumeration().is_none()),
        );
        let measures = arguments::own_measures(property).collect::<Vec<_>>().join(", ");
        let (wrapper, inside) = match (property.kind(), property.enumeration(), property.parts()) {
            (_, Some(enumeration), _) if property.allows_several_items() => {
                ("Enumerated", self.enum_type(path, enumeration))
            }
            (_, Some(enumeration), _) => return self.enum_type(path, enumeration),
            (_, _, Some(parts)) => return self.parts_type(path, parts),
            (Kind::Reference, ..) => {
                self.entities.extend(property.target().map(|target| target.name()));
                ("Reference", property.target().map(|target| target.to_string()).unwrap_or_default())
            }
            (Kind::Bounded, ..) => ("Bounded", measures),
            (Kind::List, ..) => ("List", measures),
            (Kind::Table, ..) if property.columns().len() > 0 => ("Table2", measures),
            (Kind::Table, ..) => ("Table", measures),
            _ => return measures,
        };
        self.items.insert(wrapper);
        if inside.is_empty() { wrapper.to_owned() } else { format!("{wrapper}<{inside}>") }
    }

    fn enum_type(&mut self, path: &str, enumeration: &Enumeration) -> String {
        let mut lists = self.enumerations.get(enumeration.name()).into_iter().flatten();
        if let Some((_, name)) = lists.find(|(known, _)| *known == enumeration) {
            return self.enum_module.map_or_else(|| name.clone(), |module| format!("{module}::{name}"));
        }
        let wanted = self.naming.type_name(path, enumeration.name(), "Enum");
        let (own, other) = (enumeration.items(), |known: &'_ OwnEnum| known.enumeration.items().to_vec());
        let is_same = |known: &&mut OwnEnum| {
            known.wanted == wanted
                && other(known).len() == own.len()
                && other(known).iter().all(|item| own.contains(item))
        };
        if let Some(known) = self.own_enums.iter_mut().find(is_same) {
            known.paths.push(path.to_owned());
            return known.name.clone();
        }
        let name = self.naming.take(wanted.clone(), path, self.scope, "");
        let (enumeration, paths, is_frozen) = (enumeration.clone(), vec![path.to_owned()], self.naming.is_frozen());
        self.own_enums.push(OwnEnum { enumeration, wanted, name: name.clone(), paths, is_frozen });
        name
    }

    fn parts_type(&mut self, path: &str, parts: &Definition) -> String {
        if let Some((_, name, _)) = self.parts.iter().find(|(known, ..)| known == parts) {
            return name.clone();
        }
        let name = match self.enum_module {
            Some(_) => super::set_name(parts, self.scope),
            None => {
                let wanted = self.naming.type_name(path, parts.name(), "Parts");
                self.naming.take(wanted, path, self.scope, "")
            }
        };
        self.parts.push((parts.clone(), name.clone(), path.to_owned()));
        name
    }

    /// The declarations alone, for a file that gets its imports from elsewhere.
    pub fn declarations(self) -> String {
        self.declarations
    }

    /// The imports and the declarations, with those of its own enumerations.
    pub(super) fn finish_for_user(mut self, report: &mut Diagnostics) -> String {
        for own in std::mem::take(&mut self.own_enums) {
            self.naming.freeze(own.is_frozen);
            self.declare_enum(&own.enumeration, &own.name, "", &own.paths);
        }
        self.naming.finish(report);
        let imports = [
            ("::entity", Vec::from_iter(self.entities)),
            ("::measure", self.measures.iter().map(String::as_str).collect()),
            ("", Vec::from_iter(self.items)),
        ];
        let import = |(path, names): (_, Vec<_>)| format!("use {}{path}::{{{}}};", self.crate_path, names.join(","));
        pretty(&imports.into_iter().filter(|(_, names)| !names.is_empty()).map(import).collect::<String>())
            + &self.declarations
    }
}

/// The English description as doc comments, or nothing if they would not keep it as it is.
fn description(descriptions: &Translations) -> String {
    const WIDTH: usize = 92;
    let Some(text) = descriptions.exact("en").filter(|text| is_plain_prose(text)) else { return String::new() };
    let (mut comments, mut line) = (String::new(), String::new());
    for word in text.split(' ') {
        // A line that starts with anything else could open a list or a heading.
        let may_start = word.starts_with(char::is_alphabetic) && !line.is_empty();
        if may_start && line.chars().count() + word.chars().count() > WIDTH {
            comments += &doc(&std::mem::take(&mut line));
        }
        line = line + " " + word;
    }
    comments + &doc(&line)
}

/// Whether Markdown, rustdoc and the macro all take the text as it is: one line of words, with no markup and no link.
fn is_plain_prose(text: &str) -> bool {
    let is_plain = |c: char| !"`[]<>*\\|~#&".contains(c) && ("'\"".contains(c) || c.escape_debug().len() == 1);
    text.starts_with(char::is_alphabetic)
        && text.chars().all(is_plain)
        && !text.ends_with(char::is_whitespace)
        && !["  ", "://", " _", "_ "].iter().any(|markup| text.contains(markup))
}
