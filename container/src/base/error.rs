//! The one error type.

mod display;

use std::any::Any;
use std::error::Error as StdError;
use std::fmt;
use std::sync::Arc;

use super::label::Label;
use super::lint::Lint;
use super::site::Site;

/// A user's own error.
pub type BoxError = Box<dyn StdError + Send + Sync>;

/// A `Result` whose error is this library's, unless stated.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Nothing supplies a kind.
    NotFound,
    /// Only the order of two modules in one scan could pick a winner.
    Ambiguous,
    /// Something needs itself, or the order of decorators contradicts itself.
    Cycle,
    /// A singleton needs request state.
    Captive,
    /// A scoped object was asked of the root.
    OutsideScope,
    /// A field needs a context that the container does not have.
    NoContext,
    /// The winner is not of the type or the lifetime that the caller expected.
    WrongType,
    /// A prop is missing, unknown, refused or of the wrong type.
    Prop,
    /// A user's constructor, factory, operator or predicate failed.
    Factory,
    /// A sync call met something that only an async one can do.
    NeedsAsync,
    /// The container is closed or gone.
    Closed,
    /// A close hook failed, or cannot run.
    Close,
    /// Dependencies or containers nest beyond `max_depth`.
    TooDeep,
    /// A scan matched nothing, or one of its `setup` functions failed.
    Scan,
    /// A setting is missing or of the wrong type, or a registration's options conflict.
    Config,
    /// Something that works but is probably a mistake.
    Warning,
    /// A service failed, panicked or did not stop in time, or its host could not do what was asked.
    Service,
}

/// A failure to build a container, to look something up, or to close.
///
/// The message has the cause with each cause beneath it, the path back to what was asked for, the
/// positions, and the fix. `Debug` prints the same, because that is what `main` shows.
///
/// ```
/// use container::{Container, ErrorKind};
///
/// let error = Container::builder().require::<u8>().require::<u16>().build().unwrap_err();
/// let kinds: Vec<ErrorKind> = error.problems().map(|problem| problem.kind()).collect();
/// assert_eq!(kinds, [ErrorKind::NotFound, ErrorKind::NotFound]);
/// ```
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    /// A warning's lint, and the place in the source that it is about.
    warning: Option<(Lint, Site)>,
    /// Empty for a user's error, until it leaves the registration that raised it.
    headline: String,
    /// Takes the place of `headline`, and has hints that go before `help`.
    wording: Option<Arc<dyn Wording>>,
    /// From the cause back to the request.
    trail: Vec<Step>,
    /// The first few other fields that fail for the same cause, and how many more there are.
    other_dependents: Vec<Step>,
    unlisted_dependents: usize,
    help: Vec<String>,
    source: Option<Arc<dyn StdError + Send + Sync>>,
    /// The separate problems, if there are several.
    problems: Arc<[Error]>,
    /// The field that failed, until its owner is known.
    field: Option<(&'static str, Site)>,
    /// What was asked for is itself missing, as opposed to something further down.
    absent: bool,
    /// The picture of a failed build. Erased, because this module knows nothing of containers.
    picture: Option<Arc<dyn Any + Send + Sync>>,
}

#[derive(Clone, PartialEq)]
struct Step {
    owner: Label,
    field: Option<&'static str>,
    site: Site,
}

impl Step {
    fn new(owner: Label, field: Option<(&'static str, Site)>) -> Self {
        // A closure's parameters have no position of their own.
        let site = field.map(|(_, site)| site).filter(|site| site.line > 0).unwrap_or(owner.site);
        Self { owner, field: field.map(|(name, _)| name).filter(|name| !name.is_empty()), site }
    }
}

/// Text that is worked out only when the error is shown.
trait Wording: Send + Sync {
    fn write_headline(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;
    fn hints(&self) -> Vec<String>;
}

struct Deferred<T> {
    facts: T,
    headline: fn(&T, &mut fmt::Formatter<'_>) -> fmt::Result,
    hints: fn(&T) -> Vec<String>,
}

impl<T: Send + Sync> Wording for Deferred<T> {
    fn write_headline(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.headline)(&self.facts, f)
    }

    fn hints(&self) -> Vec<String> {
        (self.hints)(&self.facts)
    }
}

impl Error {
    /// Wraps a user's error, as an operator or a predicate needs to. Its kind is
    /// [`Factory`](ErrorKind::Factory), unless it is an `Error` already.
    pub fn other(error: impl Into<BoxError>) -> Self {
        match error.into().downcast::<Self>() {
            Ok(own) => *own,
            Err(foreign) => Self::new(ErrorKind::Factory, String::new()).caused_by(foreign),
        }
    }

    /// What went wrong. With several problems, it is the first one's kind.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The lint that raised this [warning](crate::Container::warnings), or `None` for any other
    /// error. With several problems, it is the first one's lint.
    pub fn lint(&self) -> Option<Lint> {
        self.problems().next()?.0.warning.map(|(lint, _)| lint)
    }

    /// Each separate problem of a failed `build` or `close`. Any other error yields itself.
    pub fn problems(&self) -> impl ExactSizeIterator<Item = &Error> {
        match &*self.0.problems {
            [] => std::slice::from_ref(self).iter(),
            several => several.iter(),
        }
    }

