//! The values that a total would count twice.

use foldhash::HashSet;
use psets_ifc::{Element, Relation};

/// Whether the types among these elements only repeat what their occurrences have.
pub(super) fn has_types_and_occurrences(elements: &[Element<'_>]) -> bool {
    elements.iter().any(|element| element.is_type()) && elements.iter().any(|element| is_occurrence(*element))
}

/// Materials and profiles have no GlobalId.
fn is_occurrence(element: Element<'_>) -> bool {
    !element.is_type() && !element.guid().is_empty()
}

/// Those of the elements that are a part of another of them, directly or not.
pub(super) fn parts_among<'m>(elements: impl Iterator<Item = Element<'m>>) -> HashSet<Element<'m>> {
    let all: Vec<_> = elements.collect();
    let (mut parts, is_listed) = (HashSet::default(), all.iter().copied().collect::<HashSet<_>>());
    let mut below = HashSet::default();
    for &whole in &all {
        // A whole that has been reached is counted through another, which also settles a cycle.
        if below.contains(&whole) {
            continue;
        }
        let mut open = vec![whole];
        while let Some(next) = open.pop() {
            for part in next.children(Relation::Aggregation).filter(|part| *part != whole) {
                if below.insert(part) {
                    parts.extend(is_listed.contains(&part).then_some(part));
                    open.push(part);
                }
            }
        }
    }
    parts
}
