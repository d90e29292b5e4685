//! What properties and attributes share: comparing a value, showing it, and telling how it comes close.

use psets_core::measure::unit;
use psets_core::text::{equal_ignoring_case, fold_letters};
use psets_core::{Data, Scalar};
use psets_formats::ids::Parameter;

use super::{Judge, Role};
use crate::ids::{NearMiss, NearMissKind};

/// Characters of a value that a message shows.
const SHOWN: usize = 300;

/// A longer list is not searched for another spelling, which would take its length times the number of failures.
const SEARCHED: usize = 100;

/// An IDS takes empty text and the logical unknown for no value.
pub(super) fn is_empty(scalar: &Scalar<'_>) -> bool {
    matches!(scalar.data(), Data::Null | Data::Unknown) || scalar.as_str() == Some("")
}

pub(super) fn shown(value: impl ToString) -> String {
    let mut text = value.to_string();
    if let Some((end, _)) = text.char_indices().nth(SHOWN) {
        text.replace_range(end.., "…");
    }
    text
}

/// Whether two texts differ at most in letter case and in the spaces around them.
pub(super) fn is_respelt(found: &str, wanted: &str) -> bool {
    equal_ignoring_case(found.trim(), wanted.trim())
}

/// Whether another letter case makes another unit of what follows a number, as it makes megawatts of `5 mW`.
pub(in crate::ids) fn changes_a_unit(found: &str, wanted: &str) -> bool {
    fn after_numbers(text: &str) -> impl Iterator<Item = &str> {
        let word = |rest| str::split(str::trim_start(rest), |letter: char| !letter.is_alphabetic()).next();
        text.split(|letter: char| letter.is_ascii_digit()).skip(1).filter_map(word)
    }
    let size = |word| unit::readings(word).first().map(|unit| (unit.dimension(), unit.conversion().to_si(1.0)));
    after_numbers(found).zip(after_numbers(wanted)).filter(|(found, wanted)| found != wanted).any(|(found, wanted)| {
        match (size(found), size(wanted)) {
            (Some(own), other) => Some(own) != other,
            // `mw` is no unit, and could be either.
            (None, Some(_)) => wanted.strip_prefix(['m', 'M']).is_some_and(|base| size(base).is_some()),
            (None, None) => false,
        }
    })
}

impl Judge<'_> {
    pub(in crate::ids) fn admits(&mut self, parameter: &Parameter, scalar: &Scalar<'_>) -> bool {
        match *scalar.data() {
            Data::Text(ref text) => self.admits_text(parameter, text),
            // buildingSMART's cases refuse `TRUE` in a requirement. Here it would choose nothing, and so pass.
            Data::Boolean(truth) if self.role == Role::Applicability => {
                let word = if truth { "true" } else { "false" };
                parameter.admits(scalar) || parameter.values().any(|listed| is_respelt(listed, word))
            }
            _ => parameter.admits(scalar),
        }
    }

    /// For a text that the parameter does not admit.
    pub(super) fn near_text(&mut self, parameter: &Parameter, text: &str) -> Option<NearMiss> {
        let differs =
            |kind, what, listed| NearMiss::new(kind, format_args!("it differs from {listed:?} only in {what}"));
        if let Some(listed) = parameter.respelt(text) {
            return Some(differs(NearMissKind::OtherCase, "letter case or spaces", listed));
        }
        if parameter.patterns().len() > 0 {
            let variants = [text.trim().to_owned(), text.to_uppercase(), text.to_lowercase()];
            let is_close = variants.iter().any(|variant| variant != text && self.admits_text(parameter, variant));
            return is_close.then(|| NearMissKind::OtherCase.into());
        }
        if !(1..=SEARCHED).contains(&parameter.values().len()) {
            return None;
        }
        let letters = Some(fold_letters(text)).filter(|letters| !letters.is_empty())?;
        let listed = parameter.values().find(|listed| fold_letters(listed) == letters)?;
        Some(differs(NearMissKind::OtherSpelling, "punctuation or spaces", listed))
    }

    /// For a value that the parameter does not admit. `in_file` is the same in the model's own unit.
    pub(super) fn near_value<'a>(
        &mut self,
        parameter: &Parameter,
        scalar: &Scalar<'_>,
        in_file: impl FnOnce() -> Option<Scalar<'a>>,
    ) -> Option<NearMiss> {
        match scalar.as_str() {
            Some(text) => self.near_text(parameter, text),
            // A limit on one side, such as a least width, is met by any number in a smaller unit.
            None if parameter.admits(&scalar.clone().with_data(Data::Real(f64::MAX))) => None,
            None => parameter.admits(&in_file()?).then(|| NearMissKind::OtherUnit.into()),
        }
    }
}
