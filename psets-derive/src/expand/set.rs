//! The impls of a `#[pset]` struct.

use std::sync::atomic::{AtomicUsize, Ordering};

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;

use super::{foreign_impls, format_impl, inherent, of_type, property_type_impl, table, wrap};
use crate::entities::Listed;
use crate::field::Field;
use crate::set::{Role, Set};

pub(crate) fn set(set: &Set) -> TokenStream {
    let ident = &set.ident;
    let (declaration, role) = (table::declaration(set), role(set));
    let listed = tree(&Vec::from_iter(&set.entities));
    let entities = match set.template.as_deref() {
        _ if set.role == Role::Family && set.entities.is_empty() => quote!(__x::EveryEntity),
        Some("type_driven_only") => quote!(__x::TypesOnly<#listed>),
        Some("occurrence_driven") => quote!(__x::OccurrencesOnly<#listed>),
        _ => listed,
    };
    let (erased, taken): (Vec<_>, Vec<_>) = set.fields.iter().map(|field| accessors(set, field)).unzip();
    let inherent_impls = inherent::impls(set);
    let std_impls = std_impls(set);
    let foreign_impls = foreign_impls(ident, &set.derives, true);
    let body = quote! {
        static __SET: __x::Declaration = #declaration;
        #role

        impl __x::PropertySet for #ident {
            type Entities = #entities;
            const DECLARATION: &'static __x::Declaration = &__SET;

            #[inline]
            fn __fields(&self) -> __x::Fields<'_> {
                __x::fields(&[#(#erased),*])
            }

            #[inline]
            fn __build(__source: &__x::FieldValues<'_>) -> Self {
                Self { #(#taken),* }
            }
        }

        #inherent_impls
        #std_impls
        #foreign_impls
    };
    wrap(&set.krate, &set.derives, body)
}

/// The field as an `AnyField`, and its part of the struct's literal.
fn accessors(set: &Set, field: &Field) -> (TokenStream, TokenStream) {
    let ident = &field.ident;
    if set.is_lean() && field.property().is_some() {
        return (quote!(&self.#ident), quote!(#ident: __x::take(__source)));
    }
    let (erased, take) = (of_type(field, "__erased"), of_type(field, "__take"));
    (quote!(#erased(&self.#ident)), quote!(#ident: #take(__source)))
}

/// What only a set, a complex property or a group has.
fn role(set: &Set) -> TokenStream {
    let (ident, quantities) = (&set.ident, set.quantities);
    match set.role {
        Role::Set if set.is_registered && !set.is_view => {
            let symbol = unique_symbol(set);
            quote!(__x::register!(#symbol, #ident);)
        }
        Role::Set | Role::Family => TokenStream::new(),
        Role::Complex => {
            let shape = quote!(Complex(&__SET, #quantities));
            property_type_impl(ident, shape, quote!(complex_value), quote!(extract_complex))
        }
        Role::Group => {
            let (count, members) = (inherent::count(&set.fields), table::members(set, &set.fields));
            let (has_rule, all_optional) = (set.check.is_some(), all_optional(set));
            quote! {
                impl __x::PropertyGroup for #ident {
                    const __GROUP: __x::Group =
                        __x::Group { declaration: &__SET, count: #count, members: #members, has_rule: #has_rule };

                    #[inline]
                    fn __erased(&self) -> &dyn __x::AnyField {
                        self
                    }
                }

                impl __x::AnyField for #ident {
                    fn append_to<'__a>(&'__a self, __values: &mut __x::Values<'__a>) {
                        __values.extend(__x::values(__x::PropertySet::__fields(self)));
                    }
                }

                impl __x::Optional for #ident #all_optional {}
            }
        }
    }
}

/// A name that no other set in the program has. A package's library and its binary may have the same crate name.
fn unique_symbol(set: &Set) -> String {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let [krate, binary, version] =
        ["CARGO_CRATE_NAME", "CARGO_BIN_NAME", "CARGO_PKG_VERSION"].map(|name| std::env::var(name).unwrap_or_default());
    let symbol = format!("__psets_{krate}_{binary}_{version}_{}_{}", set.ident, COUNT.fetch_add(1, Ordering::Relaxed));
    symbol.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_")
}

/// The entities as a balanced tree of pairs; `()`, which meets no lineage, if there are none.
pub(super) fn tree(entities: &[&Listed]) -> TokenStream {
    match entities {
        [] => quote!(()),
        [only] => only.path.to_token_stream(),
        _ => {
            let (left, right) = entities.split_at(entities.len() / 2);
            let (left, right) = (tree(left), tree(right));
            quote!((#left, #right))
        }
    }
}

/// A `where` clause. `for<'__a>` makes a false bound leave the impl unusable; without it, the bound would be an error.
fn all_optional(set: &Set) -> TokenStream {
    let types = set.fields.iter().filter(|field| field.inside_option().is_none()).map(|field| &field.ty);
    quote!(where #(for<'__a> #types: __x::Optional),*)
}

fn std_impls(set: &Set) -> TokenStream {
    let Set { ident, derives, .. } = set;
    let names = [ident].into_iter().chain(set.fields.iter().map(|field| &field.ident));
    let names = names.map(|name| name.unraw().to_string()).collect::<Vec<_>>().join(" ");
    let mut impls = format_impl("Debug", ident, derives, quote!(__x::debug(self, #names, __f))).unwrap_or_default();
    if derives.wants("Clone") && set.is_lean() {
        impls.extend(quote! {
            impl ::core::clone::Clone for #ident {
                #[inline]
                fn clone(&self) -> Self {
                    __x::clone(self)
                }
            }
        });
    }
    if derives.wants("PartialEq") {
        impls.extend(quote! {
            impl ::core::cmp::PartialEq for #ident {
                #[inline]
                fn eq(&self, __other: &Self) -> bool {
                    __x::eq(self, __other)
                }
            }
        });
    }
    if derives.wants("Default") {
        let all_optional = all_optional(set);
        impls.extend(quote! {
            impl ::core::default::Default for #ident #all_optional {
                #[inline]
                fn default() -> Self {
                    __x::default()
                }
            }
        });
    }
    impls
}
