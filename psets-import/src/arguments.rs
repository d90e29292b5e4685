//! What stands in the attribute's brackets.

use psets_core::Release;
use psets_core::text::Encoding;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Error, Ident, LitStr, Path, Result, Token, Type, parenthesized};

#[derive(Default)]
pub(crate) struct Arguments {
    /// At least one.
    pub(crate) files: Vec<LitStr>,
    pub(crate) renames: Vec<(LitStr, Ident)>,
    pub(crate) types: Vec<(LitStr, Type)>,
    pub(crate) skipped: Vec<LitStr>,
    pub(crate) release: Option<Release>,
    pub(crate) phase: Option<String>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) crate_path: Option<Path>,
}

impl Parse for Arguments {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut arguments = Self::default();
        while !input.is_empty() {
            if input.peek(LitStr) {
                arguments.files.push(input.parse()?);
            } else {
                arguments.option(&input.call(Ident::parse_any)?, input)?;
            }
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        if arguments.files.is_empty() {
            return Err(input.error(r#"name a file, as in `#[psets::import("client.ids")]`"#));
        }
        Ok(arguments)
    }
}

impl Arguments {
    fn option(&mut self, key: &Ident, input: ParseStream<'_>) -> Result<()> {
        let is_repeated = match key.to_string().as_str() {
            "rename" => return list(input, pair).map(|pairs| self.renames.extend(pairs)),
            "types" => return list(input, pair).map(|pairs| self.types.extend(pairs)),
            "skip" => return list(input, <LitStr as Parse>::parse).map(|names| self.skipped.extend(names)),
            "release" => {
                let name: Ident = value(input)?;
                let release = name.to_string().to_uppercase().parse();
                let unknown = |_| Error::new(name.span(), "unknown release; write `ifc2x3`, `ifc4` or `ifc4x3`");
                self.release.replace(release.map_err(unknown)?).is_some()
            }
            "phase" => self.phase.replace(value::<LitStr>(input)?.value()).is_some(),
            "encoding" => {
                let name: LitStr = value(input)?;
                self.encoding.replace(name.value().parse().map_err(|error| Error::new(name.span(), error))?).is_some()
            }
            "crate" => self.crate_path.replace(value(input)?).is_some(),
            _ => {
                let known = "`rename`, `types`, `skip`, `release`, `phase`, `encoding` or `crate`";
                return Err(Error::new(
                    key.span(),
                    format_args!("unknown argument `{key}`; write a file's name or {known}"),
                ));
            }
        };
        if is_repeated { Err(Error::new(key.span(), format_args!("`{key}` is given twice"))) } else { Ok(()) }
    }
}

fn value<T: Parse>(input: ParseStream<'_>) -> Result<T> {
    input.parse::<Token![=]>()?;
    input.parse()
}

fn pair<T: Parse>(input: ParseStream<'_>) -> Result<(LitStr, T)> {
    Ok((input.parse()?, value(input)?))
}

fn list<T>(input: ParseStream<'_>, item: fn(ParseStream<'_>) -> Result<T>) -> Result<Vec<T>> {
    let inside;
    parenthesized!(inside in input);
    Ok(inside.parse_terminated(item, Token![,])?.into_iter().collect())
}
