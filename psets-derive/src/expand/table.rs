//! A struct's constant table: one packed string of the facts that are plain text, and entries for those that name a
//! type or code. `psets_core::expansion` reads both.

use std::ops::Bound;

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::Ident;
use syn::ext::IdentExt;
use syn::spanned::Spanned;

use super::{at, of_type};
use crate::args::Text;
use crate::entities::{Listed, OnEntities, PredefinedType};
use crate::facts::{Difference, Facts};
use crate::field::{Field, Property};
use crate::range::Limit;
use crate::set::{Role, Set};

pub(super) fn declaration(set: &Set) -> TokenStream {
    let (name, release, packed, args) = (&set.name.value, own_release(set), pack_set(set), args(set));
    quote!(__x::Declaration::new(#name, #release, ::core::module_path!(), #packed, &[#(#args),*]))
}

fn own_release(set: &Set) -> TokenStream {
    match set.release.as_deref().map(release) {
        Some(release) => quote!(::core::option::Option::Some(#release)),
        None => quote!(::core::option::Option::None),
    }
}

fn release(word: &str) -> TokenStream {
    let variant = Ident::new(&crate::case::pascal(word), Span::call_site());
    quote!(__x::Release::#variant)
}

fn pack_set(set: &Set) -> String {
    let flags = [
        ("\0Q=", set.quantities),
        ("\0C=", matches!(set.role, Role::Complex | Role::Group)),
        ("\0F=", set.role == Role::Family),
        ("\0P=", set.partial || set.is_view),
        ("\0B=", set.standard || set.is_view && set.reserved_prefix().is_some()),
    ];
    let mut packed: String = flags.iter().filter(|(_, is_set)| *is_set).map(|(fact, _)| *fact).collect();
    if let Some(template) = &set.template {
        packed.extend(["\0T=", if set.quantities { "QTO_" } else { "PSET_" }, &template.replace('_', "")]);
    }
    packed += &pack_facts(&set.facts);
    for property in set.fields.iter().filter_map(Field::property) {
        packed += &pack_member(&property.name, &property.aliases, &property.facts);
        property.revit_parameter.iter().for_each(|parameter| packed.extend(["\0R=", &parameter.value]));
    }
    packed
}

pub(super) fn pack_member(name: &Text, aliases: &[Text], facts: &Facts) -> String {
    let mut packed = format!("\0M={}", name.value);
    aliases.iter().for_each(|alias| packed.extend(["\0~=", &alias.value]));
    packed + &pack_facts(facts)
}

fn pack_facts(facts: &Facts) -> String {
    let mut packed = String::new();
    for (mark, texts) in [("\0L", &facts.labels), ("\0D", &facts.descriptions)] {
        texts.iter().for_each(|(tag, text)| packed.extend([mark, tag, "=", text]));
    }
    packed.push_str(if facts.deprecated { "\0!=" } else { "" });
    for (release, difference) in &facts.releases {
        match difference {
            Difference::Absent => packed.extend(["\0A", release, "="]),
            Difference::Name(name) => packed.extend(["\0N", release, "=", name]),
            Difference::Set(name) => packed.extend(["\0S", release, "=", name]),
            Difference::Kind(kind) => packed.extend(["\0K", release, "=", kind]),
            Difference::Measures(_) => {}
        }
    }
    packed
}

/// A call of one of the core's checks, whose failure is reported at `span`.
fn checked(function: &str, span: Span, arguments: TokenStream) -> TokenStream {
    let function = Ident::new(function, at(span));
    quote_spanned!(at(span)=> __x::Arg::#function(#arguments))
}

fn args(set: &Set) -> Vec<TokenStream> {
    let mut args = Vec::new();
    for Listed { path, predefined, .. } in &set.entities {
        let entity = quote_spanned!(at(path.span())=> <#path as __x::Entity>::TYPE);
        let release = own_release(set);
        let entity = if set.is_lean() { entity } else { checked("holder", path.span(), quote!(#entity, #release)) };
        args.push(match predefined {
            None => quote!(__x::Arg::Entity(#entity)),
            Some(PredefinedType::UserDefined(name)) => quote!(__x::Arg::PredefinedType(#entity, #name)),
            Some(PredefinedType::Item(item)) => {
                let text = item.unraw().to_string();
                let constructor = if set.is_lean() { "PredefinedType" } else { "predefined_type" };
                checked(constructor, item.span(), quote!(#entity, #text))
            }
        });
    }
    for (index, field) in set.fields.iter().enumerate() {
        match field.property() {
            Some(property) => property_args(set, field, property, &mut args),
            None => {
                let (beside, is_in_complex) = (members(set, &set.fields[..index]), set.role == Role::Complex);
                let group = of_type(field, "__GROUP");
                args.push(quote_spanned!(at(field.ty.span())=> __x::Group::flatten(#group, #beside, #is_in_complex)));
            }
        }
    }
    if let Some(check) = &set.check {
        let (ident, check) = (&set.ident, without_self(check.to_token_stream(), &set.ident));
        args.push(quote!(__x::Arg::Rule(|__values| __x::run_rule::<#ident, _>(__values, #check))));
    }
    args
}

/// The names of all the struct's own properties, and the groups that are among `fields`.
pub(super) fn members(set: &Set, fields: &[Field]) -> TokenStream {
    let names = set.fields.iter().filter_map(Field::property).flat_map(Property::names).map(|name| &name.value);
    let groups = fields.iter().filter(|field| field.property().is_none()).map(|field| of_type(field, "__GROUP"));
    let quantities = set.quantities;
    quote!(__x::Members { names: &[#(#names),*], groups: &[#(#groups),*], are_quantities: #quantities })
}

fn property_args(set: &Set, field: &Field, property: &Property, args: &mut Vec<TokenStream>) {
    let typed = of_type(field, "__ARG");
    let check = if set.quantities { "quantity" } else { "property" };
    args.push(if set.is_lean() { typed.clone() } else { checked(check, field.ty.span(), typed.clone()) });
    args.extend(property.unit.iter().map(|Text { value, span }| checked("unit", *span, quote!(#typed, #value))));
    if let Some(range) = &property.range {
        let limits = range.bounds.iter().map(|it| limit(it, set, &typed));
        args.push(checked("range", range.span, quote!(#typed, [#(#limits),*])));
    }
    if let Some(Text { value, span }) = &property.pattern {
        args.push(checked("pattern", *span, quote!(#typed, #value)));
    }
    for (index, (Text { value: name, span }, measure)) in property.columns.iter().enumerate() {
        let measure = match measure {
            Some(path) => quote_spanned!(at(path.span())=> ::core::option::Option::Some(__x::real_type::<#path>())),
            None => quote!(::core::option::Option::None),
        };
        args.push(checked("column", *span, quote!(#typed, #index, #name, #measure)));
    }
    for (word, difference) in &property.facts.releases {
        if let Difference::Measures(paths) = difference {
            let release = release(word);
            let measures =
                paths.iter().map(|path| quote_spanned!(at(path.span())=> <#path as __x::Measure>::DATA_TYPE));
            args.push(quote!(__x::Arg::MeasuresIn(#release, &[#(#measures),*])));
        }
    }
    property.applies_to.iter().for_each(|on| entity_args(on, &typed, args));
}

/// `typed` is the field's own entry.
fn entity_args(on: &OnEntities, typed: &TokenStream, args: &mut Vec<TokenStream>) {
    for listed @ Listed { path, .. } in &on.entities {
        let predefined = match listed.predefined_name() {
            Some(name) => quote!(::core::option::Option::Some(#name)),
            None => quote!(::core::option::Option::None),
        };
        args.push(quote_spanned!(at(path.span())=> __x::Arg::On(<#path as __x::Entity>::TYPE, #predefined)));
        args.extend(
            on.measure
                .iter()
                .map(|path| checked("measure_there", path.span(), quote!(#typed, <#path as __x::Measure>::DATA_TYPE))),
        );
        args.extend(on.required.then(|| quote!(__x::Arg::RequiredThere)));
        args.extend(on.revit_parameter.iter().map(|Text { value, .. }| quote!(__x::Arg::RevitParameterThere(#value))));
    }
}

/// `typed` is the field's own entry.
fn limit(bound: &Bound<Limit>, set: &Set, typed: &TokenStream) -> TokenStream {
    let (side, limit) = match bound {
        Bound::Included(limit) => (quote!(::core::ops::Bound::Included), limit),
        Bound::Excluded(limit) => (quote!(::core::ops::Bound::Excluded), limit),
        Bound::Unbounded => return quote!(__x::Limit::number(::core::ops::Bound::Unbounded)),
    };
    match limit {
        Limit::Number(number) => quote!(__x::Limit::number(#side(#number))),
        Limit::WithUnit(number, Text { value, span }) => {
            let si = checked("in_si", *span, quote!(#typed, #number, #value));
            quote!(__x::Limit::number(#side(#si)))
        }
        Limit::Arithmetic(tokens) => quote!(const { __x::Limit::number(#side((#tokens) as f64)) }),
        Limit::Expression(tokens) => {
            let expression = without_self(tokens.clone(), &set.ident);
            quote_spanned!(at(tokens.span())=> const {
                let __given = #expression;
                __x::Limit::of(__given, #side(__x::Given(__given).si()))
            })
        }
    }
}

/// Writes the struct's name for `Self`, which means nothing in the table's `static`.
fn without_self(tokens: TokenStream, name: &Ident) -> TokenStream {
    let replace = |token| match token {
        TokenTree::Ident(word) if word == "Self" => {
            let mut name = name.clone();
            name.set_span(name.span().located_at(word.span()));
            name.into()
        }
        TokenTree::Group(group) if group.delimiter() != Delimiter::None => {
            let mut replaced = Group::new(group.delimiter(), without_self(group.stream(), name));
            replaced.set_span(group.span());
            replaced.into()
        }
        other => other,
    };
    tokens.into_iter().map(replace).collect()
}
