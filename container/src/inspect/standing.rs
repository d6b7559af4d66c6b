//! How a registration fares in a lookup.

use std::cmp::Ordering;
use std::fmt;

/// A precedence rule. The first that tells two matches apart decides, and they compare in that order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// A child's registration beats its parent's.
    NearerContainer,
    /// The context's exact type beats its ancestors, nearest first, and they beat no context.
    CloserContext,
    /// A predicate that holds beats no predicate.
    Predicate,
    /// A ready instance beats something that must be built.
    Instance,
    /// The higher priority wins.
    Priority,
    /// The later registration wins.
    Later,
    /// Within one scan, a registration that `profile` or `active` switched on beats an unconditional
    /// one. This rule comes between [`Priority`](Self::Priority) and [`Later`](Self::Later).
    SwitchedOn,
}

impl Ord for Rule {
    fn cmp(&self, other: &Rule) -> Ordering {
        // The variants keep the numbers that they were released with.
        let rank = |rule: Rule| (rule == Rule::Later, rule as u8);
        rank(*self).cmp(&rank(*other))
    }
}

impl PartialOrd for Rule {
    fn partial_cmp(&self, other: &Rule) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// How a registration fares in one lookup.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Standing {
    /// It is the best match.
    Wins,
    /// It is a decorator, and wraps the winner.
    Wraps,
    /// This rule puts it behind the winner, or behind two that tie, whatever its predicate would say.
    Loses(Rule),
    /// Only the order of modules in one scan separates it from another, which fails the lookup.
    Ties,
    /// It is a decorator whose `over` or `under` contradicts another's, which fails the lookup.
    Contradicts,
    /// Its predicate returned an error, which fails the lookup.
    PredicateFailed,
    /// Its predicate does not hold.
    PredicateFalse,
    /// The lookup ended before it came to this one, so its predicate, if it has one, was not asked.
    NotReached,
    /// It is for another context.
    OtherContext,
    /// It has another name, or only one of it and the lookup has a name.
    OtherName,
    /// It only says that a child will supply the kind.
    Input,
    /// A later `remove` took it out.
    Removed,
    /// A child registers the same item, which takes its place.
    Hidden,
    /// Its `profile` or `active` option switched it off. [`Candidate::reason`](crate::Candidate::reason) says why.
    Inactive,
    /// A call of `replace` took its place, under this kind or another.
    Replaced,
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NearerContainer => "a nearer container",
            Self::CloserContext => "a closer context",
            Self::Predicate => "a predicate that holds",
            Self::Instance => "a ready instance",
            Self::Priority => "a higher priority",
            Self::Later => "a later registration",
            Self::SwitchedOn => "a registration that was switched on",
        })
    }
}

impl fmt::Display for Standing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Wins => "wins",
            Self::Wraps => "wraps the winner",
            Self::Loses(rule) => return write!(f, "loses to {rule}"),
            Self::Ties => "ties with one from another module of the same scan",
            Self::Contradicts => "its order contradicts another's",
            Self::PredicateFailed => "its predicate failed",
            Self::PredicateFalse => "its predicate does not hold",
            Self::NotReached => "was not reached",
            Self::OtherContext => "is for another context",
            Self::OtherName => "is not for the name that was asked",
            Self::Input => "leaves it to a child",
            Self::Removed => "was removed",
            Self::Hidden => "is hidden by a child's registration of the same item",
            Self::Inactive => "is inactive",
            Self::Replaced => "is replaced",
        })
    }
}
