//! The answer of `explain`, and how it reads.

use std::fmt;

use super::info::RegistrationInfo;
use super::standing::{Rule, Standing};
use crate::base::Error;

/// Why a lookup gets what it gets, from [`Container::explain`](crate::Container::explain).
///
/// `Display` and `Debug` print it for people to read; the wording may change.
///
/// ```
/// let app = container::Container::builder().instance(80_u16).instance(8080_u16).build()?;
/// let explanation = app.explain::<u16>();
/// assert_eq!(explanation.candidates().len(), 2);
/// println!("{explanation}");
/// # Ok::<(), container::Error>(())
/// ```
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
    /// Why it is inactive or what replaced it, as in "is inactive: ..".
    pub(super) reason: Option<String>,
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

    /// The decorators of the kind, innermost first, then those that are removed, inactive or have another name.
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
        let is_replacement = self.winner().is_some_and(RegistrationInfo::is_replacement);
        match self.candidates.get(1).map(|rival| (rival.standing, rival.registration.has_predicate())) {
            _ if is_replacement => f.write_str("wins as the replacement"),
            Some((Standing::Loses(Rule::SwitchedOn), _)) => f.write_str("wins because it was switched on"),
            Some((Standing::Loses(Rule::Later), true)) => {
                f.write_str("wins as the first whose predicate holds")
            }
            Some((Standing::Loses(rule), _)) => write!(f, "wins by {rule}"),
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

    /// Why it is [inactive](Standing::Inactive), or what [replaced](Standing::Replaced) it, for
    /// people to read.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    fn write_standing(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(reason) = &self.reason {
            return f.write_str(reason);
        }
        match (self.standing, self.registration.has_predicate()) {
            // Order only says whose predicate is asked first. This one may not even match.
            (Standing::Loses(Rule::Later), true) => {
                f.write_str("its predicate was not asked, because one that is asked before it holds")
            }
            (standing @ (Standing::Loses(_) | Standing::NotReached), true) => {
                write!(f, "{standing}, so its predicate was not asked")
            }
            (standing, _) => write!(f, "{standing}"),
        }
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
                _ => candidate.write_standing(f)?,
            }
        }
        if !self.decorators.is_empty() {
            f.write_str("\ndecorators, innermost first")?;
        }
        for decorator in &self.decorators {
            decorator.write_heading(f)?;
            decorator.write_standing(f)?;
        }
        self.error.iter().try_for_each(|error| write!(f, "\nerror: {error}"))
    }
}

impl fmt::Debug for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
