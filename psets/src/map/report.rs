//! What a map has to say of each rule: one message for each thing that happened, however many elements it happened to.

use std::collections::BTreeMap;

use psets_ifc::Element;

use super::rule::Rule;
use crate::sheet::faults::refuse;
use crate::text::{counted, describe};
use crate::{Diagnostic, Diagnostics, Error};

/// Other values that the fault of a rule lists.
const LISTED_VALUES: usize = 8;

/// Why a value was left where it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Skip {
    NoValue,
    NotApplicable,
    Undefined,
    Occupied,
    Disputed,
    /// It is a type's, and would show on an occurrence that has overridden it.
    Overridden,
    /// It was copied, but its source is a type's, which other occurrences still need or which was not selected.
    KeptOnType,
    /// It was copied, but its source has a title that the target cannot hold.
    KeptForTitle,
}

pub(super) struct Report<'r, 'm> {
    rules: &'r [Rule<'m>],
    accounts: Vec<Account<'m>>,
}

#[derive(Default)]
struct Account<'m> {
    is_used: bool,
    /// The positions of the translations that some value matched.
    translated: Vec<usize>,
    /// How often, and on which element first.
    skips: BTreeMap<Skip, (usize, Element<'m>)>,
    first_fault: Option<String>,
    /// The values that failed, each once, in the order in which they came.
    failed_values: Vec<String>,
    faults: usize,
}

impl<'r, 'm> Report<'r, 'm> {
    pub(super) fn new(rules: &'r [Rule<'m>]) -> Self {
        Self { rules, accounts: rules.iter().map(|_| Account::default()).collect() }
    }

    pub(super) fn used(&mut self, rule: usize) {
        self.accounts[rule].is_used = true;
    }

    pub(super) fn translated(&mut self, rule: usize, translation: usize) {
        let translated = &mut self.accounts[rule].translated;
        if !translated.contains(&translation) {
            translated.push(translation);
        }
    }

    pub(super) fn skip(&mut self, rule: usize, skip: Skip, element: Element<'m>) {
        self.accounts[rule].skips.entry(skip).or_insert((0, element)).0 += 1;
    }

    /// The cause names the element.
    pub(super) fn fault(&mut self, rule: usize, value: &str, cause: impl std::fmt::Display) {
        let account = &mut self.accounts[rule];
        account.faults += 1;
        account.first_fault.get_or_insert_with(|| cause.to_string());
        if account.failed_values.len() <= LISTED_VALUES && !account.failed_values.iter().any(|known| known == value) {
            account.failed_values.push(value.to_owned());
        }
    }

    pub(super) fn finish(self, file: &str, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        let mut faults = Diagnostics::new();
        for (Rule { place, from, translations, .. }, account) in self.rules.iter().zip(self.accounts) {
            for (skip, (count, first)) in account.skips {
                let (count, first) = (counted(count, "value"), describe(first));
                let why = match skip {
                    Skip::NoValue => "the value is absent, a placeholder, or is to be skipped",
                    Skip::NotApplicable => "the target set does not apply",
                    Skip::Undefined => "the target set does not define the property",
                    Skip::Occupied => "the target has another value",
                    Skip::Disputed => "the source has two values",
                    Skip::Overridden => "an occurrence overrides the value, and the rule leaves that occurrence alone",
                    Skip::KeptForTitle => "the code has a title, which the target cannot hold",
                    Skip::KeptOnType => "a type keeps its value unless it is selected and every occurrence gets it",
                };
                let fate = if skip >= Skip::KeptOnType { "copied and not moved" } else { "left alone" };
                let warning = Diagnostic::warning(format_args!("{place}: {count} {fate}, first on {first}: {why}"));
                diagnostics.push(if skip == Skip::Occupied {
                    warning.advise("{} replaces it", "overwrite")
                } else {
                    warning
                });
            }
            let unused = translations.iter().enumerate().filter(|(at, _)| !account.translated.contains(at));
            let unused: Vec<_> = unused.map(|(_, translation)| format!("{:?}", translation.from)).collect();
            if !account.is_used {
                diagnostics.warn(format_args!("{place}: none of the elements has {from}"));
            } else if !unused.is_empty() {
                diagnostics.note(format_args!("{place}: no value to translate is {}", unused.join(" or ")));
            }
            if let Some(first) = account.first_fault {
                let others: Vec<_> = account.failed_values.iter().skip(1).map(|value| format!("{value:?}")).collect();
                let among =
                    if others.is_empty() { String::new() } else { format!(", among them {}", others.join(", ")) };
                match account.faults - 1 {
                    0 => faults.push(Diagnostic::error(first).at(place)),
                    more => {
                        let cause = format!("{first} ({} too{among})", counted(more, "other value"));
                        faults.push(Diagnostic::error(cause).at(place));
                    }
                }
            }
        }
        refuse(&faults, file)
    }
}
