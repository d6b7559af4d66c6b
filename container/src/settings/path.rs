//! Keys such as `db.hosts[0]`, as steps through the tree of settings.

use std::fmt::Write;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Step {
    Name(String),
    /// Counted from the end if negative.
    Index(isize),
}

/// The steps of `key`, unless it is malformed. The empty key has none: it is all the settings.
pub(super) fn parse(key: &str) -> Option<Vec<Step>> {
    let mut steps = Vec::new();
    for segment in key.split('.').filter(|_| !key.is_empty()) {
        let mut parts = segment.split('[');
        let name = parts.next().filter(|name| !name.is_empty() && !name.contains(']'))?;
        steps.push(Step::Name(name.to_owned()));
        for part in parts {
            steps.push(Step::Index(part.strip_suffix(']')?.parse().ok()?));
        }
    }
    Some(steps)
}

/// The key that `steps` lead to from `key`.
pub(super) fn extend(key: &str, steps: &[Step]) -> String {
    let mut extended = key.to_owned();
    for step in steps {
        // Writing to a `String` cannot fail.
        let _ = match step {
            Step::Name(name) if extended.is_empty() => write!(extended, "{}", name.escape_debug()),
            Step::Name(name) => write!(extended, ".{}", name.escape_debug()),
            Step::Index(index) => write!(extended, "[{index}]"),
        };
    }
    extended
}

/// The position that `index` means in a list of `len` items.
pub(super) fn position(index: isize, len: usize) -> Option<usize> {
    usize::try_from(index).ok().or_else(|| len.checked_add_signed(index))
}
