//! Files to the items of a module, by way of the source that `psets convert --to rust` writes.

use std::path::PathBuf;

use proc_macro2::{Span, TokenStream};
use psets_core::Diagnostic;
use psets_formats::{Exporter, Format, Selection};
use quote::{ToTokens, quote};
use syn::{AttrStyle, Error, ItemMod, LitStr, Result};

use crate::arguments::Arguments;

pub(crate) fn module(arguments: &Arguments, module: &ItemMod) -> Result<TokenStream> {
    let ItemMod { attrs, vis, ident, content: Some((_, items)), .. } = module else {
        return Err(Error::new(module.ident.span(), format_args!("write `mod {} {{}}`, with braces", module.ident)));
    };
    let folder = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let paths: Vec<_> = arguments.files.iter().map(|file| folder.join(file.value())).collect();
    let exporter = exporter(arguments);
    let selection = Selection::new(&exporter, psets_core::registry()).with_encoding(arguments.encoding);
    let mut selection = selection.with_phase(arguments.phase.as_deref());
    for (file, path) in arguments.files.iter().zip(&paths) {
        let unreadable = |cause| Error::new(file.span(), format_args!("cannot read {}: {cause}", path.display()));
        selection = selection.with_bytes(&file.value(), &std::fs::read(path).map_err(unreadable)?);
    }
    let refusal = |error: psets_core::Error| errors(&error, &arguments.files);
    let import =
        arguments.skipped.iter().map(LitStr::value).fold(selection, Selection::without).finish().map_err(refusal)?;
    let export = exporter.export(import.definitions()).map_err(|error| refusal(import.locate(&error)))?;
    let source: TokenStream = export.text().unwrap_or_default().parse()?;

    let about = about(import.warnings().iter().chain(export.warnings()));
    let (outer, inner): (Vec<_>, Vec<_>) = attrs.iter().partition(|it| matches!(it.style, AttrStyle::Outer));
    let paths = paths.iter().map(|path| path.to_string_lossy());
    Ok(quote! {
        #(#outer)*
        #[doc = #about]
        // A program seldom uses all that a client's file has, and the file need not describe it.
        #[allow(dead_code, missing_docs, unreachable_pub)]
        #vis mod #ident {
            #(#inner)*
            // This has cargo watch the file.
            #(const _: &[u8] = ::core::include_bytes!(#paths);)*
            #source
            #(#items)*
        }
    })
}

fn exporter(arguments: &Arguments) -> Exporter {
    let text = |tokens: &dyn ToTokens| tokens.to_token_stream().to_string();
    let exporter =
        Exporter::new(Format::Rust).with_crate(arguments.crate_path.as_ref().map_or("::psets".into(), |it| text(it)));
    let exporter = arguments.release.into_iter().fold(exporter, Exporter::with_release);
    let exporter = arguments.renames.iter().fold(exporter, |it, (path, name)| it.with_rename(path.value(), text(name)));
    arguments.types.iter().fold(exporter, |it, (path, own)| it.with_type(path.value(), text(own)))
}

/// One for each fault, at the name of its file.
fn errors(error: &psets_core::Error, files: &[LitStr]) -> Error {
    let each = error.faults().iter().map(|fault| {
        let file = files.iter().find(|file| fault.file().is_some_and(|name| name.starts_with(&file.value())));
        let spell = |option: &str| match option {
            "rename" => r#"`rename("Set.Property" = name)`"#.to_owned(),
            _ => format!("`{option} = …`"),
        };
        Error::new(file.map_or_else(Span::call_site, LitStr::span), fault.clone().spelled(spell))
    });
    let all = each.reduce(|mut all, next| {
        all.combine(next);
        all
    });
    all.expect("an error has a fault")
}

/// A macro cannot warn, so the module's documentation has the warnings. In a fence, no text of the file is markup.
fn about<'a>(warnings: impl Iterator<Item = &'a Diagnostic>) -> String {
    let lines: String =
        warnings.map(|warning| format!("- {}\n", warning.to_string().replace(char::is_control, " "))).collect();
    if lines.is_empty() { lines } else { format!("\n\nWhat was assumed or left out:\n\n```text\n{lines}```") }
}
