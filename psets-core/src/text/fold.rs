//! The one rule by which names are compared: letter case, the kind of space and Unicode's normal form do not count.
//!
//! The normal form needs tables, which come with the feature `encoding`. Every crate that reads files has it.

use std::cmp::Ordering;

/// The key under which a name is looked up: composed, in lower case, and with a plain space for every kind of space.
///
/// Two names have the same key exactly if they are [`equal_ignoring_case`].
///
/// ```
/// use psets_core::text::fold;
///
/// assert_eq!(fold("Lichte\u{a0}GRÖSSE"), fold("lichte Größe"));
/// ```
pub fn fold(name: &str) -> String {
    if name.is_ascii() {
        return name.bytes().map(|byte| char::from(fold_byte(byte))).collect();
    }
    folded_chars(name).collect()
}

/// A looser key than [`fold`]'s, of letters and digits alone: `Fire rating` and `FIRE_RATING` have the same one.
pub fn fold_letters(name: &str) -> String {
    let mut key = fold(name);
    key.retain(char::is_alphanumeric);
    key
}

/// Whether two names are the same, apart from letter case in any script, the kind of space and the normal form.
#[inline]
pub fn equal_ignoring_case(a: &str, b: &str) -> bool {
    compare_ignoring_case(a, b).is_eq()
}

/// Whether two names count as the same: [`equal_ignoring_case`] once their outer spaces are gone.
pub fn same_name(a: &str, b: &str) -> bool {
    equal_ignoring_case(a.trim(), b.trim())
}

/// The order of the two names' [`fold`]ed keys, found without building them.
#[inline]
pub fn compare_ignoring_case(a: &str, b: &str) -> Ordering {
    for (at, (left, right)) in a.bytes().zip(b.bytes()).enumerate() {
        if !(left | right).is_ascii() {
            // It may be an accent on the letter before.
            let from = at.saturating_sub(1);
            return compare_any_script(&a[from..], &b[from..]);
        }
        if left != right && fold_byte(left) != fold_byte(right) {
            let is_plain = |name: &str| name.as_bytes().get(at + 1).is_none_or(u8::is_ascii);
            return match is_plain(a) && is_plain(b) {
                true => fold_byte(left).cmp(&fold_byte(right)),
                false => compare_any_script(&a[at..], &b[at..]),
            };
        }
    }
    a.len().cmp(&b.len())
}

fn compare_any_script(a: &str, b: &str) -> Ordering {
    folded_chars(a).cmp(folded_chars(b))
}

/// Folds an ASCII character, and leaves every other byte alone.
#[inline]
pub(super) fn fold_byte(byte: u8) -> u8 {
    if matches!(byte, b'\t'..=b'\r') { b' ' } else { byte.to_ascii_lowercase() }
}

/// Going through upper case unites the letters that share a capital: `ß` and `ss`, `ς` and `σ`, `ı` and `i`.
fn folded_chars(name: &str) -> impl Iterator<Item = char> {
    let letters = name.chars();
    #[cfg(feature = "encoding")]
    let letters = unicode_normalization::UnicodeNormalization::nfc(letters);
    let plain = letters.map(|letter| match letter {
        'İ' => 'i',
        'ẞ' => 'ß',
        _ if letter.is_whitespace() => ' ',
        _ => letter,
    });
    plain.flat_map(char::to_uppercase).flat_map(char::to_lowercase)
}

/// The name in pieces that [`fold`] each on their own: a letter with whatever may be composed with it.
pub(super) fn letters(name: &str) -> impl Iterator<Item = &str> {
    let mut start = 0;
    let ends = name.char_indices().skip(1).filter(|&(_, letter)| stands_alone(letter)).map(|(at, _)| at);
    ends.chain([name.len()]).map(move |end| &name[std::mem::replace(&mut start, end)..end])
}

#[cfg(feature = "encoding")]
fn stands_alone(letter: char) -> bool {
    use unicode_normalization::{IsNormalized, char::canonical_combining_class, is_nfc_quick};
    canonical_combining_class(letter) == 0 && is_nfc_quick([letter].into_iter()) == IsNormalized::Yes
}

#[cfg(not(feature = "encoding"))]
fn stands_alone(_: char) -> bool {
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_and_the_kind_of_space_do_not_count() {
        for (a, b) in [
            ("FireRating", "FIRERATING"),
            ("Größe", "GRÖSSE"),
            ("Größe", "GRÖẞE"),
            ("Высота", "ВЫСОТА"),
            ("Ύψος", "ΎΨΟΣ"),
            ("Genişlik", "GENİŞLİK"),
            ("Kalınlık", "KALINLIK"),
            ("Fire\u{a0}Rating", "fire\trating"),
            ("耐火\u{3000}等級", "耐火 等級"),
        ] {
            assert!(equal_ignoring_case(a, b), "{a} {b}");
        }
        assert!(!equal_ignoring_case("Hohe", "Höhe"));
        assert!(!equal_ignoring_case("Fire Rating", "FireRating"));
    }

    #[cfg(feature = "encoding")]
    #[test]
    fn the_normal_form_does_not_count() {
        for (a, b) in
            [("Ho\u{308}he", " HÖHE"), ("I\u{307}z", "iz"), ("\u{1107}\u{1167}\u{11a8}", "벽"), ("か\u{3099}", "が")]
        {
            assert!(same_name(a, b) && fold(a) == fold(b.trim()), "{a} {b}");
        }
        assert!(!same_name("Ho\u{308}he", "Hohe"));
        let pattern = crate::text::NamePattern::new("tür_*_*");
        assert_eq!(pattern.captures("Tu\u{308}r_Ho\u{308}he_a"), Some(vec!["Ho\u{308}he", "a"]));
    }

    #[test]
    fn the_order_is_that_of_the_keys() {
        let letters =
            ["", "a", "B", "_", " ", "\t", "\u{a0}", "ß", "S", "s", "Σ", "ς", "\u{212a}", "k", "壁", "\u{308}", "ä"];
        let names: Vec<_> = letters.iter().flat_map(|a| letters.map(|b| format!("{a}{b}"))).collect();
        for a in &names {
            assert_eq!(fold(&fold(a)), fold(a));
            for b in &names {
                assert_eq!(compare_ignoring_case(a, b), fold(a).cmp(&fold(b)), "{a:?} {b:?}");
            }
        }
    }
}
