//! The grammar that all arguments share: `key`, `key = value` and `key(list)`, separated by commas.
//!
//! Arguments are split at their commas before any is parsed, so that one mistake does not hide the next.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::{Attribute, LitStr, Meta, Path};

use crate::errors::Errors;

pub(crate) const RELEASES: &[&str] = &["ifc2x3", "ifc4", "ifc4x3"];

pub(crate) struct Arg {
    /// An identifier, or the content of a string.
    pub(crate) key: String,
    pub(crate) span: Span,
    rest: Rest,
}

enum Rest {
    Nothing,
    Value(TokenStream),
    List(TokenStream),
    Malformed,
}

/// A string, with the place to report mistakes in it.
pub(crate) struct Text {
    pub(crate) value: String,
    pub(crate) span: Span,
}

/// The tokens between commas. A `macro_rules!` fragment that is one whole part is unwrapped.
pub(crate) fn split(tokens: TokenStream) -> Vec<Vec<TokenTree>> {
    let mut parts = vec![Vec::new()];
    for token in tokens {
        match (token, parts.last_mut()) {
            (TokenTree::Punct(punct), _) if punct.as_char() == ',' => parts.push(Vec::new()),
            (TokenTree::Group(group), Some(part)) if group.delimiter() == Delimiter::None => {
                part.extend(group.stream())
            }
            (token, Some(part)) => part.push(token),
            (_, None) => {}
        }
    }
    parts.retain(|part| !part.is_empty());
    parts
}

fn parse(tokens: TokenStream) -> Vec<Arg> {
    split(tokens).into_iter().map(|part| Arg::new(&part)).collect()
}

/// The arguments of the macro itself, with those of any further `#[pset(…)]` on the item, such as from a `cfg_attr`.
pub(crate) fn of_item(arguments: TokenStream, attributes: &mut Vec<Attribute>, errors: &mut Errors) -> Vec<Arg> {
    let mut given = parse(arguments);
    given.extend(take(attributes, errors));
    unique(given, &[], errors)
}

/// Removes the `#[pset(…)]` attributes, and gives their arguments.
pub(crate) fn take(attributes: &mut Vec<Attribute>, errors: &mut Errors) -> Vec<Arg> {
    let mut args = Vec::new();
    let is_ours = |attribute: &mut Attribute| {
        attribute.path().segments.last().is_some_and(|last| last.ident == "pset" || last.ident == "pset_enum")
    };
    for attribute in attributes.extract_if(.., is_ours) {
        match attribute.meta {
            Meta::List(list) => args.extend(parse(list.tokens)),
            other => errors.on(other, "write `#[pset(argument, …)]`"),
        }
    }
    args
}

/// Drops and reports each argument whose key came before, apart from the repeatable ones. Labels and descriptions
/// always are, so that a `cfg_attr` can add a language.
pub(crate) fn unique(mut args: Vec<Arg>, repeatable: &[&str], errors: &mut Errors) -> Vec<Arg> {
    let mut seen: Vec<String> = Vec::new();
    args.retain(|arg| {
        let repeated =
            seen.contains(&arg.key) && !repeatable.iter().chain(&["label", "description"]).any(|key| *key == arg.key);
        if repeated {
            errors.at(arg.span, format!("`{}` is given twice; keep one", arg.key));
        }
        seen.push(arg.key.clone());
        !repeated
    });
    args
}

fn string(tokens: TokenStream) -> Option<Text> {
    syn::parse2::<LitStr>(tokens).ok().map(|literal| Text { value: literal.value(), span: literal.span() })
}

pub(crate) fn one_of(words: &[&str]) -> String {
    words.iter().map(|word| format!("`{word}`")).collect::<Vec<_>>().join(", ")
}

impl Arg {
    /// `tokens` is not empty.
    pub(crate) fn new(tokens: &[TokenTree]) -> Self {
        let key = match &tokens[0] {
            literal @ TokenTree::Literal(_) => string(literal.clone().into()).map(|text| text.value),
            _ => None,
        };
        let rest = match &tokens[1..] {
            [] => Rest::Nothing,
            [TokenTree::Punct(punct), value @ ..] if punct.as_char() == '=' => {
                Rest::Value(value.iter().cloned().collect())
            }
            [TokenTree::Group(list)] if list.delimiter() == Delimiter::Parenthesis => Rest::List(list.stream()),
            _ => Rest::Malformed,
        };
        Self { key: key.unwrap_or_else(|| tokens[0].to_string()), span: tokens[0].span(), rest }
    }

    /// Reports that the argument is not written as `key` followed by `form`.
    pub(crate) fn expect<T>(&self, found: Option<T>, form: &str, errors: &mut Errors) -> Option<T> {
        if found.is_none() {
            errors.at(self.span, format!("write `{}{form}`", self.key));
        }
        found
    }

    pub(crate) fn unknown(&self, what: &str, known: &[&str], errors: &mut Errors) {
        errors.at(self.span, format!("unknown {what} `{}`; write one of {}", self.key, one_of(known)));
    }

    pub(crate) fn flag(&self, errors: &mut Errors) -> bool {
        if !matches!(self.rest, Rest::Nothing) {
            errors.at(self.span, format!("write `{}` alone; it takes no value", self.key));
        }
        true
    }

    pub(crate) fn has_value(&self) -> bool {
        !matches!(self.rest, Rest::Nothing)
    }

    pub(crate) fn value(&self) -> Option<TokenStream> {
        if let Rest::Value(tokens) = &self.rest { Some(tokens.clone()) } else { None }
    }

    /// A string that is not empty. NUL is refused because the expansion separates texts by it.
    pub(crate) fn text(&self, errors: &mut Errors) -> Option<Text> {
        let text = self.expect(self.value().and_then(string), " = \"…\"", errors)?;
        if text.value.is_empty() || text.value.contains('\0') {
            errors.at(text.span, "write a text that is not empty and has no NUL character");
            return None;
        }
        Some(text)
    }

    pub(crate) fn path(&self, errors: &mut Errors) -> Option<Path> {
        self.expect(self.value().and_then(|tokens| syn::parse2(tokens).ok()), " = path", errors)
    }

    /// One of some words.
    pub(crate) fn choice(&self, allowed: &[&str], errors: &mut Errors) -> Option<String> {
        let word = self.value().map(|tokens| tokens.to_string()).filter(|word| allowed.contains(&word.as_str()));
        if word.is_none() {
            errors.at(self.span, format!("write `{} =` and one of {}", self.key, one_of(allowed)));
        }
        word
    }

    /// The tokens of a list that is not empty.
    pub(crate) fn tokens(&self, example: &str, errors: &mut Errors) -> TokenStream {
        let list = if let Rest::List(tokens) = &self.rest { Some(tokens.clone()) } else { None };
        self.expect(list.filter(|list| !list.is_empty()), &format!("({example})"), errors).unwrap_or_default()
    }

    pub(crate) fn list(&self, example: &str, errors: &mut Errors) -> Vec<Arg> {
        let args = parse(self.tokens(example, errors));
        unique(args, &[], errors)
    }

    /// A list of some of the allowed words.
    pub(crate) fn words(&self, what: &str, allowed: &[&str], errors: &mut Errors) -> Vec<String> {
        let mut words = Vec::new();
        for word in self.list(allowed[0], errors) {
            if allowed.contains(&word.key.as_str()) {
                word.flag(errors);
                words.push(word.key);
            } else {
                word.unknown(what, allowed, errors);
            }
        }
        words
    }
}
