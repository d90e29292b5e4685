//! The macro `#[psets::import]`. Use it through the feature `import` of `psets`.

mod arguments;
mod expand;

use proc_macro::TokenStream;
// Views take their types from the standard's sets, which register themselves.
use psets_catalog as _;
use quote::ToTokens;
use syn::{ItemMod, parse_macro_input};

/// Fills a module with a struct for each set of a file, and an enum for each list of values.
///
/// ```text
/// #[psets::import("client.ids", rename("Client_Energy" = Energy))]
/// pub mod client {}
/// ```
///
/// A path starts at the folder of `Cargo.toml`, and the crate is rebuilt when the file changes. A file may be of any
/// format that psets reads. A set of the standard becomes an unregistered view with the standard's types.
///
/// | argument | meaning |
/// |---|---|
/// | `rename("Set" = Name, "Set.Property" = name, "Set.Property.Item" = Name)` | identifiers; a capital names a property's enum |
/// | `types("Set.Property" = crate::Type)` | a type of your own for a value |
/// | `skip("Set")` | leaves sets out |
/// | `release = ifc4` | takes only the sets that hold in this release |
/// | `phase = "Design"` | takes only this phase of a sheet of requirements |
/// | `encoding = "windows-1252"` | for a file that is not UTF-8 |
/// | `crate = path` | the path of `psets`, if you have renamed it |
///
/// It does not compile if a file has a fault, or two names give one identifier. The error has the file's line.
#[proc_macro_attribute]
pub fn import(arguments: TokenStream, module: TokenStream) -> TokenStream {
    let module = parse_macro_input!(module as ItemMod);
    let expanded = syn::parse(arguments).and_then(|arguments| expand::module(&arguments, &module));
    expanded
        .unwrap_or_else(|error| [error.into_compile_error(), module.into_token_stream()].into_iter().collect())
        .into()
}
