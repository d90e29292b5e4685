//! The classes that have a name: `\d` and its like, categories and blocks.

use std::sync::LazyLock;

use unicode_blocks::{UnicodeBlock, find_unicode_block};
use unicode_general_category::{GeneralCategory, get_general_category};

use crate::class::Class;

/// `NameStartChar` of XML 1.0, fifth edition.
const NAME_START: &[(char, char)] = &[
    (':', ':'),
    ('A', 'Z'),
    ('_', '_'),
    ('a', 'z'),
    ('\u{C0}', '\u{D6}'),
    ('\u{D8}', '\u{F6}'),
    ('\u{F8}', '\u{2FF}'),
    ('\u{370}', '\u{37D}'),
    ('\u{37F}', '\u{1FFF}'),
    ('\u{200C}', '\u{200D}'),
    ('\u{2070}', '\u{218F}'),
    ('\u{2C00}', '\u{2FEF}'),
    ('\u{3001}', '\u{D7FF}'),
    ('\u{F900}', '\u{FDCF}'),
    ('\u{FDF0}', '\u{FFFD}'),
    ('\u{10000}', '\u{EFFFF}'),
];

/// What `NameChar` adds to it.
const NAME_REST: &[(char, char)] =
    &[('-', '.'), ('0', '9'), ('\u{B7}', '\u{B7}'), ('\u{300}', '\u{36F}'), ('\u{203F}', '\u{2040}')];

/// Blocks that Unicode has renamed since XML Schema listed them.
const FORMER_BLOCKS: &[(&str, &[(char, char)])] = &[
    ("Greek", &[('\u{370}', '\u{3FF}')]),
    ("CombiningMarksforSymbols", &[('\u{20D0}', '\u{20FF}')]),
    ("PrivateUse", &[('\u{E000}', '\u{F8FF}'), ('\u{F0000}', '\u{FFFFD}'), ('\u{100000}', '\u{10FFFD}')]),
];

/// Long stretches of one category: ideographs, syllables, private use and empty planes. Only their first character is
/// looked up, since a lookup of all takes seconds without optimisation, which is how the macro is compiled.
const UNIFORM: &[(char, char)] = &[
    ('\u{3400}', '\u{4DBF}'),
    ('\u{4E00}', '\u{9FFF}'),
    ('\u{AC00}', '\u{D7A3}'),
    ('\u{E000}', '\u{F8FF}'),
    ('\u{13460}', '\u{143FA}'),
    ('\u{17000}', '\u{187F7}'),
    ('\u{20000}', '\u{2A6DF}'),
    ('\u{2A700}', '\u{2B739}'),
    ('\u{2B820}', '\u{2CEA1}'),
    ('\u{2CEB0}', '\u{2EBE0}'),
    ('\u{30000}', '\u{3134A}'),
    ('\u{31350}', '\u{323AF}'),
    ('\u{40000}', '\u{DFFFF}'),
    ('\u{E01F0}', '\u{EFFFF}'),
    ('\u{F0000}', '\u{FFFFD}'),
    ('\u{100000}', '\u{10FFFD}'),
];

/// Consecutive characters of one category.
#[derive(Debug, PartialEq)]
struct Run {
    first: u32,
    last: u32,
    category: GeneralCategory,
}

static RUNS: LazyLock<Vec<Run>> = LazyLock::new(|| runs(UNIFORM));

/// The runs of all characters, taking each of these ascending stretches to be of one category.
fn runs(uniform: &[(char, char)]) -> Vec<Run> {
    let mut runs = Vec::<Run>::new();
    let (mut characters, mut uniform) = ('\0'..=char::MAX, uniform.iter().peekable());
    while let Some(first) = characters.next() {
        let mut last = first;
        if let Some(&(_, end)) = uniform.next_if(|(start, _)| *start == first) {
            last = end;
            characters = end..=char::MAX;
            characters.next();
        }
        let category = get_general_category(first);
        match runs.last_mut() {
            Some(run) if run.category == category => run.last = last.into(),
            _ => runs.push(Run { first: first.into(), last: last.into(), category }),
        }
    }
    runs
}

/// A block starts at a multiple of 16.
static BLOCKS: LazyLock<Vec<UnicodeBlock>> = LazyLock::new(|| {
    let starts = (0..=u32::from(char::MAX)).step_by(16);
    starts.filter_map(|code| find_unicode_block(char::from_u32(code)?).filter(|it| it.start() == code)).collect()
});

/// The class that a backslash and this letter stand for. A capital is the complement.
pub(crate) fn shorthand(letter: char) -> Option<Class> {
    let class = match letter.to_ascii_lowercase() {
        's' => Class::of(&[('\t', '\n'), ('\r', '\r'), (' ', ' ')]),
        'i' => Class::of(NAME_START),
        'c' => Class::of(NAME_START).union(&Class::of(NAME_REST)),
        'd' => categories(&["Nd"]),
        'w' => categories(&["L", "M", "N", "S"]),
        _ => return None,
    };
    Some(if letter.is_ascii_uppercase() { class.complement() } else { class })
}

/// What `.` matches.
pub(crate) fn wildcard() -> Class {
    Class::of(&[('\n', '\n'), ('\r', '\r')]).complement()
}

/// The class of `\p{name}`.
pub(crate) fn property(name: &str) -> Option<Class> {
    match name.strip_prefix("Is") {
        Some(name) => block(name),
        None => Some(categories(&[name])).filter(|class| !name.is_empty() && !class.code_points().is_empty()),
    }
}

/// The characters of the categories whose abbreviations start with one of these.
fn categories(names: &[&str]) -> Class {
    let runs = RUNS.iter().filter(|run| names.iter().any(|name| run.category.abbreviation().starts_with(name)));
    Class::new(runs.map(|run| (run.first, run.last)).collect())
}

fn block(name: &str) -> Option<Class> {
    if let Some((_, ranges)) = FORMER_BLOCKS.iter().find(|(former, _)| *former == name) {
        return Some(Class::of(ranges));
    }
    let block = BLOCKS.iter().find(|block| block.name().chars().filter(|c| *c != ' ').eq(name.chars()))?;
    Some(Class::new(vec![(block.start(), block.end())]))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_uniform_stretches_change_no_category() {
        assert_eq!(*super::RUNS, super::runs(&[]));
    }
}
