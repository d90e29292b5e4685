//! Work on all cores, with results in the order of the items.
//!
//! It runs on rayon's threads, so a caller's own pool and `RAYON_NUM_THREADS` count. Rayon's iterators are not used,
//! since each use of one compiles its scheduler anew, and the build is slow enough.
//!
//! ```
//! use psets_ifc::parallel;
//!
//! assert_eq!(parallel::map(&[1, 2, 3], |number| number * 2), [2, 4, 6]);
//! assert_eq!(parallel::each([1, 2, 3].chunks(2), <[i32]>::len), [2, 1]);
//! ```

use std::ops::Range;

/// How many threads share the work.
pub fn threads() -> usize {
    rayon_core::current_num_threads()
}

/// The only caller of rayon, and not generic, so that rayon is compiled once.
fn join(one: &mut (dyn FnMut() + Send), other: &mut (dyn FnMut() + Send)) {
    rayon_core::join(one, other);
}

fn visit<T: Send>(items: &mut [T], task: &(dyn Fn(&mut T) + Sync)) {
    match items {
        [] => {}
        [only] => task(only),
        _ => {
            let (left, right) = items.split_at_mut(items.len() / 2);
            join(&mut || visit(left, task), &mut || visit(right, task));
        }
    }
}

/// The result for each item. Each is a task of its own, so the items should be few or large.
pub fn each<I: Send, T: Send>(items: impl IntoIterator<Item = I>, task: impl Fn(I) -> T + Sync) -> Vec<T> {
    let (mut slots, mut results) = (Vec::new(), Vec::new());
    for item in items {
        slots.push((Some(item), None));
    }
    visit(&mut slots, &|(item, result)| *result = item.take().map(&task));
    results.reserve_exact(slots.len());
    while let Some((_, Some(result))) = slots.pop() {
        results.push(result);
    }
    results.reverse();
    results
}

/// The numbers below `count`, in enough ranges to keep all threads busy.
pub fn shares(count: usize) -> Vec<Range<usize>> {
    let size = count.div_ceil(threads() * 32).max(1);
    (0..count).step_by(size).map(|start| start..count.min(start + size)).collect()
}

/// What `task` appends for each of the [`shares`] of `count`.
pub fn gather<T: Send>(count: usize, task: &(dyn Fn(Range<usize>, &mut Vec<T>) + Sync)) -> Vec<T> {
    let mut parts = Vec::new();
    for share in shares(count) {
        parts.push((share, Vec::new()));
    }
    visit(&mut parts, &|(share, part)| task(share.clone(), part));
    let mut length = 0;
    for (_, part) in &parts {
        length += part.len();
    }
    let mut all = Vec::with_capacity(length);
    for (_, part) in &mut parts {
        all.append(&mut std::mem::take(part));
    }
    all
}

/// The result for each of many small items.
pub fn map<'a, I: Sync, T: Send>(items: &'a [I], task: impl Fn(&'a I) -> T + Sync) -> Vec<T> {
    flat_map(items, |item| Some(task(item)))
}

/// The results for each of many small items, one after another.
pub fn flat_map<'a, I: Sync, T: Send, R: IntoIterator<Item = T>>(
    items: &'a [I],
    task: impl Fn(&'a I) -> R + Sync,
) -> Vec<T> {
    gather(items.len(), &|share, results| {
        for item in &items[share] {
            for result in task(item) {
                results.push(result);
            }
        }
    })
}

/// Sorts. Of equal items, any may come first.
pub fn sort<T: Ord + Send>(items: &mut [T]) {
    if items.len() < 1 << 14 || items.is_sorted() {
        return items.sort_unstable();
    }
    let (lower, _, upper) = items.select_nth_unstable(items.len() / 2);
    visit(&mut [lower, upper], &|half| sort(half));
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn the_results_are_those_of_one_thread(mut numbers in prop::collection::vec(0..1000u32, 0..40_000)) {
            let odd = |number: &u32| (number % 2 == 1).then_some(*number);
            prop_assert_eq!(flat_map(&numbers, odd), Vec::from_iter(numbers.iter().filter_map(odd)));
            prop_assert_eq!(each(numbers.chunks(99), <[u32]>::to_vec).concat(), map(&numbers, |number| *number));
            let mut sorted = numbers.clone();
            sort(&mut sorted);
            numbers.sort_unstable();
            prop_assert_eq!(sorted, numbers);
        }
    }
}
