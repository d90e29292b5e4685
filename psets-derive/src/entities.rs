//! The argument `applies_to`, of a set and of a field.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::Path;
use syn::ext::IdentExt;

use crate::args::{self, Arg, Text};
use crate::errors::Errors;

/// What may stand beside the entities of a field.
const DIFFERENCES: &[&str] = &["measure", "required", "revit_parameter"];

/// An entity that is listed.
pub(crate) struct Listed {
    pub(crate) path: Path,
    pub(crate) predefined: Option<PredefinedType>,
    pub(crate) span: Span,
}

pub(crate) enum PredefinedType {
    /// An item of the schema, which the compiler looks up.
    Item(syn::Ident),
    UserDefined(String),
}

/// One `applies_to` of a field: some of the set's entities, and what holds on them alone.
pub(crate) struct OnEntities {
    pub(crate) entities: Vec<Listed>,
    pub(crate) measure: Option<Path>,
    pub(crate) required: bool,
    pub(crate) revit_parameter: Option<Text>,
}

impl Listed {
    pub(crate) fn predefined_name(&self) -> Option<String> {
        self.predefined.as_ref().map(|predefined| match predefined {
            PredefinedType::Item(item) => item.unraw().to_string(),
            PredefinedType::UserDefined(name) => name.clone(),
        })
    }

    /// As a definition spells it: `IfcValve/FAUCET`.
    pub(crate) fn name(&self) -> String {
        let entity = self.path.segments.last().map(|segment| segment.ident.to_string()).unwrap_or_default();
        self.predefined_name().map_or(entity.clone(), |predefined| format!("{entity}/{predefined}"))
    }
}

pub(crate) fn of_set(arg: &Arg, errors: &mut Errors) -> Vec<Listed> {
    let parts = args::split(arg.tokens("IfcWall, …", errors));
    let spelling = |part: &Vec<TokenTree>| (TokenStream::from_iter(part.clone()).to_string(), part[0].span());
    let spellings: Vec<_> = parts.iter().map(spelling).collect();
    let entities = parts.into_iter().filter_map(|part| listed(part, errors)).collect();
    let spellings = spellings.iter().map(|(spelling, span)| (spelling.as_str(), *span));
    errors.repeats(spellings, |entity| format!("`{entity}` is listed twice; keep one"));
    entities
}

impl OnEntities {
    pub(crate) fn parse(arg: &Arg, errors: &mut Errors) -> Self {
        // An entity's name starts with a capital, unless it is a path.
        let is_difference = |part: &Vec<TokenTree>| match part.as_slice() {
            [TokenTree::Ident(_), TokenTree::Punct(punct), ..] => punct.as_char() == '=',
            [TokenTree::Ident(word)] => word.to_string().starts_with(char::is_lowercase),
            _ => false,
        };
        let parts = args::split(arg.tokens("IfcWall, …", errors));
        let (differences, entities): (Vec<_>, Vec<_>) = parts.into_iter().partition(is_difference);
        if entities.is_empty() && !differences.is_empty() {
            errors.at(arg.span, "write the entities too, as in `applies_to(IfcDoor, required)`");
        }
        let entities = entities.into_iter().filter_map(|part| listed(part, errors)).collect();
        let mut on = Self { entities, measure: None, required: false, revit_parameter: None };
        for arg in args::unique(differences.iter().map(|part| Arg::new(part)).collect(), &[], errors) {
            match arg.key.as_str() {
                "measure" => on.measure = arg.path(errors),
                "required" => on.required = arg.flag(errors),
                "revit_parameter" => on.revit_parameter = arg.text(errors),
                _ => arg.unknown("argument", DIFFERENCES, errors),
            }
        }
        on
    }
}

/// `part` is not empty.
fn listed(mut part: Vec<TokenTree>, errors: &mut Errors) -> Option<Listed> {
    let (whole, span) = (TokenStream::from_iter(part.clone()), part[0].span());
    let is_list =
        |token: &mut TokenTree| matches!(token, TokenTree::Group(g) if g.delimiter() == Delimiter::Parenthesis);
    let predefined = match part.pop_if(is_list) {
        Some(TokenTree::Group(group)) => predefined_type(group.stream()).map(Some),
        _ => Some(None),
    };
    let found = syn::parse2(part.into_iter().collect()).ok().zip(predefined);
    if found.is_none() {
        errors.on(whole, "write an entity such as `IfcWall`, or one with a predefined type: `IfcValve(FAUCET)`");
    }
    found.map(|(path, predefined)| Listed { path, predefined, span })
}

fn predefined_type(tokens: TokenStream) -> Option<PredefinedType> {
    let user_defined =
        || syn::parse2::<syn::LitStr>(tokens.clone()).map(|name| PredefinedType::UserDefined(name.value()));
    syn::parse2(tokens.clone()).map(PredefinedType::Item).or_else(|_| user_defined()).ok()
}
