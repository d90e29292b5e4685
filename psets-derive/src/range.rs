//! The argument `range(…)`.

use std::ops::Bound;

use proc_macro2::{Span, TokenStream, TokenTree};

use crate::args::Arg;
use crate::errors::Errors;

/// The lower side's two words and then the upper side's; the first of each pair includes its bound.
const WORDS: [&str; 4] = ["min", "above", "max", "below"];

pub(crate) struct Range {
    pub(crate) span: Span,
    /// The lower and the upper.
    pub(crate) bounds: [Bound<Limit>; 2],
}

pub(crate) enum Limit {
    Number(f64),
    /// Numbers and operators alone, such as `1.0 / 3.0`, whose type nothing settles.
    Arithmetic(TokenStream),
    /// A constant or a measure, which the compiler checks against the field.
    Expression(TokenStream),
}

impl Range {
    pub(crate) fn parse(arg: &Arg, errors: &mut Errors) -> Self {
        let mut bounds = [Bound::Unbounded, Bound::Unbounded];
        for part in arg.list("min = 0, max = 1", errors) {
            let Some(index) = WORDS.iter().position(|word| *word == part.key) else {
                part.unknown("bound", &WORDS, errors);
                continue;
            };
            let side = index / 2;
            if !matches!(bounds[side], Bound::Unbounded) {
                errors.at(part.span, format!("write `{}` or `{}`, not both", WORDS[side * 2], WORDS[side * 2 + 1]));
            } else if let Some(limit) = Limit::parse(&part, errors) {
                bounds[side] = if index % 2 == 0 { Bound::Included(limit) } else { Bound::Excluded(limit) };
            }
        }
        Self { span: arg.span, bounds }
    }

    /// Such as "above 0 and at most `WIDEST`", in Markdown.
    pub(crate) fn in_words(&self) -> String {
        let sides = self.bounds.iter().zip([["at least", "above"], ["at most", "below"]]);
        let words = sides.filter_map(|(bound, [included, excluded])| match bound {
            Bound::Included(limit) => Some(format!("{included} {}", limit.in_words())),
            Bound::Excluded(limit) => Some(format!("{excluded} {}", limit.in_words())),
            Bound::Unbounded => None,
        });
        words.collect::<Vec<_>>().join(" and ")
    }
}

impl Limit {
    fn parse(arg: &Arg, errors: &mut Errors) -> Option<Self> {
        let is_text = |tokens: &TokenStream| syn::parse2::<syn::LitStr>(tokens.clone()).is_ok();
        let tokens = arg.value().filter(|tokens| !tokens.is_empty() && !is_text(tokens));
        let tokens =
            arg.expect(tokens, " = 1.5` in SI, or give a constant or a measure: `Length::from_metres(1.5)", errors)?;
        if has_name(&tokens) {
            return Some(Self::Expression(tokens));
        }
        let number = tokens.to_string().replace([' ', '_'], "").trim_end_matches("f64").parse().ok();
        Some(number.filter(|number: &f64| number.is_finite()).map_or(Self::Arithmetic(tokens), Self::Number))
    }

    fn in_words(&self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Arithmetic(tokens) | Self::Expression(tokens) => crate::rustdoc::rust(tokens),
        }
    }
}

fn has_name(tokens: &TokenStream) -> bool {
    tokens.clone().into_iter().any(|token| match token {
        TokenTree::Group(group) => has_name(&group.stream()),
        other => matches!(other, TokenTree::Ident(_)),
    })
}
