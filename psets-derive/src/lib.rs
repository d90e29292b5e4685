//! The `#[pset]`, `#[pset_enum]` and `#[pset_value]` macros. Use them through `psets` or `psets-core`, which re-export
//! them.
//!
//! Each macro parses its item into a model (`set`, `field`, `enumeration`, `value`), reporting every mistake, and then
//! expands the model (`expand`). The item and its impls are emitted after a mistake too, so that no further errors
//! follow from it and editors keep working.

mod args;
mod case;
mod conditional;
mod core_path;
mod derives;
mod entities;
mod enumeration;
mod errors;
mod expand;
mod facts;
mod field;
mod manifest;
mod range;
mod rustdoc;
mod set;
mod value;

use proc_macro::TokenStream;
use quote::quote;
use syn::DeriveInput;

use crate::enumeration::Enumeration;
use crate::errors::Errors;

/// Declares a struct as a property set, and adds it to the global registry.
///
/// Each field is a property. Its type gives the kind and the measure, an `Option` makes it optional, and its name is
/// the field's in PascalCase. Doc comments, up to the first heading, are the English descriptions. `#[cfg]` and
/// `#[cfg_attr]` work on fields.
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
/// | `group` | no set, but fields that other structs take with `flatten` |
/// | `family = "Acme_*Costs"` | no one set, but whichever set of this pattern an element has; `applies_to` is optional |
/// | `rename_all = "camelCase"` | how fields become names: one of serde's rules, or `"Title Case"` |
/// | `new` | adds a constructor that takes the required fields |
/// | `label(de = "Akustik", "de-CH" = "…")`, `description(…)` | by language |
/// | `deprecated` | should no longer be used; using one of its keys is a warning |
/// | `check = path` | a rule over the whole set or group: `fn(&Self) -> Result<(), impl Display>` |
/// | `ifc4(name = "…")`, `absent(ifc2x3)` | its name in another release, or that it has none |
/// | `standard` | allows the reserved prefixes `Pset_` and `Qto_` |
/// | `unregistered` | keeps the set out of the global registry |
/// | `skip(Default, …)` | leaves these impls to you |
/// | `crate = path` | where `psets_core` is, for crates that re-export it |
///
/// | `#[pset(…)]` on a field | meaning |
/// |---|---|
/// | `name`, `label`, `description`, `deprecated`, `absent` | as for the set |
/// | `alias = "CertNo"` | another name under which files have it; repeatable |
/// | `range(min = 0, max = WIDEST)` | limits, each a number in SI, a constant or a measure; `above` and `below` exclude their bound |
/// | `pattern = "C-[0-9]+"` | what a whole text must match, in XML Schema's syntax |
/// | `revit_parameter = "Fire Rating"` | the parameter that Revit's exporter fills it from |
/// | `applies_to(IfcSlab, required, measure = Area, revit_parameter = "Area")` | it is for these of the set's entities alone, with what differs there; repeatable |
/// | `flatten` | the field holds a group, whose properties become the set's own; `flatten, required` makes it an argument of `new` |
/// | `difference` | a temperature difference, which takes no offset from °C or °F |
/// | `columns("Output" = Measure, "First", "Second")` | the columns of a `Table2`; a measure is optional |
/// | `ifc4(name = "…", set = "…", kind = single, measures(Real))` | what differs in another release |
#[proc_macro_attribute]
pub fn pset(args: TokenStream, item: TokenStream) -> TokenStream {
    run(item, "`#[pset]` goes on a struct with named fields", |input, errors| {
        let args = args.into();
        match conditional::split("pset", &args, input) {
            Some(copies) => Output::Instead(copies),
            None => Output::After(set::Set::parse(args, input, errors).map(|set| expand::set(&set))),
        }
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
/// | `rename_all = "SCREAMING_SNAKE_CASE"`, `skip(Display, …)`, `crate = path` | as for `#[pset]` |
///
/// | `#[pset(…)]` on an item | meaning |
/// |---|---|
/// | `value = "2K-LACQUER"` | the value in files |
/// | `alias = "LAQUER"` | another spelling that is read as this item; repeatable |
/// | `label(de = "Lack")`, `description(…)` | by language |
#[proc_macro_attribute]
pub fn pset_enum(args: TokenStream, item: TokenStream) -> TokenStream {
    run(item, "`#[pset_enum]` goes on an enum", |input, errors| {
        let args = args.into();
        match conditional::split("pset_enum", &args, input) {
            Some(copies) => Output::Instead(copies),
            None => Output::After(Enumeration::parse(args, input, errors).map(|items| expand::enumeration(&items))),
        }
    })
}

/// Lets a type of your own be the type of a property, alone or in a `List`. Files hold it as the measure that you name.
///
/// For `#[pset_value(Label)] struct Resistance(u32);`, implement `Debug`, `TryFrom<Label> for Resistance` with an error
/// that implements `Display`, and `From<&Resistance> for Label`. The first conversion then checks each value that comes
/// from a file, from JSON, from a sheet or from an edit by name. It should accept whatever the second gives.
///
/// The macro adds `PropertyType`, `ListItem`, and `Serialize` and `Deserialize` in the measure's form. After the measure,
/// it takes `skip(Serialize, Deserialize)` and `crate = path`, as `#[pset]` does.
#[proc_macro_attribute]
pub fn pset_value(args: TokenStream, item: TokenStream) -> TokenStream {
    run(item, "`#[pset_value]` goes on a struct or an enum", |input, errors| {
        Output::After(value::OwnType::parse(args.into(), input, errors).map(|own| expand::own_type(&own)))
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
