//! The one rule by which names are compared: letter case and the kind of space do not count.

use std::cmp::Ordering;

/// The key under which a name is looked up: in lower case, with a plain space for every kind of space.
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

/// Whether two names are the same, apart from letter case in any script and the kind of space.
#[inline]
pub fn equal_ignoring_case(a: &str, b: &str) -> bool {
    compare_ignoring_case(a, b).is_eq()
}

/// The order of the two names' [`fold`]ed keys, found without building them.
#[inline]
pub fn compare_ignoring_case(a: &str, b: &str) -> Ordering {
    for (at, (left, right)) in a.bytes().zip(b.bytes()).enumerate() {
        if !(left | right).is_ascii() {
            return compare_any_script(&a[at..], &b[at..]);
        }
        if left != right && fold_byte(left) != fold_byte(right) {
            return fold_byte(left).cmp(&fold_byte(right));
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
    let plain = name.chars().map(|letter| match letter {
        'İ' => 'i',
        'ẞ' => 'ß',
        _ if letter.is_whitespace() => ' ',
        _ => letter,
    });
    plain.flat_map(char::to_uppercase).flat_map(char::to_lowercase)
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

    #[test]
    fn the_order_is_that_of_the_keys() {
        let letters = ["", "a", "B", "_", " ", "\t", "\u{a0}", "ß", "S", "s", "Σ", "ς", "\u{212a}", "k", "壁"];
        let names: Vec<_> = letters.iter().flat_map(|a| letters.map(|b| format!("{a}{b}"))).collect();
        for a in &names {
            assert_eq!(fold(&fold(a)), fold(a));
            for b in &names {
                assert_eq!(compare_ignoring_case(a, b), fold(a).cmp(&fold(b)), "{a:?} {b:?}");
            }
        }
    }
}
