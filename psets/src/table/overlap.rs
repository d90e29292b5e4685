//! The values of one model that a total would count twice.

use foldhash::{HashMap, HashSet};
use psets_core::entity::{Entity, IfcFeatureElementSubtraction};
use psets_ifc::Element;

use super::sum::Term;
use crate::Diagnostic;
use crate::text::counted;

/// The types and the openings that totals leave out, since other selected elements have their values.
#[derive(Default)]
pub(super) struct Repeats {
    types: usize,
    openings: usize,
}

impl Repeats {
    /// Whether each of the elements counts.
    pub(super) fn sift(&mut self, elements: &[Element<'_>]) -> Vec<bool> {
        let is_opening = |element: &Element<'_>| element.is_a(IfcFeatureElementSubtraction::TYPE);
        // Materials and profiles have no GlobalId.
        let is_occurrence = |element: &&Element<'_>| !element.is_type() && !element.guid().is_empty();
        let has_occurrences = elements.iter().any(|element| is_occurrence(&element));
        let has_solids = elements.iter().filter(is_occurrence).any(|element| !is_opening(element));
        let counts = |element: &Element<'_>| {
            let (is_type, is_opening) = (has_occurrences && element.is_type(), has_solids && is_opening(element));
            self.types += usize::from(is_type);
            self.openings += usize::from(is_opening);
            !is_type && !is_opening
        };
        elements.iter().map(counts).collect()
    }

    pub(super) fn notes(&self) -> impl Iterator<Item = Diagnostic> {
        let causes = [
            (self.types, "type", "occurrences inherit their values"),
            (self.openings, "opening", "those are holes in other elements"),
        ];
        let note = |(count, noun, cause)| {
            Diagnostic::note(format_args!("the total leaves out {}, since {cause}", counted(count, noun)))
        };
        causes.into_iter().filter(|(count, ..)| *count > 0).map(note)
    }
}

/// Which selected elements are parts of which, by aggregation or by nesting, directly or not.
pub(super) struct Nesting {
    /// The position of each whole, with those of the parts that no other selected element stands between it and. The
    /// wholes are in the order of their GlobalIds, so that the records' order does not decide a cycle.
    wholes: Vec<usize>,
    parts: HashMap<usize, Vec<usize>>,
}

/// What becomes of an element's value in a sum.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fate {
    Counts,
    /// Its whole's value has it already.
    InWhole,
    /// It has none, or zero, and its parts stand for it.
    InParts,
}

impl Nesting {
    pub(super) fn of(elements: &[Element<'_>]) -> Self {
        let mut wholes: Vec<_> = (0..elements.len()).filter(|at| elements[*at].parts().next().is_some()).collect();
        let positions: HashMap<_, _> = elements.iter().copied().zip(0..).filter(|_| !wholes.is_empty()).collect();
        wholes.sort_by_cached_key(|at| elements[*at].guid());
        let parts_of = |&whole: &usize| {
            let (mut parts, mut seen, mut open) = (Vec::new(), HashSet::default(), vec![elements[whole]]);
            while let Some(next) = open.pop() {
                for part in next.parts().filter(|part| *part != elements[whole] && seen.insert(*part)) {
                    positions.get(&part).map_or_else(|| open.push(part), |at| parts.push(*at));
                }
            }
            (whole, parts)
        };
        Self { parts: wholes.iter().map(parts_of).collect(), wholes }
    }

    /// `terms` has what each element would add.
    pub(super) fn fates(&self, terms: &[Term]) -> Vec<Fate> {
        let has_value = |at: usize| terms[at].number().is_some_and(|number| number != 0.0);
        let mut fates = vec![Fate::Counts; terms.len()];
        for &whole in &self.wholes {
            // A whole that has been reached is counted through another, which also settles a cycle.
            let mut open = if has_value(whole) && fates[whole] == Fate::Counts { vec![whole] } else { Vec::new() };
            while let Some(next) = open.pop() {
                for &part in self.parts.get(&next).into_iter().flatten().filter(|part| **part != whole) {
                    if std::mem::replace(&mut fates[part], Fate::InWhole) != Fate::InWhole {
                        open.push(part);
                    }
                }
            }
        }
        // Upwards from each value, through the wholes that have none.
        let mut above = HashMap::<usize, Vec<usize>>::default();
        for (whole, parts) in &self.parts {
            parts.iter().for_each(|part| above.entry(*part).or_default().push(*whole));
        }
        let mut open: Vec<_> =
            above.keys().copied().filter(|at| has_value(*at) && fates[*at] == Fate::Counts).collect();
        while let Some(part) = open.pop() {
            for &whole in above.get(&part).into_iter().flatten() {
                if fates[whole] == Fate::Counts && !has_value(whole) {
                    fates[whole] = Fate::InParts;
                    open.push(whole);
                }
            }
        }
        fates
    }
}
