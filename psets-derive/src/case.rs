//! Names in files from Rust identifiers.

use crate::args::{self, Arg};
use crate::errors::Errors;

/// A rule of `rename_all`. All but `Title Case` are serde's, and do what they do there.
#[derive(Clone, Copy)]
pub(crate) enum Case {
    Pascal,
    Camel,
    Title,
    Lower,
    Upper,
    Snake,
    ScreamingSnake,
    Kebab,
    ScreamingKebab,
}

const CASES: [(&str, Case); 9] = [
    ("PascalCase", Case::Pascal),
    ("camelCase", Case::Camel),
    ("Title Case", Case::Title),
    ("lowercase", Case::Lower),
    ("UPPERCASE", Case::Upper),
    ("snake_case", Case::Snake),
    ("SCREAMING_SNAKE_CASE", Case::ScreamingSnake),
    ("kebab-case", Case::Kebab),
    ("SCREAMING-KEBAB-CASE", Case::ScreamingKebab),
];

impl Case {
    pub(crate) fn parse(arg: &Arg, errors: &mut Errors) -> Option<Self> {
        let text = arg.text(errors)?;
        let found = CASES.iter().find(|(name, _)| *name == text.value);
        if found.is_none() {
            let known = args::one_of(&CASES.map(|(name, _)| name));
            errors.at(text.span, format!("unknown case {:?}; write one of {known}", text.value));
        }
        found.map(|&(_, case)| case)
    }

    /// For an identifier in snake_case.
    pub(crate) fn of_field(self, field: &str) -> String {
        match self {
            Self::Pascal => pascal(field),
            Self::Camel => with_first(&pascal(field), char::to_lowercase),
            Self::Title => field.split('_').filter(|word| !word.is_empty()).map(pascal).collect::<Vec<_>>().join(" "),
            Self::Lower | Self::Snake => field.to_owned(),
            Self::Upper | Self::ScreamingSnake => field.to_uppercase(),
            Self::Kebab => field.replace('_', "-"),
            Self::ScreamingKebab => field.to_uppercase().replace('_', "-"),
        }
    }

    /// For an identifier in PascalCase.
    pub(crate) fn of_variant(self, variant: &str) -> String {
        match self {
            Self::Pascal => variant.to_owned(),
            Self::Lower => variant.to_lowercase(),
            Self::Upper => variant.to_uppercase(),
            _ => self.of_field(&snake(variant)),
        }
    }
}

/// `service_temperature` becomes `ServiceTemperature`.
pub(crate) fn pascal(identifier: &str) -> String {
    identifier.split('_').map(|word| with_first(word, char::to_uppercase)).collect()
}

fn snake(identifier: &str) -> String {
    let mut snake = String::new();
    for letter in identifier.chars() {
        if letter.is_uppercase() && !snake.is_empty() {
            snake.push('_');
        }
        snake.extend(letter.to_lowercase());
    }
    snake
}

fn with_first<I: Iterator<Item = char>>(word: &str, change: fn(char) -> I) -> String {
    let mut letters = word.chars();
    letters.next().into_iter().flat_map(change).chain(letters).collect()
}

#[cfg(test)]
mod tests {
    use super::CASES;

    #[test]
    fn each_case_names_fields_and_variants() {
        let fields = CASES.map(|(_, case)| case.of_field("fire_rating")).join("|");
        let variants = CASES.map(|(_, case)| case.of_variant("FireRating")).join("|");
        let [first, last] = ["FireRating|fireRating|Fire Rating", "fire_rating|FIRE_RATING|fire-rating|FIRE-RATING"];
        assert_eq!(fields, format!("{first}|fire_rating|FIRE_RATING|{last}"));
        assert_eq!(variants, format!("{first}|firerating|FIRERATING|{last}"));
    }
}
