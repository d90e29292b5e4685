//! The argument `range(…)`.

use std::ops::Bound;

use proc_macro2::{Span, TokenStream, TokenTree};

use crate::args::{Arg, Text};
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
    /// A number and its unit, from a text such as `"240 mm"`. The compiler checks the unit against the field.
    WithUnit(f64, Text),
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
        let tokens = arg.value().filter(|tokens| !tokens.is_empty());
        let tokens =
            arg.expect(tokens, " = \"240 mm\"`, or give a number in SI, a constant or a measure: `WIDEST", errors)?;
        if syn::parse2::<syn::LitStr>(tokens.clone()).is_ok() {
            return Self::with_unit(arg.text(errors)?, errors);
        }
        if has_name(&tokens) {
            return Some(Self::Expression(tokens));
        }
        let number = tokens.to_string().replace([' ', '_'], "").trim_end_matches("f64").parse().ok();
        Some(number.filter(|number: &f64| number.is_finite()).map_or(Self::Arithmetic(tokens), Self::Number))
    }

    fn with_unit(Text { value, span }: Text, errors: &mut Errors) -> Option<Self> {
        let text = value.trim();
        let splits = text.char_indices().rev().map(|(at, _)| text.split_at(at));
        let found = splits.filter_map(|(digits, unit)| Some((digits.parse::<f64>().ok()?, unit))).next();
        match found {
            // A unit starts with no digit, apart from the 1 of `1/s`.
            Some((number, unit))
                if number.is_finite()
                    && !unit.trim().trim_start_matches("1/").starts_with(|it: char| it.is_numeric() || it == ',') =>
            {
                Some(Self::WithUnit(number, Text { value: unit.trim().to_owned(), span }))
            }
            _ => {
                errors.at(span, "write a number, with a point as its only mark, and then its unit: \"1250.5 mm\"");
                None
            }
        }
    }

    fn in_words(&self) -> String {
        match self {
            Self::WithUnit(number, unit) => format!("{number} {}", unit.value),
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
