//! Near misses, for suggestions.

/// Those of `known` that `wanted` may be a slip for, the closest first.
pub(crate) fn near_misses<S: AsRef<str>>(wanted: &str, known: impl IntoIterator<Item = S>) -> Vec<String> {
    let wanted = wanted.to_lowercase();
    let allowed = (wanted.chars().count() / 3).max(1);
    let score = |name: S| {
        let name = name.as_ref();
        // The distance is quadratic, and `wanted` may come from a request.
        let is_comparable = name.len().abs_diff(wanted.len()) <= 4 * allowed;
        let distance = is_comparable.then(|| strsim::osa_distance(&wanted, &name.to_lowercase()))?;
        (distance <= allowed).then(|| (distance, name.to_owned()))
    };
    let mut close: Vec<_> = known.into_iter().filter_map(score).collect();
    close.sort();
    close.dedup();
    close.into_iter().map(|(_, name)| name).collect()
}

/// A list for a sentence, cut short if it is long.
pub(crate) fn listing(items: impl IntoIterator<Item = String>) -> String {
    const SHOWN: usize = 6;
    let mut items: Vec<String> = items.into_iter().collect();
    items.dedup();
    if items.len() > SHOWN {
        let more = items.split_off(SHOWN).len();
        items.push(format!("and {more} more"));
    }
    items.join(", ")
}

/// The first three of `hints`, and a line that counts the rest.
pub(crate) fn first_few(mut hints: Vec<String>) -> Vec<String> {
    const SHOWN: usize = 3;
    if hints.len() > SHOWN {
        let more = hints.split_off(SHOWN).len();
        hints.push(format!("and {more} more like these"));
    }
    hints
}
