//! Which impls the macro adds, given those that the user derives or skips.

use syn::punctuated::Punctuated;
use syn::{Attribute, DeriveInput, Ident, Path, Token, parse_quote};

use crate::args::Arg;
use crate::errors::Errors;

/// The impls that keep the form of the IFC names, so that a derive of them gives way to ours.
const SERDE: [&str; 2] = ["Serialize", "Deserialize"];

pub(crate) struct Derives {
    wanted: Vec<&'static str>,
    /// The paths of the derives that gave way. The expansion names them, so that their imports stay used.
    pub(crate) replaced: Vec<Path>,
}

impl Derives {
    pub(crate) fn new(offered: &[&'static str]) -> Self {
        Self { wanted: offered.to_vec(), replaced: Vec::new() }
    }

    pub(crate) fn skip(&mut self, arg: &Arg, errors: &mut Errors) {
        let skipped = arg.words("trait", &self.wanted, errors);
        self.wanted.retain(|name| !skipped.iter().any(|skipped| skipped == name));
    }

    pub(crate) fn wants(&self, name: &str) -> bool {
        self.wanted.contains(&name)
    }

    /// Settles who implements each trait, and has the compiler derive those of `built_in` that are left to us.
    pub(crate) fn merge(&mut self, input: &mut DeriveInput, built_in: &[(&str, &str)], errors: &mut Errors) {
        for attribute in input.attrs.iter_mut().filter(|attribute| attribute.path().is_ident("derive")) {
            let Ok(paths) = attribute.parse_args_with(Punctuated::<Path, Token![,]>::parse_terminated) else {
                continue;
            };
            let mut kept = Vec::new();
            for path in paths {
                let name = path.segments.last().map(|segment| segment.ident.to_string()).unwrap_or_default();
                if SERDE.contains(&name.as_str()) && self.wants(&name) {
                    self.replaced.push(path);
                } else {
                    self.wanted.retain(|wanted| *wanted != name);
                    kept.push(path);
                }
            }
            *attribute = parse_quote!(#[derive(#(#kept),*)]);
        }
        self.refuse_serde_attributes(&mut input.attrs, errors);
        if built_in.is_empty() {
            return;
        }
        let ours = built_in.iter().filter(|(_, name)| self.wants(name)).map(|&(module, name)| {
            let [module, name] = [module, name].map(|word| Ident::new(word, proc_macro2::Span::call_site()));
            quote::quote!(::core::#module::#name)
        });
        input.attrs.insert(0, parse_quote!(#[derive(#(#ours),*)]));
    }

    pub(crate) fn refuse_serde_attributes(&self, attributes: &mut Vec<Attribute>, errors: &mut Errors) {
        if SERDE.iter().all(|name| self.wants(name)) {
            for attribute in attributes.extract_if(.., |attribute| attribute.path().is_ident("serde")) {
                let advice = "for a form of your own, write `skip(Serialize, Deserialize)` and derive them";
                errors.on(attribute, format!("`#[serde]` has no effect here; {advice}"));
            }
        }
    }
}
