//! A field of a `#[pset]` struct: a property, or a flattened group.

use psets_pattern::{Assumption, Pattern};
use syn::ext::IdentExt;
use syn::{GenericArgument, Ident, Path, PathArguments, Type};

use crate::args::{self, Arg, Text};
use crate::case::Case;
use crate::entities::OnEntities;
use crate::errors::Errors;
use crate::facts::{Facts, Subject};
use crate::range::Range;

const ARGUMENTS: &[&str] =
    &["name", "alias", "unit", "range", "pattern", "columns", "revit_parameter", "applies_to", "flatten"];

pub(crate) struct Field {
    pub(crate) ident: Ident,
    pub(crate) visibility: syn::Visibility,
    pub(crate) ty: Type,
    /// The name of the typed key.
    pub(crate) key: String,
    pub(crate) content: Content,
}

pub(crate) enum Content {
    Property(Box<Property>),
    Group { is_argument_of_new: bool },
}

pub(crate) struct Property {
    pub(crate) name: Text,
    pub(crate) aliases: Vec<Text>,
    pub(crate) facts: Facts,
    pub(crate) unit: Option<Text>,
    pub(crate) range: Option<Range>,
    pub(crate) pattern: Option<Text>,
    pub(crate) columns: Vec<(Text, Option<Path>)>,
    pub(crate) revit_parameter: Option<Text>,
    pub(crate) applies_to: Vec<OnEntities>,
}

impl Field {
    pub(crate) fn parse(field: &mut syn::Field, ident: Ident, case: Case, errors: &mut Errors) -> Self {
        let given = args::take(&mut field.attrs, errors);
        let given = args::unique(given, &["alias", "applies_to"], errors);
        let plain = ident.unraw().to_string();
        let content = if given.iter().any(|arg| arg.key == "flatten") {
            group(&given, errors)
        } else {
            let name = Text { value: case.of_field(&plain), span: ident.span() };
            let mut property = Property::parse(name, &given, errors);
            property.facts.describe(&field.attrs);
            Content::Property(Box::new(property))
        };
        Self { key: plain.to_uppercase(), ident, visibility: field.vis.clone(), ty: field.ty.clone(), content }
    }

    pub(crate) fn property(&self) -> Option<&Property> {
        if let Content::Property(property) = &self.content { Some(property) } else { None }
    }

    /// The `T` of a type that is written `Option<T>`. The traits tell the same of any type, but take longer to compile.
    pub(crate) fn inside_option(&self) -> Option<&Type> {
        inside_option(&self.ty)
    }
}

pub(crate) fn inside_option(ty: &Type) -> Option<&Type> {
    let Type::Path(ty) = ungrouped(ty) else { return None };
    let last = ty.path.segments.last().filter(|segment| segment.ident == "Option")?;
    let mut modules = ty.path.segments.iter().rev().skip(1);
    let is_std = modules.all(|module| ["option", "std", "core"].iter().any(|name| module.ident == name));
    let PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
    let GenericArgument::Type(inner) = arguments.args.first()? else { return None };
    is_std.then_some(inner)
}

/// A type that `macro_rules!` passed on is in an invisible group.
fn ungrouped(ty: &Type) -> &Type {
    if let Type::Group(group) = ty { ungrouped(&group.elem) } else { ty }
}

fn group(given: &[Arg], errors: &mut Errors) -> Content {
    for arg in given {
        if ["flatten", "required"].contains(&arg.key.as_str()) {
            arg.flag(errors);
        } else {
            errors.at(arg.span, format!("`{}` does not go with `flatten`; write it on a field of the group", arg.key));
        }
    }
    Content::Group { is_argument_of_new: given.iter().any(|arg| arg.key == "required") }
}

impl Property {
    fn parse(name: Text, given: &[Arg], errors: &mut Errors) -> Self {
        let mut property = Self {
            name,
            aliases: Vec::new(),
            facts: Facts::default(),
            unit: None,
            range: None,
            pattern: None,
            columns: Vec::new(),
            revit_parameter: None,
            applies_to: Vec::new(),
        };
        for arg in given {
            match arg.key.as_str() {
                "name" => property.name = arg.text(errors).unwrap_or(property.name),
                "alias" => property.aliases.extend(arg.text(errors)),
                "difference" => {
                    errors.at(arg.span, "remove `difference`, and give the field the type `TemperatureDifference`")
                }
                "unit" => property.unit = arg.text(errors),
                "range" => property.range = Some(Range::parse(arg, errors)),
                "pattern" => property.pattern = pattern(arg, errors),
                "columns" => property.columns = columns(arg, errors),
                "revit_parameter" => property.revit_parameter = arg.text(errors),
                "applies_to" => property.applies_to.push(OnEntities::parse(arg, errors)),
                "required" => {
                    errors.at(arg.span, "a property is required if its type is no `Option`; remove `required`")
                }
                _ => property.facts.accept(arg, Subject::Property, ARGUMENTS, errors),
            }
        }
        if property.name.value.is_empty() {
            errors.at(property.name.span, "this field gives no name; write `#[pset(name = \"…\")]`");
        }
        property
    }

    /// Its name and its aliases.
    pub(crate) fn names(&self) -> impl Iterator<Item = &Text> {
        [&self.name].into_iter().chain(&self.aliases)
    }
}

fn pattern(arg: &Arg, errors: &mut Errors) -> Option<Text> {
    let text = arg.text(errors)?;
    // Compiled, and not only parsed, so that whatever would fail at run time fails here.
    let has_anchor = Pattern::lenient(&text.value).is_ok_and(|(_, assumed)| assumed.contains(&Assumption::Anchor));
    match Pattern::new(&text.value) {
        _ if has_anchor => {
            let advice = r"for the characters themselves, write `\^` and `[$]`";
            errors.at(text.span, format!("a pattern always matches the whole text, so remove `^` and `$`; {advice}"));
            None
        }
        Ok(_) => Some(text),
        Err(error) => {
            errors.at(text.span, format!("this is no pattern in XML Schema's syntax: {error}"));
            None
        }
    }
}

fn columns(arg: &Arg, errors: &mut Errors) -> Vec<(Text, Option<Path>)> {
    let example = "\"Output\", \"FirstInput\", \"SecondInput\"";
    let parts = arg.list(example, errors);
    if !matches!(parts.len(), 0 | 3) {
        errors.at(arg.span, format!("a `Table2` has three columns; write `columns({example})`"));
        return Vec::new();
    }
    let column = |part: Arg| {
        let measure = if part.has_value() { part.path(errors) } else { None };
        (Text { value: part.key, span: part.span }, measure)
    };
    parts.into_iter().map(column).collect()
}
