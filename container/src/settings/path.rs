//! Keys such as `db.hosts[0]`, as steps through the tree of settings.

use std::fmt::Write;

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Step {
    Name(String),
    /// Counted from the end if negative.
    Index(isize),
}

/// The steps of `key`, unless it is malformed.
pub(super) fn parse(key: &str) -> Option<Vec<Step>> {
    let mut steps = Vec::new();
    for segment in key.split('.') {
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
