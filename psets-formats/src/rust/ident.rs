//! The one rule that turns names into identifiers. `docs/catalog.md` states it.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use unicode_security::{GeneralSecurityProfile, is_potential_mixed_script_confusable_char, skeleton};

const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn", "else", "enum",
    "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let", "loop", "macro", "match", "mod", "move",
    "mut", "override", "priv", "pub", "ref", "return", "static", "struct", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

/// The prefixes that say what kind of thing a name is, which in Rust the item says.
const PREFIXES: &[&str] = &["Pset_", "Qto_", "PEnum_", "CP_"];

/// The name of a struct or an enum: `Pset_WallCommon` is `WallCommon`.
pub(super) fn type_name(name: &str) -> String {
    pascal(&words(PREFIXES.iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(name)))
}

/// The name of a variant. An item in capitals takes its word breaks from a label that spells it.
pub(super) fn variant(value: &str, label: Option<&str>) -> String {
    let spelling = |text| words(text).concat().to_lowercase();
    let value = &with_signs_spelt(value);
    let source = label.filter(|label| !value.contains(char::is_lowercase) && spelling(label) == spelling(value));
    match pascal(&words(source.unwrap_or(value))) {
        name if name == "Self" => "Self_".to_owned(),
        name => name,
    }
}

/// Items such as `A`, `A+` and `A-` differ in their signs alone. A dash between letters is no sign.
fn with_signs_spelt(value: &str) -> String {
    let inner = value.trim().trim_matches(['-', '−']);
    let spelt = |letter: char| match letter {
        '+' => " PLUS ".to_owned(),
        '<' => " BELOW ".to_owned(),
        '>' => " ABOVE ".to_owned(),
        '≤' => " AT MOST ".to_owned(),
        '≥' => " AT LEAST ".to_owned(),
        '%' => " PERCENT ".to_owned(),
        '*' => " STAR ".to_owned(),
        _ => letter.to_string(),
    };
    let dashes = |part: &str| " MINUS ".repeat(part.chars().count());
    let (before, after) = value.trim().split_once(inner).unwrap_or_default();
    dashes(before)
        + &inner.replace("<=", "≤").replace(">=", "≥").chars().map(spelt).collect::<String>()
        + &dashes(after)
}

/// The name of a field or a module: `ThermalTransmittance` is `thermal_transmittance`.
pub(crate) fn snake(name: &str) -> String {
    let name = words(name).iter().flat_map(|word| humps(word)).collect::<Vec<_>>().join("_").to_lowercase();
    match name.as_str() {
        "" => "unnamed".to_owned(),
        "self" | "super" | "crate" => name + "_",
        _ if name.starts_with(|c: char| c.is_ascii_digit()) => format!("n{name}"),
        _ => name,
    }
}

/// An identifier as it is written in source.
pub(super) fn escaped(identifier: &str) -> String {
    format!("{}{identifier}", if KEYWORDS.contains(&identifier) { "r#" } else { "" })
}

fn pascal(words: &[String]) -> String {
    let mut name = String::new();
    for word in words {
        if word.starts_with(|c: char| c.is_ascii_digit()) {
            match name.chars().last() {
                None => name.push('N'),
                Some('0'..='9') => name.push('_'),
                Some(_) => {}
            }
        }
        let mut word = if word.contains(char::is_lowercase) { word.clone() } else { word.to_lowercase() };
        if let Some(first) = word.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        name += &word;
    }
    if name.is_empty() { "Unnamed".to_owned() } else { name }
}

