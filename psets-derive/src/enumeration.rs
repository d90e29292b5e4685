//! A `#[pset_enum]` enum.

use proc_macro2::TokenStream;
use syn::ext::IdentExt;
use syn::{Data, DeriveInput, Ident, Path, Variant};

use crate::args::{self, Text};
use crate::case::Case;
use crate::derives::Derives;
use crate::errors::Errors;
use crate::facts::{Facts, Subject};
use crate::set::{refuse_generics, strip_helpers};

const BUILT_IN: &[(&str, &str)] =
    &[("clone", "Clone"), ("marker", "Copy"), ("cmp", "PartialEq"), ("cmp", "Eq"), ("hash", "Hash")];

pub(crate) struct Enumeration {
    pub(crate) ident: Ident,
    pub(crate) name: String,
    pub(crate) krate: Path,
    pub(crate) derives: Derives,
    pub(crate) items: Vec<Item>,
}

pub(crate) struct Item {
    pub(crate) variant: Ident,
    pub(crate) value: Text,
    pub(crate) aliases: Vec<Text>,
    pub(crate) facts: Facts,
}

impl Enumeration {
    pub(crate) fn parse(
        krate: Path,
        arguments: TokenStream,
        input: &mut DeriveInput,
        errors: &mut Errors,
    ) -> Option<Self> {
        let offered = [
            "Display",
            "Debug",
            "Clone",
            "Copy",
            "PartialEq",
            "Eq",
            "Hash",
            "Serialize",
            "Deserialize",
            "JsonSchema",
            "Arbitrary",
        ];
        let mut enumeration = Self {
            ident: input.ident.clone(),
            name: input.ident.unraw().to_string(),
            krate,
            derives: Derives::new(&offered),
            items: Vec::new(),
        };
        let mut case = Case::Upper;
        for arg in args::of_item(arguments, &mut input.attrs, errors) {
            match arg.key.as_str() {
                "name" => enumeration.name = arg.text(errors).map_or(enumeration.name, |text| text.value),
                "rename_all" => case = Case::parse(&arg, errors).unwrap_or(case),
                "skip" => enumeration.derives.skip(&arg, errors),
                "crate" => enumeration.krate = arg.path(errors).unwrap_or(enumeration.krate),
                _ => arg.unknown("argument", &["name", "rename_all", "skip", "crate"], errors),
            }
        }
        let Data::Enum(data) = &mut input.data else {
            errors.at(input.ident.span(), "`#[pset_enum]` goes on an enum; for a struct, write `#[pset]`");
            strip_helpers(&mut input.data, errors);
            return None;
        };
        let mut is_plain = !data.variants.is_empty();
        if !is_plain {
            errors.at(input.ident.span(), "an enumeration needs at least one item");
        }
        for variant in &mut data.variants {
            enumeration.derives.refuse_serde_attributes(&mut variant.attrs, errors);
            if let Some((_, discriminant)) = variant.discriminant.take() {
                errors
                    .on(discriminant, "an item has no number; for its value in files, write `#[pset(value = \"…\")]`");
            }
            if !matches!(variant.fields, syn::Fields::Unit) {
                errors.on(&variant.fields, "an item holds no data; remove its fields");
                is_plain = false;
            }
            enumeration.items.push(Item::parse(variant, case, errors));
        }
        let spellings = enumeration.items.iter().flat_map(|item| [&item.value].into_iter().chain(&item.aliases));
        errors.repeats(spellings.map(|text| (text.value.as_str(), text.span)), |value| {
            format!("two items are written {value:?}; give one another `value`")
        });
        if !(refuse_generics(input, errors) && is_plain) {
            return None;
        }
        enumeration.derives.merge(input, BUILT_IN, errors);
        Some(enumeration)
    }
}

impl Item {
    fn parse(variant: &mut Variant, case: Case, errors: &mut Errors) -> Self {
        let mut item = Self {
            variant: variant.ident.clone(),
            value: Text { value: case.of_variant(&variant.ident.unraw().to_string()), span: variant.ident.span() },
            aliases: Vec::new(),
            facts: Facts::default(),
        };
        let given = args::take(&mut variant.attrs, errors);
        for arg in args::unique(given, &["alias"], errors) {
            match arg.key.as_str() {
                "value" => item.value = arg.text(errors).unwrap_or(item.value),
                "alias" => item.aliases.extend(arg.text(errors)),
                _ => item.facts.accept(&arg, Subject::Item, &["value", "alias"], errors),
            }
        }
        item.facts.describe(&variant.attrs);
        item
    }
}
