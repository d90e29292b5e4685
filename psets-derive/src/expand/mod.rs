//! Emits a model as constant tables and one-line calls into `psets_core::expansion`.
//!
//! Everything sits in an anonymous `const`, where `__x` names that module. Methods are `#[inline]` so that a catalog
//! generates no machine code for the sets that a program does not use.

mod enumeration;
mod inherent;
mod set;
mod table;

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Ident, Path};

pub(crate) use self::enumeration::enumeration;
pub(crate) use self::set::set;
use crate::derives::Derives;
use crate::field::{Content, Field};
use crate::value::OwnType;

/// A span that errors point at, but that resolves names and raises lints as the macro's own tokens do.
fn at(span: Span) -> Span {
    Span::call_site().located_at(span)
}

fn wrap(krate: &Path, derives: &Derives, body: TokenStream) -> TokenStream {
    let replaced = &derives.replaced;
    quote! {
        #[allow(deprecated, unused_imports)]
        const _: () = {
            use #krate::expansion as __x;
            #(use #replaced as _;)*
            #body
        };
    }
}

/// `<Type as Trait>::item`, for the trait that a field's type must have.
///
/// Every use of that trait has this form. For a wrong type, all of them then give the same error at the same place,
/// which the compiler prints once.
fn of_type(field: &Field, item: &str) -> TokenStream {
    let (ty, span) = (&field.ty, at(field.ty.span()));
    let bound = if matches!(field.content, Content::Group { .. }) { "PropertyGroup" } else { "PropertyField" };
    let [bound, item] = [bound, item].map(|name| Ident::new(name, span));
    quote_spanned!(span=> <#ty as __x::#bound>::#item)
}

/// The impls of serde's traits, and of those of the core's features, for a whole struct or for one value.
fn foreign_impls(ident: &Ident, derives: &Derives, is_set: bool) -> TokenStream {
    let (sort, serialize, deserialize) = match is_set {
        true => (quote!(set), quote!(serialize), quote!(deserialize)),
        false => (quote!(value), quote!(serialize_property), quote!(deserialize_property)),
    };
    // Our schema describes our own serde form alone.
    let has_schema = ["JsonSchema", "Serialize", "Deserialize"].iter().all(|name| derives.wants(name));
    let schema = has_schema.then(|| quote!(__x::json_schema!(#sort [] #ident);));
    let arbitrary = derives.wants("Arbitrary").then(|| quote!(__x::arbitrary!(#sort [] #ident);));
    let serialize = derives.wants("Serialize").then(|| {
        quote! {
            impl __x::serde::Serialize for #ident {
                fn serialize<__S: __x::serde::Serializer>(&self, __s: __S) -> ::core::result::Result<__S::Ok, __S::Error> {
                    __x::#serialize(self, __s)
                }
            }
        }
    });
    let deserialize = derives.wants("Deserialize").then(|| {
        quote! {
            impl<'__de> __x::serde::Deserialize<'__de> for #ident {
                fn deserialize<__D: __x::serde::Deserializer<'__de>>(__d: __D) -> ::core::result::Result<Self, __D::Error> {
                    __x::#deserialize(__d)
                }
            }
        }
    });
    quote!(#serialize #deserialize #schema #arbitrary)
}

/// An impl of `Debug` or `Display`, whose body has `__f`.
fn format_impl(name: &str, ident: &Ident, derives: &Derives, body: TokenStream) -> Option<TokenStream> {
    let format = Ident::new(name, Span::call_site());
    derives.wants(name).then(|| {
        quote! {
            impl ::core::fmt::#format for #ident {
                #[inline]
                fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    #body
                }
            }
        }
    })
}

/// An impl of `PropertyType`. `to_value` and `extract` are the functions of the core that do the work.
fn property_type_impl(ident: &Ident, shape: TokenStream, to_value: TokenStream, extract: TokenStream) -> TokenStream {
    quote! {
        impl __x::PropertyType for #ident {
            const SHAPE: __x::Shape = __x::Shape::#shape;

            #[inline]
            fn to_value(&self) -> __x::Value<'_> {
                __x::#to_value(self)
            }

            #[inline]
            fn __extract(__value: &__x::Value<'_>) -> Self {
                __x::#extract(__value)
            }
        }
    }
}

pub(crate) fn own_type(own: &OwnType) -> TokenStream {
    let OwnType { ident, measure, krate, derives } = own;
    let codec = quote_spanned!(at(measure.span())=> __x::Codec::<#ident>::over::<#measure>());
    let shape = quote!(Single(<Self as __x::ListItem>::__CODEC.atom));
    let property_type = property_type_impl(ident, shape, quote!(single_value), quote!(extract_single));
    let foreign_impls = foreign_impls(ident, derives, false);
    let body = quote! {
        impl __x::ListItem for #ident {
            const __CODEC: __x::Codec<Self> = #codec;
        }

        #property_type
        #foreign_impls
    };
    wrap(krate, derives, body)
}
