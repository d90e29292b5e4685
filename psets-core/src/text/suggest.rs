//! Suggestions for misspelt names.

use super::fold_letters;

/// The candidate that a misspelt name most likely stands for, if one is near.
///
/// Letter case, spaces and punctuation are ignored. Of equally near candidates, the first wins.
///
/// ```
/// let names = ["Pset_WallCommon", "Pset_SlabCommon"];
/// assert_eq!(psets_core::suggest("PSet Wall Comon", names), Some("Pset_WallCommon"));
/// assert_eq!(psets_core::suggest("Dimensions", names), None);
/// ```
pub fn suggest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    nearest(name, &mut candidates.into_iter())
}

fn nearest<'a>(name: &str, candidates: &mut dyn Iterator<Item = &'a str>) -> Option<&'a str> {
    let name = fold_letters(name);
    let length = name.chars().count();
    let most = (length / 4).clamp(usize::from(length > 2), 3);
    let distance = |candidate: &str| {
        let candidate = fold_letters(candidate);
        let unprefixed = candidate.strip_prefix("pset").or_else(|| candidate.strip_prefix("qto"));
        if unprefixed.or_else(|| candidate.strip_prefix("ifc")) == Some(&name) {
            return Some(1);
        }
        let reachable = candidate.chars().count().abs_diff(length) <= most;
        reachable.then(|| strsim::osa_distance(&name, &candidate)).filter(|&distance| distance <= most)
    };
    let scored = candidates.filter_map(|candidate| Some((distance(candidate)?, candidate)));
    scored.min_by_key(|&(distance, _)| distance).map(|(_, candidate)| candidate)
}
