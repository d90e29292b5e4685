//! The impls of a `#[pset_enum]` enum.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;

use super::{foreign_impls, format_impl, table, wrap};
use crate::enumeration::Enumeration;

pub(crate) fn enumeration(enumeration: &Enumeration) -> TokenStream {
    let Enumeration { ident, name, krate, derives, items } = enumeration;
    let packed: String = items.iter().map(|item| table::pack_member(&item.value, &item.aliases, &item.facts)).collect();
    let variants: Vec<_> = items.iter().map(|item| &item.variant).collect();
    let names = variants.iter().map(|variant| variant.unraw().to_string()).collect::<Vec<_>>().join(" ");
    let debug = format_impl("Debug", ident, derives, quote!(__x::debug_item(#names, *self as usize, __f)));
    let display = format_impl("Display", ident, derives, quote!(__x::display_item(*self, __f)));
    let foreign_impls = foreign_impls(ident, derives, false);
    let body = quote! {
        static __ITEMS: __x::EnumDeclaration = __x::EnumDeclaration::new(#name, ::core::module_path!(), #packed);

        impl __x::PropertyEnum for #ident {
            const ALL: &'static [Self] = &[#(Self::#variants),*];
            const DECLARATION: &'static __x::EnumDeclaration = &__ITEMS;

            #[inline]
            fn __index(self) -> usize {
                self as usize
            }
        }

        #debug
        #display
        #foreign_impls
    };
    wrap(krate, derives, body)
}
