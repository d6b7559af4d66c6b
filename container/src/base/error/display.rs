//! How an error reads: the headline and its causes, the path to the request, then the fixes.

use std::error::Error as StdError;
use std::fmt;

use super::{Error, Step};

/// How much of a very long path is shown, at each end.
const SHOWN_STEPS: usize = 12;

/// A user's chain of causes is cut off here, since it may be circular.
const MOST_CAUSES: usize = 32;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let details = &*self.0;
        if !details.problems.is_empty() {
            write!(f, "{} problems", details.problems.len())?;
            self.write_dependents(f)?;
            return details.problems.iter().try_for_each(|problem| write!(f, "\n\n{problem}"));
        }
        match &details.wording {
            Some(wording) => wording.write_headline(f)?,
            None => f.write_str(&details.headline)?,
        }
        if let Some(source) = &details.source {
            let joint = if details.headline.is_empty() { "" } else { ": " };
            // Indented, so that a user's text cannot pass for a line of its own in a log.
            write!(f, "{joint}{}", causes(&**source).replace('\r', "").replace('\n', "\n    "))?;
        }
        self.write_dependents(f)?;
        let hints = details.wording.as_ref().map(|wording| wording.hints()).unwrap_or_default();
        hints.iter().chain(&details.help).try_for_each(|help| write!(f, "\n  help: {help}"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Error {
    /// The path from the cause to the request, and then the cause's other dependents.
    fn write_dependents(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (trail, others) = (&self.0.trail, &self.0.other_dependents);
        let skipped = SHOWN_STEPS..trail.len().saturating_sub(SHOWN_STEPS);
        let shown = || trail.iter().enumerate().filter(|(index, _)| !skipped.contains(index));
        let width = widest(shown().map(|(_, step)| step));
        for (index, step) in shown() {
            if index == skipped.end && !skipped.is_empty() {
                write!(f, "\n  ... {} more ...", skipped.len())?;
            }
            write!(f, "\n  needed by {:width$}    {}", step.to_string(), step.site)?;
        }
        let width = widest(others.iter());
        for step in others {
            write!(f, "\n  also needed by {:width$}    {}", step.to_string(), step.site)?;
        }
        match self.0.unlisted_dependents {
            0 => Ok(()),
            more => write!(f, "\n  and {more} more"),
        }
    }
}

fn widest<'a>(steps: impl Iterator<Item = &'a Step>) -> usize {
    steps.map(|step| step.to_string().chars().count()).max().unwrap_or(0)
}

/// `error` and each cause beneath it. Many errors quote their cause, which is then not repeated.
fn causes(error: &(dyn StdError + 'static)) -> String {
    let mut text = error.to_string();
    for cause in std::iter::successors(error.source(), |&cause| cause.source()).take(MOST_CAUSES) {
        let cause = cause.to_string();
        if !quotes(&text, &cause) {
            text = format!("{text}: {cause}");
        }
    }
    text
}

/// Whether `text` has `cause` as whole words. Spacing is ignored, since a quote may be indented.
fn quotes(text: &str, cause: &str) -> bool {
    let [text, cause] = [text, cause].map(|text| text.split_whitespace().collect::<Vec<_>>().join(" "));
    cause.is_empty()
        || text.match_indices(&cause).any(|(start, _)| {
            !text[..start].ends_with(char::is_alphanumeric)
                && !text[start + cause.len()..].starts_with(char::is_alphanumeric)
        })
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.field {
            None => write!(f, "{}", self.owner),
            Some(field) if field.starts_with('(') => write!(f, "{} {field}", self.owner),
            Some(field) => write!(f, "{}.{field}", self.owner),
        }
    }
}
