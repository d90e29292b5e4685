//! A `#[pset_value]` type.

use proc_macro2::TokenStream;
use syn::{DeriveInput, Ident, Path};

use crate::args;
use crate::derives::Derives;
use crate::errors::Errors;
use crate::set::refuse_generics;

pub(crate) struct OwnType {
    pub(crate) ident: Ident,
    pub(crate) measure: Path,
    pub(crate) krate: Path,
    pub(crate) derives: Derives,
}

impl OwnType {
    pub(crate) fn parse(
        krate: Path,
        arguments: TokenStream,
        input: &mut DeriveInput,
        errors: &mut Errors,
    ) -> Option<Self> {
        let mut parts = args::split(arguments).into_iter();
        let first: TokenStream = parts.next().into_iter().flatten().collect();
        let Ok(measure) = syn::parse2(first.clone()) else {
            errors.on(first, "name the measure that files hold: `#[pset_value(Label)]`");
            return None;
        };
        let derives = Derives::new(&["Serialize", "Deserialize", "JsonSchema"]);
        let mut own = Self { ident: input.ident.clone(), measure, krate, derives };
        for arg in args::unique(parts.map(|part| args::Arg::new(&part)).collect(), &[], errors) {
            match arg.key.as_str() {
                "skip" => own.derives.skip(&arg, errors),
                "crate" => own.krate = arg.path(errors).unwrap_or(own.krate),
                _ => arg.unknown("argument", &["skip", "crate"], errors),
            }
        }
        own.derives.merge(input, &[], errors);
        refuse_generics(input, errors).then_some(own)
    }
}
