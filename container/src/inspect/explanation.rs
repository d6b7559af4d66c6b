//! The answer of `explain`, and how it reads.

use std::fmt;

use super::info::RegistrationInfo;
use super::standing::Standing;
use crate::base::Error;

/// Why a lookup gets what it gets, from [`Container::explain`](crate::Container::explain).
///
/// `Display` and `Debug` print it for people to read; the wording may change.
#[must_use = "an explanation does nothing until it is printed or read"]
pub struct Explanation {
    /// What was asked for, of which container, under which context.
    pub(super) question: String,
    pub(super) candidates: Vec<Candidate>,
    pub(super) decorators: Vec<Candidate>,
    pub(super) error: Option<Error>,
}

/// A registration, and how it fares in the lookup that is explained.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidate {
    pub(super) registration: RegistrationInfo,
    pub(super) standing: Standing,
}

impl Explanation {
    /// The best match. If there is none, [`error`](Self::error) says why.
    pub fn winner(&self) -> Option<&RegistrationInfo> {
        self.candidates.first().filter(|first| first.standing == Standing::Wins).map(Candidate::registration)
    }

    /// Everything that was registered for the kind, here or in an ancestor, under any name and
    /// context. The winner is first, then those that it beats, the closest rival first.
    pub fn candidates(&self) -> &[Candidate] {
        &self.candidates
    }

    /// The decorators of the kind, innermost first, then those that are removed or have another name.
    pub fn decorators(&self) -> &[Candidate] {
        &self.decorators
    }

    /// The error that the lookup meets before it builds anything: no match, a tie, a failing
    /// predicate, decorators that contradict each other, or a closed container.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// What decided for the winner: the rule that beat its closest rival.
    fn write_victory(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.candidates.get(1).map(Candidate::standing) {
            Some(Standing::Loses(rule)) => write!(f, "wins by {rule}"),
            _ => f.write_str("wins as the only match"),
        }
    }
}

impl Candidate {
    /// The registration.
    pub fn registration(&self) -> &RegistrationInfo {
        &self.registration
    }

    /// Whether it wins, or else why not.
    pub fn standing(&self) -> Standing {
        self.standing
    }

    fn write_heading(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = match self.standing {
            Standing::Wins | Standing::Wraps => '+',
            Standing::Ties | Standing::Contradicts | Standing::PredicateFailed => '!',
            _ => '-',
        };
        write!(f, "\n  {mark} {}\n      ", self.registration)
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.question)?;
        for candidate in &self.candidates {
            candidate.write_heading(f)?;
            match candidate.standing {
                Standing::Wins => self.write_victory(f)?,
                standing => write!(f, "{standing}")?,
            }
        }
        if !self.decorators.is_empty() {
            f.write_str("\ndecorators, innermost first")?;
        }
        for decorator in &self.decorators {
            decorator.write_heading(f)?;
            write!(f, "{}", decorator.standing)?;
        }
        self.error.iter().try_for_each(|error| write!(f, "\nerror: {error}"))
    }
}

impl fmt::Debug for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