/// The runs of letters and digits. Chinese, Japanese and Korean stay; other scripts are spelt in ASCII.
fn words(name: &str) -> Vec<String> {
    let native = keeps_its_script(name);
    let mut transliterated = String::new();
    for c in name.chars() {
        if c.is_ascii() || native && script(c).is_some() {
            transliterated.push(c);
        } else if c.is_alphanumeric() {
            transliterated += deunicode::deunicode_char(c).unwrap_or(" ");
        } else if !('\u{300}'..='\u{36f}').contains(&c) {
            // A combining accent is no break between words.
            transliterated.push(' ');
        }
    }
    let is_break = |c: char| c.is_ascii() && !c.is_ascii_alphanumeric();
    transliterated.split(is_break).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Script {
    Han,
    Kana,
    Hangul,
}

fn script(c: char) -> Option<Script> {
    match c {
        _ if !c.identifier_allowed() => None,
        '々' | '\u{4e00}'..='\u{9fff}' => Some(Script::Han),
        'ぁ'..='ゖ' | 'ァ'..='ヺ' | 'ー' => Some(Script::Kana),
        '가'..='힣' => Some(Script::Hangul),
        _ => None,
    }
}

/// rustc warns of a script that a crate uses only through characters that look like another script's, and that lint
/// cannot be allowed on an item. So each such character needs an unmistakable one beside it.
fn keeps_its_script(name: &str) -> bool {
    let doubtful = |c: char| c == 'ー' || is_potential_mixed_script_confusable_char(c);
    let sure = |wanted| name.chars().any(|c| script(c) == Some(wanted) && !doubtful(c));
    name.chars().filter_map(script).all(|used| sure(used) || sure(Script::Han))
}

/// Splits where a capital starts a word: `CO2Sensor` is `CO2`, `Sensor`, and `IPCode` is `IP`, `Code`.
fn humps(word: &str) -> Vec<&str> {
    let bytes = word.as_bytes();
    let mut humps = Vec::new();
    let mut start = 0;
    for at in (1..bytes.len()).filter(|at| bytes[*at].is_ascii_uppercase()) {
        if bytes[at - 1].is_ascii_lowercase() || bytes.get(at + 1).is_some_and(u8::is_ascii_lowercase) {
            humps.push(&word[start..at]);
            start = at;
        }
    }
    humps.push(&word[start..]);
    humps
}

/// The identifiers of one scope. Those that merely look alike count as the same, as they do for rustc's lints.
#[derive(Default)]
pub struct Scope {
    /// Each with the path of what it names, if that is known.
    taken: HashMap<String, String>,
}

impl Scope {
    /// Takes an identifier, unless it is taken.
    pub(crate) fn take(&mut self, identifier: &str) -> bool {
        self.take_for(identifier, "").is_ok()
    }

    /// Takes an identifier for a path. An error is the path that has it.
    pub(super) fn take_for(&mut self, identifier: &str, path: &str) -> Result<(), String> {
        match self.taken.entry(if identifier.is_ascii() {
            identifier.to_owned()
        } else {
            skeleton(identifier).collect()
        }) {
            Entry::Occupied(owner) => Err(owner.get().clone()),
            Entry::Vacant(free) => Ok(_ = free.insert(path.to_owned())),
        }
    }

    /// Takes the first free candidate, or else the last with a number from 2 up.
    pub(crate) fn claim(&mut self, candidates: &[String], separator: &str) -> String {
        if let Some(free) = candidates.iter().find(|candidate| self.take(candidate)) {
            return free.clone();
        }
        let stem = candidates.last().map_or("", |last| last.trim_end_matches('_'));
        let separator = if stem.ends_with(|c: char| c.is_ascii_digit()) { "_" } else { separator };
        (2..).map(|number| format!("{stem}{separator}{number}")).find(|name| self.take(name)).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_become_identifiers() {
        for (name, as_type, as_field) in [
            ("Pset_SensorTypeCO2Sensor", "SensorTypeCO2Sensor", "pset_sensor_type_co2_sensor"),
            ("IP_Code", "IpCode", "ip_code"),
            ("fire rating (min)", "FireRatingMin", "fire_rating_min"),
            ("2.5 Größe", "N2_5Grosse", "n2_5_grosse"),
            ("Gro\u{308}sse", "Grosse", "grosse"),
            ("Ширина", "Shirina", "shirina"),
            ("耐火 等級", "耐火等級", "耐火_等級"),
            ("ロ", "Ro", "ro"),
            ("self", "Self", "self_"),
            ("%", "Unnamed", "unnamed"),
        ] {
            assert_eq!((type_name(name).as_str(), snake(name).as_str()), (as_type, as_field));
        }
    }

    #[test]
    fn a_label_gives_word_breaks_only_if_it_spells_the_item() {
        assert_eq!(variant("DRAWTHROUGH", Some("Draw Through")), "DrawThrough");
        assert_eq!(variant("SPA", Some("Whirlpool")), "Spa");
        assert_eq!(variant("SELF", None), "Self_");
    }

    #[test]
    fn signs_are_spelt_out() {
        let variants = ["A", "A++", "A-", "A-1", "-5", "<= 2 %", "-"].map(|value| variant(value, None));
        assert_eq!(variants, ["A", "APlusPlus", "AMinus", "A1", "Minus5", "AtMost2Percent", "Minus"]);
    }

    #[test]
    fn collisions_are_numbered() {
        let mut scope = Scope::default();
        let claimed = ["a", "a", "a_2", "b1", "b1"].map(|name| scope.claim(&[name.to_owned()], "_"));
        assert_eq!(claimed, ["a", "a_2", "a_2_2", "b1", "b1_2"]);
    }
}