    #[cold]
    pub(crate) fn new(kind: ErrorKind, headline: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            warning: None,
            headline: headline.into(),
            wording: None,
            trail: Vec::new(),
            other_dependents: Vec::new(),
            unlisted_dependents: 0,
            help: Vec::new(),
            source: None,
            problems: Arc::default(),
            field: None,
            absent: false,
            picture: None,
        }))
    }

    /// A warning about the registration, field or builder call at `site`.
    #[cold]
    pub(crate) fn warning(lint: Lint, site: Site, headline: impl Into<String>) -> Self {
        let mut warning = Self::new(ErrorKind::Warning, headline);
        warning.0.warning = Some((lint, site));
        warning
    }

    /// An error whose text is made from `facts` each time it is shown, and costs nothing until then.
    pub(crate) fn deferred<T: Send + Sync + 'static>(
        kind: ErrorKind,
        facts: T,
        headline: fn(&T, &mut fmt::Formatter<'_>) -> fmt::Result,
        hints: fn(&T) -> Vec<String>,
    ) -> Self {
        let mut error = Self::new(kind, String::new());
        error.0.wording = Some(Arc::new(Deferred { facts, headline, hints }));
        error
    }

    /// The place in the source that a warning is about.
    pub(crate) fn warning_site(&self) -> Option<Site> {
        self.0.warning.map(|(_, site)| site)
    }

    /// `Ok` if there are no problems.
    #[inline]
    pub(crate) fn gather(problems: Vec<Error>) -> Result<()> {
        if problems.is_empty() { Ok(()) } else { Err(Self::of_problems(problems)) }
    }

    #[cold]
    fn of_problems(mut problems: Vec<Error>) -> Self {
        if problems.len() == 1 {
            return problems.remove(0);
        }
        let mut all = Self::new(problems[0].kind(), String::new());
        all.0.problems = problems.into();
        all
    }

    /// A copy, for a failure that has to be given out twice.
    pub(crate) fn duplicate(&self) -> Self {
        Self(self.0.clone())
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help.push(help.into());
        self
    }

    /// Takes out the help lines that are wrong for a case which their author could not see.
    pub(crate) fn without_help(mut self, is_wrong: impl Fn(&str) -> bool) -> Self {
        self.0.help.retain(|help| !is_wrong(help));
        self
    }

    /// Adds a field of `owner` to the path.
    pub(crate) fn needed_by(mut self, owner: Label, field: &'static str, site: Site) -> Self {
        self.0.trail.push(Step::new(owner, Some((field, site))));
        self
    }

    /// Notes another field that fails for the same cause. The first few are shown, and the rest counted.
    pub(crate) fn also_needed_by(&mut self, owner: Label, field: &'static str, site: Site) {
        const LISTED: usize = 3;
        if self.0.other_dependents.len() < LISTED {
            self.0.other_dependents.push(Step::new(owner, Some((field, site))));
        } else {
            self.0.unlisted_dependents += 1;
        }
    }

    /// Replaces the advice, which is wrong for the way in which the lookup was made.
    pub(crate) fn with_only_help(mut self, help: &str) -> Self {
        self.0.help.clear();
        self.help(help)
    }

    pub(crate) fn caused_by(mut self, source: BoxError) -> Self {
        self.0.source = Some(source.into());
        self
    }

    pub(crate) fn with_picture(mut self, picture: impl Any + Send + Sync) -> Self {
        self.0.picture = Some(Arc::new(picture));
        self
    }

    pub(crate) fn picture<P: Any>(&self) -> Option<&P> {
        self.0.picture.as_ref()?.downcast_ref()
    }

    /// Lets a `default` stand in, until the error leaves a registration.
    pub(crate) fn absent(mut self) -> Self {
        self.0.absent = true;
        self
    }

    pub(crate) fn is_absent(&self) -> bool {
        self.0.absent
    }

    /// Notes the field that was being filled.
    #[cold]
    #[inline(never)]
    pub(crate) fn at_field(mut self, name: &'static str, site: Site) -> Self {
        self.0.field = Some((name, site));
        self
    }

    /// Notes that the error leaves `owner`, which adds it to the path.
    #[cold]
    pub(crate) fn leaving(mut self, owner: Label) -> Self {
        let field = self.0.field.take();
        self.0.absent = false;
        if self.lacks_headline() && self.0.problems.is_empty() {
            self.0.headline = format!("{} failed", owner.placed());
            if field.is_none() {
                return self;
            }
        }
        let step = Step::new(owner, field);
        // A cycle may be gone round several times before it is seen.
        if self.0.kind != ErrorKind::Cycle || !self.0.trail.contains(&step) {
            self.0.trail.push(step);
        }
        self
    }

    fn lacks_headline(&self) -> bool {
        self.0.headline.is_empty() && self.0.wording.is_none()
    }

    /// Notes that the error leaves the predicate of `owner`.
    #[cold]
    pub(crate) fn leaving_predicate(mut self, owner: Label) -> Self {
        if self.lacks_headline() {
            self.0.headline = format!("the predicate of {} failed", owner.placed());
            return self;
        }
        self.at_field("(when)", owner.site).leaving(owner)
    }
}

impl StdError for Error {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        match (&self.0.source, self.0.problems.first()) {
            (Some(source), _) => Some(&**source),
            (None, first) => first?.source(),
        }
    }
}
