//! What a struct gets in its own `impl`: the keys, and `new`.

use std::collections::HashSet;

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::Ident;
use syn::ext::IdentExt;
use syn::spanned::Spanned;

use super::{at, of_type};
use crate::field::{Content, Field};
use crate::set::Set;

/// How many properties these fields hold, as a constant expression.
pub(super) fn count(fields: &[Field]) -> TokenStream {
    let own = Literal::usize_unsuffixed(fields.iter().filter_map(Field::property).count());
    let groups = fields.iter().filter(|field| field.property().is_none()).map(|field| of_type(field, "__GROUP"));
    quote!(#own #(+ #groups.count)*)
}

pub(super) fn impls(set: &Set) -> TokenStream {
    let ident = &set.ident;
    let (mut plain, mut projected, mut bounds) = (Vec::new(), Vec::new(), Vec::new());
    // A repeated key has been reported, and would be again if it were emitted.
    let mut seen = HashSet::new();
    for (index, field) in set.fields.iter().enumerate().filter(|(_, field)| seen.insert(&field.key)) {
        let key = key(set, field, count(&set.fields[..index]));
        if field.property().is_some() && field.inside_option().is_none() {
            projected.push(key);
            bounds.push(&field.ty);
        } else {
            plain.push(key);
        }
    }
    let constructor = set.has_new.then(|| constructor(set));
    // These keys ask a trait for their value's type. The bound keeps a wrong field type from being reported again here.
    let projected = (!projected.is_empty())
        .then(|| quote!(impl #ident where #(for<'__a> #bounds: __x::PropertyField),* { #(#projected)* }));
    quote!(impl #ident { #constructor #(#plain)* } #projected)
}

fn key(set: &Set, field: &Field, position: TokenStream) -> TokenStream {
    let Field { ident, visibility, ty, .. } = field;
    let key = Ident::new(&field.key, at(ident.span()));
    let Some(property) = field.property() else {
        let doc = format!("The key of the group in the field `{}`, which gives its properties' keys.", ident.unraw());
        return quote!(#[doc = #doc] #visibility const #key: __x::GroupKey<Self, #ty> = __x::GroupKey::__new(#position););
    };
    let name = &property.name.value;
    let doc = format!("The key of the property {}, in the field `{}`.", crate::rustdoc::code(name), ident.unraw());
    let warning = match (property.facts.deprecated, set.facts.deprecated) {
        (true, _) => Some(format!("the property {name} should no longer be used")),
        (_, true) => Some(format!("the set {} should no longer be used", set.name.value)),
        _ => None,
    };
    let warning = warning.map(|note| quote!(#[deprecated(note = #note)]));
    let value = field.inside_option().map_or_else(|| of_type(field, "Value"), ToTokens::to_token_stream);
    let listed: Vec<_> = property.applies_to.iter().flat_map(|on| &on.entities).collect();
    let owner = if (1..set.entities.len()).contains(&listed.len()) {
        let entities = super::set::tree(&listed);
        quote!(__x::Only<Self, #entities>)
    } else {
        quote!(Self)
    };
    quote!(#[doc = #doc] #warning #visibility const #key: __x::Key<#owner, #value> = __x::Key::__new(#position);)
}

fn constructor(set: &Set) -> TokenStream {
    let (mut parameters, mut values) = (Vec::new(), Vec::new());
    for field @ Field { ident, ty, content, .. } in &set.fields {
        values.push(match content {
            Content::Property(_) if field.inside_option().is_some() => quote!(#ident: ::core::option::Option::None),
            Content::Group { is_argument_of_new: false } => {
                quote_spanned!(at(ty.span())=> #ident: <#ty as __x::GroupWithDefault>::empty())
            }
            _ => {
                parameters.push(quote!(#ident: #ty));
                quote!(#ident)
            }
        });
    }
    let visibility = &set.visibility;
    quote! {
        /// From the required fields, in order. The optional ones are `None`.
        #[inline]
        #[allow(non_snake_case, clippy::too_many_arguments)]
        #visibility fn new(#(#parameters),*) -> Self {
            Self { #(#values),* }
        }
    }
}
