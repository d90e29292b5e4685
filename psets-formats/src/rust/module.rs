//! One file of declarations, and the imports that they need.

use std::collections::BTreeSet;

use psets_core::{Definition, Enumeration, Kind, PropertyDefinition, Translations};

use super::arguments;
use super::ident::{self, Scope};
use super::source::{Argument, attribute, doc, pretty};
use super::{EnumNames, set_name};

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

/// Unused: `prettyplease` has one width.
#[derive(Clone, Copy, Debug, Default)]
pub struct Widths {
    /// Unused.
    pub max_width: usize,
    /// Unused.
    pub attr_fn_like_width: usize,
}

/// One file of Rust source under construction.
pub struct Module<'a> {
    declarations: String,
    scope: &'a mut Scope,
    enumerations: &'a EnumNames<'a>,
    /// Where the enumerations are, if not in this module.
    enum_module: Option<&'a str>,
    /// The structs of complex properties.
    parts: Vec<(Definition, String)>,
    entities: BTreeSet<&'static str>,
    measures: BTreeSet<String>,
    items: BTreeSet<&'static str>,
}

impl<'a> Module<'a> {
    /// An empty file. The structs of complex properties take their names in `scope`.
    pub fn in_scope(scope: &'a mut Scope, enumerations: &'a EnumNames<'a>) -> Self {
        let (declarations, parts, entities, measures, items) = Default::default();
        Self { declarations, scope, enumerations, enum_module: None, parts, entities, measures, items }
    }

    /// The same as [`in_scope`](Self::in_scope).
    pub fn new(_: Widths, scope: &'a mut Scope, enumerations: &'a EnumNames<'a>) -> Self {
        Self::in_scope(scope, enumerations)
    }

    /// Refers to enumerations as `module::Name`.
    pub fn with_enum_module(self, module: &'a str) -> Self {
        Self { enum_module: Some(module), ..self }
    }

    /// The same as [`with_enum_module`](Self::with_enum_module).
    pub fn with_enums_in(self, _: &'a str, module: &'a str) -> Self {
        self.with_enum_module(module)
    }

    /// Declares a set, and then the structs of its complex properties, whose names it returns.
    ///
    /// # Panics
    ///
    /// If the set has an enumeration that is not among those that the module was given.
    pub fn add_set(&mut self, set: &Definition, name: &str, extras: &Extras) -> Vec<String> {
        let first = self.parts.len();
        self.add_struct(set, name, extras);
        let mut next = first;
        while let Some((parts, name)) = self.parts.get(next).cloned() {
            self.add_struct(&parts, &name, &Extras::default());
            next += 1;
        }
        self.parts[first..].iter().map(|(_, name)| name.clone()).collect()
    }

    fn add_struct(&mut self, set: &Definition, name: &str, extras: &Extras) {
        self.items.insert("pset");
        self.entities.extend(set.applies_to().iter().map(|listed| listed.entity().name()));
        let mut item = description(set.descriptions());
        let mut arguments = arguments::of_set(set, !item.is_empty());
        if !extras.documentation.is_empty() {
            // One comment compiles faster than a comment for each line. No text may end it, or open another.
            let text = extras.documentation.replace("*/", "*&#47;").replace("/*", "&#47;*");
            item.extend((!item.is_empty()).then(|| doc("")));
            item += &doc(&format!("\n{}\n", text.trim_end()));
        }
        arguments.extend(extras.check.iter().map(|path| Argument::value("check", path)));
        arguments.extend(extras.unregistered.then(|| Argument::word("unregistered")));
        item += &format!("{} pub struct {name} {{", attribute("pset", arguments));

        let mut fields = Scope::default();
        for property in set.properties() {
            let field = fields.claim(&[ident::snake(property.name())], "_");
            let about = description(property.descriptions());
            let pset = attribute("pset", arguments::of_property(property, &field, !about.is_empty()));
            let value = self.value_type(property);
            let rust_type = if property.is_required() { value } else { format!("Option<{value}>") };
            item += &format!("{about} {pset} pub {}: {rust_type},", ident::escaped(&field));
        }
        self.declare(&(item + "}"));
    }

    /// Declares an enumeration, with this Markdown as its documentation.
    pub fn add_enum(&mut self, enumeration: &Enumeration, name: &str, documentation: &str) {
        self.items.insert("pset_enum");
        let mut source: String = documentation.lines().map(|line| doc(&format!(" {line}"))).collect();
        source += &attribute("pset_enum", vec![Argument::text("name", enumeration.name())]);
        source += &format!("pub enum {name} {{");
        let mut variants = Scope::default();
        for item in enumeration.items() {
            let variant = variants.claim(&[ident::variant(item.value(), item.labels().exact("en"))], "");
            let about = description(item.descriptions());
            let pset = attribute("pset", arguments::of_item(item, &variant, !about.is_empty()));
            source += &format!("{about} {pset} {variant},");
        }
        self.declare(&(source + "}"));
    }

    fn declare(&mut self, item: &str) {
        self.declarations += &format!("\n{}", pretty(item));
    }

    fn value_type(&mut self, property: &PropertyDefinition) -> String {
        self.measures.extend(arguments::named_measures(property));
        let measures = arguments::own_measures(property).collect::<Vec<_>>().join(", ");
        let (wrapper, inside) = match (property.kind(), property.enumeration(), property.parts()) {
            (_, Some(enumeration), _) if property.allows_several_items() => ("Enumerated", self.enum_type(enumeration)),
            (_, Some(enumeration), _) => return self.enum_type(enumeration),
            (_, _, Some(parts)) => return self.parts_type(parts),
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

    fn enum_type(&self, enumeration: &Enumeration) -> String {
        let mut lists = self.enumerations.get(enumeration.name()).into_iter().flatten();
        let (_, name) = lists.find(|(known, _)| *known == enumeration).expect("every enumeration was given a name");
        self.enum_module.map_or_else(|| name.clone(), |module| format!("{module}::{name}"))
    }

    fn parts_type(&mut self, parts: &Definition) -> String {
        if let Some((_, name)) = self.parts.iter().find(|(known, _)| known == parts) {
            return name.clone();
        }
        let name = set_name(parts, self.scope);
        self.parts.push((parts.clone(), name.clone()));
        name
    }

    /// The declarations alone, for a file that gets its imports from elsewhere.
    pub fn declarations(self) -> String {
        self.declarations
    }

    /// The imports and the declarations.
    pub fn finish(self) -> String {
        let imports = [
            ("::entity", Vec::from_iter(self.entities)),
            ("::measure", self.measures.iter().map(String::as_str).collect()),
            ("", Vec::from_iter(self.items)),
        ];
        let import = |(path, names): (_, Vec<_>)| format!("use psets_core{path}::{{{}}};", names.join(","));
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
