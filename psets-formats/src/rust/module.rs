//! One file of declarations, and the imports that they need.

use std::collections::BTreeSet;

use psets_core::measure::DataType;
use psets_core::{Definition, Enumeration, Kind, PropertyDefinition, Translations};

use super::arguments::{self, measure_name};
use super::ident::{self, Scope};
use super::layout::{Argument, SourceText, Widths};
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

/// One file of Rust source under construction.
pub struct Module<'a> {
    source: SourceText,
    widths: Widths,
    scope: &'a mut Scope,
    enumerations: &'a EnumNames<'a>,
    /// Where the enumerations are, if not in this module.
    enum_module: Option<(&'a str, &'a str)>,
    uses_enums: bool,
    /// The structs of complex properties.
    parts: Vec<(Definition, String)>,
    entities: BTreeSet<&'static str>,
    measures: BTreeSet<String>,
    items: BTreeSet<&'static str>,
}

impl<'a> Module<'a> {
    /// An empty file. The structs of complex properties take their names in `scope`.
    pub fn new(widths: Widths, scope: &'a mut Scope, enumerations: &'a EnumNames<'a>) -> Self {
        let (parts, entities, measures, items) = Default::default();
        let source = SourceText::new(widths);
        Self {
            source,
            widths,
            scope,
            enumerations,
            enum_module: None,
            uses_enums: false,
            parts,
            entities,
            measures,
            items,
        }
    }

    /// Refers to enumerations as `module::Name`, with `use parent::module`.
    pub fn with_enums_in(self, parent: &'a str, module: &'a str) -> Self {
        Self { enum_module: Some((parent, module)), ..self }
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
        self.source.line(0, "");
        let described = self.describe(0, set.descriptions());
        if described && !extras.documentation.is_empty() {
            self.source.line(0, "///");
        }
        if !extras.documentation.is_empty() {
            // One comment compiles faster than a comment for each line. No text may end it, or open another.
            let text = extras.documentation.replace("*/", "*&#47;").replace("/*", "&#47;*");
            ["/**"].into_iter().chain(text.lines()).chain(["*/"]).for_each(|line| self.source.line(0, line));
        }
        let mut arguments = arguments::of_set(set, described);
        arguments.extend(extras.check.iter().map(|path| Argument::value("check", path)));
        arguments.extend(extras.unregistered.then(|| Argument::word("unregistered")));
        self.source.attribute(0, "pset", arguments);
        if set.properties().is_empty() {
            return self.source.line(0, format_args!("pub struct {name} {{}}"));
        }

        self.source.line(0, format_args!("pub struct {name} {{"));
        let mut fields = Scope::default();
        for property in set.properties() {
            let field = fields.claim(&[ident::snake(property.name())], "_");
            let described = self.describe(4, property.descriptions());
            self.source.attribute(4, "pset", arguments::of_property(property, &field, described));
            let value = self.value_type(property);
            let rust_type = if property.is_required() { value } else { format!("Option<{value}>") };
            self.source.field(&ident::escaped(&field), &rust_type);
        }
        self.source.line(0, "}");
    }

    /// Declares an enumeration, with this Markdown as its documentation.
    pub fn add_enum(&mut self, enumeration: &Enumeration, name: &str, documentation: &str) {
        self.items.insert("pset_enum");
        self.source.line(0, "");
        documentation.lines().for_each(|line| self.source.line(0, format_args!("/// {line}")));
        self.source.attribute(0, "pset_enum", vec![Argument::text("name", enumeration.name())]);
        self.source.line(0, format_args!("pub enum {name} {{"));
        let mut variants = Scope::default();
        for item in enumeration.items() {
            let variant = variants.claim(&[ident::variant(item.value(), item.labels().exact("en"))], "");
            let described = self.describe(4, item.descriptions());
            self.source.attribute(4, "pset", arguments::of_item(item, &variant, described));
            self.source.line(4, format_args!("{variant},"));
        }
        self.source.line(0, "}");
    }

    /// Writes the English description as a doc comment if that keeps it as it is, and says whether it did.
    fn describe(&mut self, indent: usize, descriptions: &Translations) -> bool {
        let Some(text) = descriptions.exact("en").filter(|text| is_plain_prose(text)) else { return false };
        let mut line = String::from("///");
        for word in text.split(' ') {
            // A line that starts with anything else could open a list or a heading.
            let may_start = word.starts_with(char::is_alphabetic) && line.len() > "///".len();
            if may_start && indent + line.chars().count() + 1 + word.chars().count() > self.widths.max_width {
                self.source.line(indent, std::mem::replace(&mut line, String::from("///")));
            }
            line = line + " " + word;
        }
        self.source.line(indent, line);
        true
    }

    fn value_type(&mut self, property: &PropertyDefinition) -> String {
        let named = arguments::named_measures(property).into_iter().filter(|measure| *measure != DataType::Boolean);
        self.measures.extend(named.map(measure_name));
        let measures = property.measures().iter().copied().map(measure_name).collect::<Vec<_>>().join(", ");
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

    fn enum_type(&mut self, enumeration: &Enumeration) -> String {
        let mut lists = self.enumerations.get(enumeration.name()).into_iter().flatten();
        let (_, name) = lists.find(|(known, _)| *known == enumeration).expect("every enumeration was given a name");
        self.uses_enums = true;
        self.enum_module.map_or_else(|| name.clone(), |(_, module)| format!("{module}::{name}"))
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
        self.source.text
    }

    /// The imports and the declarations.
    pub fn finish(self) -> String {
        let mut head = SourceText::new(self.widths);
        let mut imports = [
            ("psets_core::entity", self.entities.iter().map(ToString::to_string).collect::<Vec<_>>()),
            ("psets_core::measure", self.measures.into_iter().collect()),
            ("psets_core", self.items.iter().map(ToString::to_string).collect()),
        ];
        // A lone name sorts among the modules, and a list in braces after them.
        imports.sort_by_key(|(path, names)| match (*path, names.as_slice()) {
            ("psets_core", [only]) => format!("{path}::{only}"),
            ("psets_core", _) => format!("{path}::{{"),
            _ => (*path).to_owned(),
        });
        imports.into_iter().for_each(|(path, names)| head.import(&format!("use {path}"), names));
        if let Some((parent, module)) = self.enum_module.filter(|_| self.uses_enums) {
            head.line(0, "");
            head.import(&format!("use {parent}"), [module]);
        }
        head.text + &self.source.text
    }
}

/// Whether Markdown, rustdoc and the macro all take the text as it is: one line of words, with no markup and no link.
fn is_plain_prose(text: &str) -> bool {
    let is_plain = |c: char| !"`[]<>*\\|~#&".contains(c) && ("'\"".contains(c) || c.escape_debug().len() == 1);
    text.starts_with(char::is_alphabetic)
        && text.chars().all(is_plain)
        && !text.ends_with(char::is_whitespace)
        && !["  ", "://", " _", "_ "].iter().any(|markup| text.contains(markup))
}
