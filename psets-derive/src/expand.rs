//! Emits a model as constant tables and one-line calls into `psets_core::expansion`.
//!
//! Everything sits in an anonymous `const`, where `__core`, `__x` and `__Arg` name the crate, that module and its table
//! entry. Methods are `#[inline]` so that a catalog generates no machine code for the sets that a program does not use.

use std::collections::HashSet;
use std::ops::Bound;

use proc_macro2::{Literal, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{GenericArgument, Ident, Path, PathArguments, Type};

use crate::derives::Derives;
use crate::enumeration::Enumeration;
use crate::facts::{Difference, Facts};
use crate::property::Property;
use crate::set::{PredefinedType, Set};

/// A span that errors point at, but that resolves names and raises lints as the macro's own tokens do.
fn at(span: Span) -> Span {
    Span::call_site().located_at(span)
}

fn wrap(krate: Option<&Path>, derives: &Derives, body: TokenStream) -> TokenStream {
    let krate = krate.map_or_else(|| crate::core_path::find().parse().unwrap_or_default(), ToTokens::to_token_stream);
    let replaced = &derives.replaced;
    quote! {
        #[allow(deprecated, unused_imports)]
        const _: () = {
            use #krate as __core;
            use __core::expansion::{self as __x, Arg as __Arg};
            #(use #replaced as _;)*
            #body
        };
    }
}

pub(crate) fn set(set: &Set) -> TokenStream {
    let ident = &set.ident;
    let name = &set.name.value;
    let release = match &set.release {
        Some(release) => quote!(::core::option::Option::Some(__core::Release::#release)),
        None => quote!(::core::option::Option::None),
    };
    let args = set_args(set);
    let role =
        if set.complex { complex_impl(set) } else { quote!(__x::inventory::submit!(__x::Registration(&__SET));) };
    let entities = tree(&set.entities);
    let count = Literal::usize_unsuffixed(set.properties.len());
    let fields = set.properties.iter().map(|Property { field, ty, .. }| quote_spanned!(at(ty.span())=> &self.#field));
    let takes =
        set.properties.iter().map(|Property { field, ty, .. }| quote_spanned!(at(ty.span())=> #field: __source.take()));
    let keys = keys(set);
    let std_impls = std_impls(set);
    let serde_impls = serde_impls(ident, &set.derives, quote!(serialize), quote!(deserialize));
    let body = quote! {
        static __SET: __x::Declaration = __x::Declaration::new(#name, #release, ::core::module_path!(), &[#(#args),*]);
        #role
        // The registry uses a set that no code names, which is thus not dead code.
        let _ = ::core::marker::PhantomData::<#ident>;

        impl __core::PropertySet for #ident {
            type Entities = #entities;
            const DECLARATION: &'static __x::Declaration = &__SET;

            #[inline]
            fn __field(&self, __index: usize) -> &dyn __x::AnyField {
                let __fields: [&dyn __x::AnyField; #count] = [#(#fields),*];
                __fields[__index]
            }

            #[inline]
            fn __build(__source: &mut __x::Source<'_>) -> Self {
                Self { #(#takes),* }
            }
        }

        impl #ident { #keys }
        #std_impls
        #serde_impls
    };
    wrap(set.krate.as_ref(), &set.derives, body)
}

fn set_args(set: &Set) -> Vec<TokenStream> {
    let mut args = Vec::new();
    args.extend(set.template.iter().map(|template| quote!(__Arg::Template(__core::Template::#template))));
    args.extend(set.quantities.then(|| quote!(__Arg::Quantities)));
    args.extend(set.complex.then(|| quote!(__Arg::Complex)));
    args.extend(set.standard.then(|| quote!(__Arg::Standard)));
    for (path, predefined) in &set.entities {
        let entity = quote_spanned!(at(path.span())=> <#path as __core::entity::Entity>::TYPE);
        args.push(match predefined {
            None => quote!(__Arg::Entity(#entity)),
            Some(PredefinedType::UserDefined(name)) => quote!(__Arg::PredefinedType(#entity, #name)),
            Some(PredefinedType::Item(item)) => {
                let text = item.unraw().to_string();
                let mut entity = proc_macro2::Group::new(proc_macro2::Delimiter::Parenthesis, quote!(#entity, #text));
                entity.set_span(at(item.span()));
                quote_spanned!(at(item.span())=> __Arg::predefined_type #entity)
            }
        });
    }
    if let Some(check) = &set.check {
        let ident = &set.ident;
        args.push(quote!(__Arg::Rule(|__values| __x::run_rule::<#ident, _>(__values, #check))));
    }
    let packed = pack(&set.facts);
    args.push(quote!(__Arg::Packed(#packed)));
    typed_facts(&set.facts, &mut args);
    set.properties.iter().for_each(|property| property_args(property, set.quantities, &mut args));
    args
}

fn property_args(property: &Property, quantities: bool, args: &mut Vec<TokenStream>) {
    let (ty, mut name) = (&property.ty, property.name.value.clone() + &pack(&property.facts));
    property.aliases.iter().for_each(|alias| name.extend(["\0~=", &alias.value]));
    property.pattern.iter().for_each(|pattern| name.extend(["\0P=", &pattern.value]));
    property.revit_parameter.iter().for_each(|parameter| name.extend(["\0R=", &parameter.value]));
    let constructor = Ident::new(if quantities { "quantity" } else { "property" }, at(ty.span()));
    args.push(quote_spanned!(at(ty.span())=> __Arg::#constructor::<#ty>(#name)));
    args.extend(property.difference.map(|span| quote_spanned!(at(span)=> __Arg::difference::<#ty>())));
    if let Some((span, bounds)) = property.range {
        let [lower, upper] = bounds.map(|bound| match bound {
            Bound::Included(number) => quote!(::core::ops::Bound::Included(#number)),
            Bound::Excluded(number) => quote!(::core::ops::Bound::Excluded(#number)),
            Bound::Unbounded => quote!(::core::ops::Bound::Unbounded),
        });
        args.push(quote_spanned!(at(span)=> __Arg::range::<#ty>(__core::measure::Range::new(#lower, #upper))));
    }
    for (index, (column, measure)) in property.columns.iter().enumerate() {
        let name = &column.value;
        let measure = match measure {
            Some(path) => quote_spanned!(at(path.span())=> ::core::option::Option::Some(__x::real_type::<#path>())),
            None => quote!(::core::option::Option::None),
        };
        args.push(quote_spanned!(at(column.span)=> __Arg::column::<#ty>(#index, #name, #measure)));
    }
    typed_facts(&property.facts, args);
}

/// The facts that are plain text, in the form that `psets_core::expansion` unpacks.
fn pack(facts: &Facts) -> String {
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
            Difference::Kind(_) | Difference::Measures(_) => {}
        }
    }
    packed
}

/// The facts that [`pack`] leaves.
fn typed_facts(facts: &Facts, args: &mut Vec<TokenStream>) {
    for (release, difference) in &facts.releases {
        let release = || Ident::new(&crate::case::pascal(release), Span::call_site());
        match difference {
            Difference::Kind(kind) => {
                let release = release();
                args.push(quote!(__Arg::KindIn(__core::Release::#release, __core::Kind::#kind)));
            }
            Difference::Measures(paths) => {
                let release = release();
                let measures =
                    paths.iter().map(|path| quote_spanned!(at(path.span())=> <#path as __core::Measure>::DATA_TYPE));
                args.push(quote!(__Arg::MeasuresIn(__core::Release::#release, &[#(#measures),*])));
            }
            Difference::Absent | Difference::Name(_) | Difference::Set(_) => {}
        }
    }
}

/// The entities as a balanced tree of pairs; `()`, which meets no lineage, if there are none.
fn tree(entities: &[(Path, Option<PredefinedType>)]) -> TokenStream {
    match entities {
        [] => quote!(()),
        [(only, _)] => only.to_token_stream(),
        _ => {
            let (left, right) = entities.split_at(entities.len() / 2);
            let (left, right) = (tree(left), tree(right));
            quote!((#left, #right))
        }
    }
}

/// The `T` of a type that is written `Option<T>`. The traits tell the same of any type, but take longer to compile.
fn inside_option(ty: &Type) -> Option<&Type> {
    let Type::Path(ty) = ty else { return None };
    let segment = ty.path.segments.first().filter(|segment| segment.ident == "Option")?;
    let PathArguments::AngleBracketed(arguments) = &segment.arguments else { return None };
    let GenericArgument::Type(inner) = arguments.args.first()? else { return None };
    Some(inner)
}

fn keys(set: &Set) -> TokenStream {
    let mut seen = HashSet::new();
    let mut keys = TokenStream::new();
    for (index, Property { field, visibility, ty, key, .. }) in set.properties.iter().enumerate() {
        if seen.insert(key) {
            let doc = format!("The key of the property in the field `{}`.", field.unraw());
            let key = Ident::new(key, at(field.span()));
            let value = inside_option(ty)
                .map_or_else(|| quote_spanned!(at(ty.span())=> <#ty as __x::Field>::Value), ToTokens::to_token_stream);
            keys.extend(
                quote!(#[doc = #doc] #visibility const #key: __core::Key<Self, #value> = __core::Key::__new(#index);),
            );
        }
    }
    keys
}

fn complex_impl(set: &Set) -> TokenStream {
    let (ident, quantities) = (&set.ident, set.quantities);
    quote! {
        impl __core::PropertyType for #ident {
            const SHAPE: __x::Shape = __x::Shape::Complex(&__SET, #quantities);

            #[inline]
            fn to_value(&self) -> __core::Value<'_> {
                __x::complex_value(self)
            }

            #[inline]
            fn __extract(__value: &__core::Value<'_>) -> Self {
                __x::extract_complex(__value)
            }
        }
    }
}

fn std_impls(set: &Set) -> TokenStream {
    let ident = &set.ident;
    let mut impls = TokenStream::new();
    if set.derives.wants("Debug") {
        let names = [ident].into_iter().chain(set.properties.iter().map(|property| &property.field));
        let names = names.map(|name| name.unraw().to_string()).collect::<Vec<_>>().join(" ");
        impls.extend(quote! {
            impl ::core::fmt::Debug for #ident {
                #[inline]
                fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    __x::debug(self, #names, __f)
                }
            }
        });
    }
    if set.derives.wants("PartialEq") {
        impls.extend(quote! {
            impl ::core::cmp::PartialEq for #ident {
                #[inline]
                fn eq(&self, __other: &Self) -> bool {
                    __x::eq(self, __other)
                }
            }
        });
    }
    if set.derives.wants("Default") {
        // `for<'__a>` makes a false bound leave the impl unusable; without it, the bound would be an error.
        let types = set.properties.iter().map(|property| &property.ty).filter(|ty| inside_option(ty).is_none());
        impls.extend(quote! {
            impl ::core::default::Default for #ident where #(for<'__a> #types: __x::Optional),* {
                #[inline]
                fn default() -> Self {
                    __x::default()
                }
            }
        });
    }
    impls
}

fn serde_impls(ident: &Ident, derives: &Derives, serialize: TokenStream, deserialize: TokenStream) -> TokenStream {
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
    quote!(#serialize #deserialize)
}

pub(crate) fn enumeration(enumeration: &Enumeration) -> TokenStream {
    let Enumeration { ident, name, krate, derives, items } = enumeration;
    let mut packed = String::new();
    for item in items {
        packed.extend(["\0I=", &item.value.value]);
        item.aliases.iter().for_each(|alias| packed.extend(["\0~=", &alias.value]));
        packed += &pack(&item.facts);
    }
    let variants = items.iter().map(|item| &item.variant);
    let display = derives.wants("Display").then(|| {
        quote! {
            impl ::core::fmt::Display for #ident {
                #[inline]
                fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    __x::display_item(*self, __f)
                }
            }
        }
    });
    let serde_impls = serde_impls(ident, derives, quote!(serialize_property), quote!(deserialize_property));
    let body = quote! {
        static __ITEMS: __x::EnumDeclaration = __x::EnumDeclaration::new(#name, ::core::module_path!(), #packed);

        impl __core::PropertyEnum for #ident {
            const ALL: &'static [Self] = &[#(Self::#variants),*];
            const DECLARATION: &'static __x::EnumDeclaration = &__ITEMS;

            #[inline]
            fn __index(self) -> usize {
                self as usize
            }
        }

        #display
        #serde_impls
    };
    wrap(krate.as_ref(), derives, body)
}
