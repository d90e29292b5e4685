//! `#[derive(Row)]`: a struct whose fields are read from keys.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::spanned::Spanned;
use syn::{Attribute, Data, DeriveInput, Fields, Ident, Token, Type};

use crate::errors::Errors;
use crate::field::inside_option;

struct Column<'a> {
    ident: &'a Ident,
    /// Without its `Option`.
    value: &'a Type,
    is_optional: bool,
    keys: Vec<TokenStream>,
}

pub(crate) fn derive(item: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let output = match syn::parse2::<DeriveInput>(item) {
        Ok(input) => expand(&input, &mut errors),
        Err(error) => Some(error.to_compile_error()),
    };
    quote!(#errors #output)
}

fn expand(input: &DeriveInput, errors: &mut Errors) -> Option<TokenStream> {
    let name = &input.ident;
    let Data::Struct(syn::DataStruct { fields: Fields::Named(fields), .. }) = &input.data else {
        errors.on(name, "`#[derive(Row)]` goes on a struct with named fields");
        return None;
    };
    if !input.generics.params.is_empty() {
        errors.on(&input.generics, "a row owns its values, and has no parameters");
        return None;
    }
    let head = arguments(&input.attrs, name, "name the entity, as in `#[row(IfcWall)]`", "crate", errors);
    let columns: Vec<_> = fields.named.iter().map(|field| column(field, errors)).collect();
    let (head, columns) = (head?, columns.into_iter().collect::<Option<Vec<_>>>()?);
    let (entity, krate) = (&head[0], head.get(1).cloned().unwrap_or_else(|| quote!(::psets)));

    let described = columns.iter().map(|Column { ident, value, keys, .. }| {
        let name = ident.unraw().to_string();
        let keys = keys.iter().map(|key| quote_spanned!(key.span()=> .with::<#value, _>(#key)));
        quote!(#krate::query::RowColumn::<#entity>::new(#name) #(#keys)*)
    });
    let read = columns.iter().enumerate().map(|(at, Column { ident, value, is_optional, .. })| match is_optional {
        true => quote_spanned!(value.span()=> #ident: __cells.optional::<#value>(#at)?),
        false => quote_spanned!(value.span()=> #ident: __cells.required::<#value>(#at)?),
    });
    let values = columns.iter().map(|Column { ident, value, is_optional, .. }| {
        let field = if *is_optional {
            quote!(self.#ident.as_ref())
        } else {
            quote!(::core::option::Option::Some(&self.#ident))
        };
        quote!(#field.map(<#value as #krate::PropertyType>::to_value))
    });
    Some(quote! {
        impl #krate::query::TypedRow for #name {
            type Entity = #entity;

            fn __columns() -> ::std::vec::Vec<#krate::query::RowColumn<#entity>> {
                ::std::vec![#(#described),*]
            }

            fn __read(__cells: &#krate::query::RowCells<'_, '_>) -> ::core::result::Result<Self, #krate::Error> {
                ::core::result::Result::Ok(Self { #(#read),* })
            }

            fn __values(&self) -> ::std::vec::Vec<::core::option::Option<#krate::Value<'_>>> {
                ::std::vec![#(#values),*]
            }
        }
    })
}

fn column<'a>(field: &'a syn::Field, errors: &mut Errors) -> Option<Column<'a>> {
    let ident = field.ident.as_ref()?;
    let keys = arguments(&field.attrs, ident, "name the field's key, as in `#[row(IfcRoot::NAME)]`", "or", errors)?;
    let inner = inside_option(&field.ty);
    Some(Column { ident, value: inner.unwrap_or(&field.ty), is_optional: inner.is_some(), keys })
}

/// The first argument of the one `#[row]`, and then the value of each that is called `further`.
fn arguments(
    attributes: &[Attribute],
    owner: &Ident,
    advice: &str,
    further: &str,
    errors: &mut Errors,
) -> Option<Vec<TokenStream>> {
    let mut own = attributes.iter().filter(|attribute| attribute.path().is_ident("row"));
    let Some(attribute) = own.next() else {
        errors.on(owner, advice);
        return None;
    };
    own.for_each(|again| errors.on(again, "`#[row]` is given twice"));
    let parse = |input: ParseStream<'_>| {
        let mut values = vec![value(input, advice)?];
        while input.parse::<Option<Token![,]>>()?.is_some() && !input.is_empty() {
            let span = input.span();
            if !Ident::parse_any(input).is_ok_and(|name| name == further) || input.parse::<Token![=]>().is_err() {
                return Err(syn::Error::new(span, format!("only `{further} = …` can follow here")));
            }
            values.push(value(input, "a value must follow the `=`")?);
        }
        Ok(values)
    };
    attribute.parse_args_with(parse).map_err(|error| errors.at(error.span(), error)).ok()
}

/// The tokens up to the next comma.
fn value(input: ParseStream<'_>, advice: &str) -> syn::Result<TokenStream> {
    let mut tokens = TokenStream::new();
    while !input.is_empty() && !input.peek(Token![,]) {
        tokens.extend([input.parse::<proc_macro2::TokenTree>()?]);
    }
    if tokens.is_empty() { Err(syn::Error::new(input.span(), advice)) } else { Ok(tokens) }
}
