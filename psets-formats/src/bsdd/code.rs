//! What bSDD allows as a code.

use std::collections::HashSet;

use psets_core::text::fold;

/// The characters that no code may have.
const FORBIDDEN: &str = "\"#%/\\:`{}[]|;<>?~";

const LONGEST: usize = 100;

fn is_allowed(letter: char) -> bool {
    !FORBIDDEN.contains(letter) && !letter.is_control()
}

/// Why the name cannot be a code, if it cannot.
pub(super) fn flaw(name: &str) -> Option<String> {
    match name.chars().find(|letter| !is_allowed(*letter)) {
        Some(letter) => Some(format!("bSDD allows no {letter:?} in a code")),
        None if name.chars().count() > LONGEST => Some(format!("bSDD allows a code {LONGEST} characters at most")),
        None if name.trim().is_empty() => Some("bSDD allows no empty code".to_owned()),
        None => None,
    }
}

/// Whether bSDD keeps the name's prefix for the IFC standard.
pub(super) fn is_reserved(name: &str) -> bool {
    let name = fold(name);
    name.starts_with("ifc") || name.starts_with("pset")
}

/// A code that no model holds, changed if need be so that it has no reserved prefix.
pub(super) fn unreserved(name: &str) -> String {
    if is_reserved(name) { format!("set-{name}") } else { name.to_owned() }
}

/// Codes that differ in more than letter case.
#[derive(Default)]
pub(super) struct Codes(HashSet<String>);

impl Codes {
    /// Keeps a code from being claimed.
    pub(super) fn reserve(&mut self, code: &str) {
        self.0.insert(fold(code.trim()));
    }

    /// The name itself if it is allowed and free, and else the nearest code that is.
    pub(super) fn claim(&mut self, name: &str) -> String {
        let allowed = name.chars().map(|letter| if is_allowed(letter) { letter } else { '_' });
        let stem = |length| allowed.clone().take(length).collect::<String>();
        let numbered = (2..).map(|number| format!("{}-{number}", stem(LONGEST - 6)));
        let mut codes = std::iter::once(stem(LONGEST)).chain(numbered);
        codes.find(|code| !code.trim().is_empty() && self.0.insert(fold(code.trim()))).unwrap_or_default()
    }
}
