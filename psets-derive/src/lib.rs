//! The `#[pset]` and `#[pset_enum]` macros. Use them through `psets-core`, which re-exports them.
//!
//! Each macro parses its item into a model (`set`, `property`, `enumeration`), reporting every mistake, and then
//! expands the model (`expand`). The item and its impls are emitted after a mistake too, so that no further errors
//! follow from it and editors keep working.

mod args;
mod case;
mod core_path;
mod derives;
mod enumeration;
mod errors;
mod expand;
mod facts;
mod manifest;
mod property;
mod set;

use proc_macro::TokenStream;
use quote::quote;
use syn::DeriveInput;

use crate::errors::Errors;

/// Declares a struct as a property set, and adds it to the global registry.
///
/// Each field is a property. Its type gives the kind and the measure, an `Option` makes it optional, and its name is
/// the field's in PascalCase. Doc comments, up to the first heading, are the English descriptions.
///
/// The macro adds a typed key for each field (`Acoustics::THICKNESS`), `PropertySet`, `Debug`, `Clone`, `PartialEq`,
/// `Serialize`, `Deserialize`, and `Default` if every field is optional. Put any `#[derive]` below it.
///
/// | argument of the set | meaning |
/// |---|---|
/// | `name = "Acme_Acoustics"` | the name in files; by default the struct's |
/// | `applies_to(IfcWall, IfcValve(FAUCET), IfcPump("Own type"))` | the entities, each perhaps with a predefined type |
/// | `release = ifc4` | the only release that has the set; by default it holds in all |
/// | `template = occurrence_driven` | also `type_driven_only`, `type_driven_override`, `performance_driven`, `material_driven`, `profile_driven` |
/// | `quantities` | a quantity set |
/// | `complex` | no set, but the parts of a complex property; `name` is its usage name |
/// | `label(de = "Akustik", "de-CH" = "…")`, `description(…)` | by language |
/// | `deprecated` | should no longer be used |
/// | `check = path` | a rule over the whole set: `fn(&Self) -> Result<(), impl Display>` |
/// | `ifc4(name = "…")`, `absent(ifc2x3)` | its name in another release, or that it has none |
/// | `standard` | allows the reserved prefixes `Pset_` and `Qto_` |
/// | `skip(Default, …)` | leaves these impls to you |
/// | `crate = path` | where `psets_core` is, for crates that re-export it |
///
/// | `#[pset(…)]` on a field | meaning |
/// |---|---|
/// | `name`, `label`, `description`, `deprecated`, `absent` | as for the set |
/// | `range(min = 0, max = 1)` | limits in SI; `above` and `below` exclude their bound |
/// | `difference` | a temperature difference, which takes no offset from °C or °F |
/// | `columns("Output" = Measure, "First", "Second")` | the columns of a `Table2`; a measure is optional |
/// | `ifc4(name = "…", set = "…", kind = single, measures(Real))` | what differs in another release |
#[proc_macro_attribute]
pub fn pset(args: TokenStream, item: TokenStream) -> TokenStream {
    run(item, "`#[pset]` goes on a struct with named fields", |input, errors| {
        set::Set::parse(args.into(), input, errors).map(|set| expand::set(&set))
    })
}

/// Declares an enum as the items of an enumerated property.
///
/// An item's value in files is its name in capitals. Doc comments are the English descriptions.
///
/// The macro adds `PropertyEnum`, `Debug`, `Clone`, `Copy`, `PartialEq`, `Eq`, `Hash`, `Display` (the value in files),
/// `Serialize` and `Deserialize`. Put any `#[derive]` below it.
///
/// | argument of the enum | meaning |
/// |---|---|
/// | `name = "Acme_Finish"` | the name in files; by default the enum's |
/// | `skip(Display, …)`, `crate = path` | as for `#[pset]` |
///
/// | `#[pset(…)]` on an item | meaning |
/// |---|---|
/// | `value = "2K-LACQUER"` | the value in files |
/// | `alias = "LAQUER"` | another spelling that is read as this item; repeatable |
/// | `label(de = "Lack")`, `description(…)` | by language |
#[proc_macro_attribute]
pub fn pset_enum(args: TokenStream, item: TokenStream) -> TokenStream {
    run(item, "`#[pset_enum]` goes on an enum", |input, errors| {
        enumeration::Enumeration::parse(args.into(), input, errors).map(|items| expand::enumeration(&items))
    })
}

/// `impls` takes the helper attributes out of the item, and gives nothing if the item's form is past expanding.
fn run(
    item: TokenStream,
    advice: &str,
    impls: impl FnOnce(&mut DeriveInput, &mut Errors) -> Option<proc_macro2::TokenStream>,
) -> TokenStream {
    let mut errors = Errors::default();
    let output = match syn::parse::<DeriveInput>(item.clone()) {
        Ok(mut input) => {
            let impls = impls(&mut input, &mut errors);
            quote!(#input #impls)
        }
        Err(error) => {
            errors.at(error.span(), advice);
            item.into()
        }
    };
    quote!(#errors #output).into()
}
