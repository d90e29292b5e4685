//! `#[cfg]` and `#[cfg_attr]` on fields and items.
//!
//! The compiler does not resolve these before it runs an attribute macro, and a macro cannot ask whether a condition
//! holds. So the item is emitted twice, once as it is if the condition holds and once as it is if not, each under a
//! `#[cfg]` and under the same macro again. The compiler drops one copy unseen, and the other goes on with the next
//! condition.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Attribute, Data, DeriveInput, Fields, Meta, Path};

use crate::args;

/// The two copies, if any member is conditional. `krate`, `name` and `arguments` are the macro's own.
pub(crate) fn split(krate: &Path, name: &str, arguments: &TokenStream, input: &DeriveInput) -> Option<TokenStream> {
    let condition = match &input.data {
        Data::Struct(data) => data.fields.iter().flat_map(|field| &field.attrs).find_map(Conditional::parse),
        Data::Enum(data) => data.variants.iter().flat_map(|variant| &variant.attrs).find_map(Conditional::parse),
        Data::Union(_) => None,
    }?
    .condition;
    let [if_so, if_not] = [true, false].map(|holds| resolve(input.clone(), &condition.to_string(), holds));
    let core = given_crate(arguments, input).unwrap_or_else(|| krate.clone());
    let name = Ident::new(name, proc_macro2::Span::call_site());
    Some(quote! {
        #[cfg(#condition)]
        #[#core::#name(#arguments)]
        #if_so
        #[cfg(not(#condition))]
        #[#core::#name(#arguments)]
        #if_not
    })
}

/// Mistakes in the arguments are left to the run that expands the item.
fn given_crate(arguments: &TokenStream, input: &DeriveInput) -> Option<Path> {
    let unreported = &mut crate::errors::Errors::default();
    let given = args::of_item(arguments.clone(), &mut input.attrs.clone(), unreported);
    given.iter().find(|arg| arg.key == "crate").and_then(|arg| arg.path(unreported))
}

struct Conditional {
    condition: TokenStream,
    /// What a `cfg_attr` adds; `None` for a `cfg`.
    attributes: Option<Vec<Attribute>>,
}

impl Conditional {
    /// A malformed attribute gives `None`, and stays for the compiler to report.
    fn parse(attribute: &Attribute) -> Option<Self> {
        let Meta::List(list) = &attribute.meta else { return None };
        let is_cfg = list.path.is_ident("cfg");
        if !is_cfg && !list.path.is_ident("cfg_attr") {
            return None;
        }
        let mut parts = args::split(list.tokens.clone()).into_iter();
        let condition = parts.next()?.into_iter().collect();
        if is_cfg {
            return parts.next().is_none().then_some(Self { condition, attributes: None });
        }
        let written = parts.map(|part: Vec<TokenTree>| quote::quote_spanned!(part[0].span()=> #[#(#part)*]));
        Some(Self { condition, attributes: Some(Attribute::parse_outer.parse2(written.collect()).ok()?) })
    }
}

fn resolve(mut input: DeriveInput, condition: &str, holds: bool) -> DeriveInput {
    let stays = |attributes: &mut Vec<Attribute>| resolve_member(attributes, condition, holds);
    match &mut input.data {
        Data::Struct(data) => match &mut data.fields {
            Fields::Named(fields) => retain(&mut fields.named, |field| stays(&mut field.attrs)),
            Fields::Unnamed(fields) => retain(&mut fields.unnamed, |field| stays(&mut field.attrs)),
            Fields::Unit => {}
        },
        Data::Enum(data) => retain(&mut data.variants, |variant| stays(&mut variant.attrs)),
        Data::Union(_) => {}
    }
    input
}

fn retain<T, P: Default>(members: &mut Punctuated<T, P>, stays: impl Fn(&mut T) -> bool) {
    let all = std::mem::take(members).into_iter();
    *members = all.filter_map(|mut member| stays(&mut member).then_some(member)).collect();
}

/// Settles the attributes that have this condition, and says whether their member stays.
fn resolve_member(attributes: &mut Vec<Attribute>, condition: &str, holds: bool) -> bool {
    for attribute in std::mem::take(attributes) {
        match Conditional::parse(&attribute).filter(|found| found.condition.to_string() == condition) {
            None => attributes.push(attribute),
            Some(Conditional { attributes: None, .. }) if !holds => return false,
            Some(found) => attributes.extend(found.attributes.into_iter().flatten().filter(|_| holds)),
        }
    }
    true
}
