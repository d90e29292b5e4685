//! A field of a `#[pset]` struct.

use std::ops::Bound;

use syn::ext::IdentExt;
use syn::{Field, Ident, Path, Type};

use crate::args::{self, Arg, Text};
use crate::errors::Errors;
use crate::facts::{Facts, Subject};

pub(crate) struct Property {
    pub(crate) field: Ident,
    pub(crate) visibility: syn::Visibility,
    pub(crate) ty: Type,
    pub(crate) name: Text,
    /// The name of the typed key.
    pub(crate) key: String,
    pub(crate) facts: Facts,
    pub(crate) aliases: Vec<Text>,
    pub(crate) pattern: Option<Text>,
    pub(crate) revit_parameter: Option<Text>,
    pub(crate) difference: Option<proc_macro2::Span>,
    pub(crate) range: Option<(proc_macro2::Span, [Bound<f64>; 2])>,
    pub(crate) columns: Vec<(Text, Option<Path>)>,
}

impl Property {
    pub(crate) fn parse(field: &mut Field, ident: Ident, errors: &mut Errors) -> Self {
        let plain = ident.unraw().to_string();
        let mut property = Self {
            name: Text { value: crate::case::pascal(&plain), span: ident.span() },
            key: plain.to_uppercase(),
            field: ident,
            visibility: field.vis.clone(),
            ty: field.ty.clone(),
            facts: Facts::default(),
            aliases: Vec::new(),
            pattern: None,
            revit_parameter: None,
            difference: None,
            range: None,
            columns: Vec::new(),
        };
        let given = args::take(&mut field.attrs, errors);
        for arg in args::unique(given, &["alias"], errors) {
            match arg.key.as_str() {
                "name" => property.name = arg.text(errors).unwrap_or(property.name),
                "alias" => property.aliases.extend(arg.text(errors)),
                "pattern" => property.pattern = arg.text(errors),
                "revit_parameter" => property.revit_parameter = arg.text(errors),
                "difference" => property.difference = arg.flag(errors).then_some(arg.span),
                "range" => property.range = Some((arg.span, range(&arg, errors))),
                "columns" => property.columns = columns(&arg, errors),
                _ => {
                    property.facts.accept(&arg, Subject::Property, &["name", "range", "difference", "columns"], errors)
                }
            }
        }
        if property.name.value.is_empty() {
            errors.at(property.name.span, "this field gives no name; write `#[pset(name = \"…\")]`");
        }
        property.facts.describe(&field.attrs);
        property
    }
}

fn range(arg: &Arg, errors: &mut Errors) -> [Bound<f64>; 2] {
    const WORDS: [&str; 4] = ["min", "above", "max", "below"];
    let mut bounds = [Bound::Unbounded; 2];
    for part in arg.list("min = 0, max = 1", errors) {
        let Some(index) = WORDS.iter().position(|word| *word == part.key) else {
            part.unknown("bound", &WORDS, errors);
            continue;
        };
        let side = index / 2;
        if bounds[side] != Bound::Unbounded {
            errors.at(part.span, format!("write `{}` or `{}`, not both", WORDS[side * 2], WORDS[side * 2 + 1]));
        } else if let Some(number) = part.number(errors) {
            bounds[side] = if index % 2 == 0 { Bound::Included(number) } else { Bound::Excluded(number) };
        }
    }
    let is_empty = match bounds {
        [Bound::Included(lower), Bound::Included(upper)] => lower > upper,
        [Bound::Included(lower) | Bound::Excluded(lower), Bound::Included(upper) | Bound::Excluded(upper)] => {
            lower >= upper
        }
        _ => false,
    };
    if is_empty {
        errors.at(arg.span, "no number is in this range; the lower bound must be below the upper");
    }
    bounds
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
