//! The `#[pset]`, `#[pset_enum]` and `#[pset_value]` macros. Use them through `psets` or `psets-core`, which re-export
//! them.
//!
//! Each macro parses its item into a model (`set`, `field`, `enumeration`, `value`), reporting every mistake, and then
//! expands the model (`expand`). The item and its impls are emitted after a mistake too, so that no further errors
//! follow from it and editors keep working.

mod args;
mod case;
mod conditional;
mod derives;
mod entities;
mod enumeration;
mod errors;
mod expand;
mod facts;
mod field;
mod range;
mod row;
mod rustdoc;
mod set;
mod value;

use proc_macro::TokenStream;
use quote::quote;
use syn::{DeriveInput, Path, parse_quote};

use crate::enumeration::Enumeration;
use crate::errors::Errors;

/// Each macro has two entry points, since its output must name a crate that the user depends on.
macro_rules! entry_points {
    ($($doc:literal $through_core:ident $through_psets:ident => $expand:ident;)*) => {$(
        #[doc = include_str!($doc)]
        #[proc_macro_attribute]
        pub fn $through_core(args: TokenStream, item: TokenStream) -> TokenStream {
            $expand(parse_quote!(::psets_core), args.into(), item)
        }

        #[doc = include_str!($doc)]
        #[proc_macro_attribute]
        pub fn $through_psets(args: TokenStream, item: TokenStream) -> TokenStream {
            $expand(parse_quote!(::psets), args.into(), item)
        }
    )*};
}

entry_points! {
    "doc/pset.md" pset pset_through_psets => declare_set;
    "doc/pset_enum.md" pset_enum pset_enum_through_psets => declare_enumeration;
    "doc/pset_value.md" pset_value pset_value_through_psets => declare_own_type;
}

#[doc = include_str!("row.md")]
#[proc_macro_derive(Row, attributes(row))]
pub fn row(item: TokenStream) -> TokenStream {
    row::derive(item.into()).into()
}

fn declare_set(krate: Path, args: proc_macro2::TokenStream, item: TokenStream) -> TokenStream {
    run(item, "`#[pset]` goes on a struct with named fields", |input, errors| {
        match conditional::split(&krate, "pset", &args, input) {
            Some(copies) => Output::Instead(copies),
            None => Output::After(set::Set::parse(krate, args, input, errors).map(|set| expand::set(&set))),
        }
    })
}

fn declare_enumeration(krate: Path, args: proc_macro2::TokenStream, item: TokenStream) -> TokenStream {
    run(item, "`#[pset_enum]` goes on an enum", |input, errors| {
        match conditional::split(&krate, "pset_enum", &args, input) {
            Some(copies) => Output::Instead(copies),
            None => Output::After(Enumeration::parse(krate, args, input, errors).map(|it| expand::enumeration(&it))),
        }
    })
}

fn declare_own_type(krate: Path, args: proc_macro2::TokenStream, item: TokenStream) -> TokenStream {
    run(item, "`#[pset_value]` goes on a struct or an enum", |input, errors| {
        Output::After(value::OwnType::parse(krate, args, input, errors).map(|own| expand::own_type(&own)))
    })
}

enum Output {
    /// The impls that follow the item, which has lost its helper attributes; `None` if its form is past expanding.
    After(Option<proc_macro2::TokenStream>),
    Instead(proc_macro2::TokenStream),
}

fn run(item: TokenStream, advice: &str, expand: impl FnOnce(&mut DeriveInput, &mut Errors) -> Output) -> TokenStream {
    let mut errors = Errors::default();
    let output = match syn::parse::<DeriveInput>(item.clone()) {
        Ok(mut input) => match expand(&mut input, &mut errors) {
            Output::After(impls) => quote!(#input #impls),
            Output::Instead(output) => output,
        },
        Err(error) => {
            errors.at(error.span(), advice);
            item.into()
        }
    };
    quote!(#errors #output).into()
}
