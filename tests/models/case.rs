//! A case as plain data: a tree of containers, and what is done with them.

use std::fmt;
use std::sync::Arc;

use container::{Lifetime, Outcome};

use crate::real::family::Member;

/// A kind that a lookup can ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// One of `TRAITS` trait objects.
    Trait(usize),
    /// The type of an annotated struct.
    Struct(Member),
}

pub const TRAITS: usize = 4;
/// How many types there are for `id`, `over` and `under` to name.
pub const MARKERS: usize = 4;
pub const NAMES: [&str; 3] = ["a", "b", "c"];
pub const SETTINGS: [&str; 3] = ["site.a", "site.b", "site.unread"];

pub type Name = Option<&'static str>;

impl Kind {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..TRAITS).map(Self::Trait).chain(Member::STRUCTS.map(Self::Struct))
    }

    /// Its position in `all`.
    pub fn number(self) -> usize {
        match self {
            Self::Trait(number) => number,
            Self::Struct(member) => TRAITS + member as usize,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct ContainerSpec {
    pub parent: Option<usize>,
    pub context: Option<Person>,
    pub steps: Vec<Step>,
}

/// One call to a builder.
#[derive(Clone, Debug)]
pub enum Step {
    Add(Arc<Spec>),
    Remove(Kind, Name),
    RemoveMarked(usize, Name),
    /// A value, or none, for each of `SETTINGS`.
    Settings([Option<usize>; 3]),
    Profile(&'static str),
    RequireOne(Kind),
    /// Stands where a call stood that a rebuild has undone.
    Nothing,
    /// Supplies what `Predicate::SwitchIs` looks up, as an instance or from a closure.
    Switch {
        is_on: bool,
        is_ready: bool,
    },
}

/// One registration.
#[derive(Clone)]
pub struct Spec {
    pub id: usize,
    pub style: Style,
    pub kinds: Vec<Kind>,
    pub decorates: bool,
    pub lifetime: Lifetime,
    pub name: Name,
    pub priority: i32,
    pub context: Option<Class>,
    pub when: Option<Predicate>,
    pub activation: Option<Activation>,
    /// Its `Registration::id`.
    pub marker: Option<usize>,
    pub over: Option<usize>,
    pub under: Option<usize>,
    pub needs: Vec<Need>,
    /// The props that `Registration::props` binds.
    pub bound: Passed,
    pub hook: Option<Hook>,
    pub fails: bool,
    /// Its constructor is async, in the modes that have such.
    pub may_await: bool,
}

impl Spec {
    pub fn plain(id: usize, style: Style, kind: Kind) -> Self {
        Self {
            id,
            style,
            kinds: vec![kind],
            decorates: false,
            lifetime: Lifetime::Transient,
            name: None,
            priority: 0,
            context: None,
            when: None,
            activation: None,
            bound: Passed::NONE,
            marker: None,
            over: None,
            under: None,
            needs: Vec::new(),
            hook: None,
            fails: false,
            may_await: false,
        }
    }

    pub fn is_conditional(&self) -> bool {
        self.context.is_some() || self.when.is_some()
    }

    pub fn is_ready(&self) -> bool {
        matches!(self.style, Style::Given | Style::Instance | Style::Replacement)
    }

    pub fn member(&self) -> Option<Member> {
        match self.style {
            Style::Annotated(member) | Style::Adjusted(member) => Some(member),
            _ => None,
        }
    }

    /// What its objects know of their origin. An annotated type cannot tell its registrations apart.
    pub fn label(&self) -> Label {
        self.member().map_or(Label::Spec(self.id), Label::Member)
    }

    pub fn queries(&self) -> impl Iterator<Item = Query> {
        self.needs.iter().filter_map(|need| if let Need::Ask(query) = need { Some(*query) } else { None })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    Spec(usize),
    Member(Member),
    /// The object was passed as a prop.
    Passed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Input,
    /// `Builder::instance` or `instance_as`, which take no options.
    Given,
    Instance,
    /// `Builder::replace` or `replace_named`.
    Replacement,
    /// A closure with at most one parameter, of a built-in type.
    Closure,
    /// A closure whose parameter is a user's `Dependency`. Each needs a type of its own, by number.
    Declared(usize),
    /// Looks things up by hand, unseen by `build`.
    Factory,
    /// `Builder::register`.
    Annotated(Member),
    /// `Registration::of`, with options.
    Adjusted(Member),
}

/// One field or parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Need {
    Ask(Query),
    /// The number of the customer, if the context is one.
    Customer,
    /// A position in `SETTINGS`.
    Setting(usize),
    /// The field `tag`, which is 0 unless a prop sets it.
    Tag,
    RequiredTag,
    /// The field `leaf: Arc<Leaf>`, which a prop can replace.
    Leaf,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Query {
    pub kind: Kind,
    pub shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    One,
    Optional,
    Named(&'static str),
    OptionalNamed(&'static str),
    List,
    Group,
    With(Passed),
    Ref,
    /// Declared as optional, and does without the object if the lookup fails.
    Tolerant,
    Lazy,
    Provider,
    Suppliers,
    PerChild,
    /// A `WeakContainer`, through which the kind is looked up later.
    Weak,
}

impl Shape {
    pub fn name(self) -> Name {
        match self {
            Self::Named(name) | Self::OptionalNamed(name) => Some(name),
            _ => None,
        }
    }

    pub fn is_handle(self) -> bool {
        matches!(self, Self::Lazy | Self::Provider | Self::Suppliers | Self::PerChild | Self::Weak)
    }
}

/// The props of one lookup.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Passed {
    pub tag: Option<usize>,
    pub leaf: bool,
}

impl Passed {
    pub const NONE: Self = Self { tag: None, leaf: false };

    /// These props, and of `bound` those that these do not set.
    pub fn over(self, bound: Self) -> Self {
        Self { tag: self.tag.or(bound.tag), leaf: self.leaf || bound.leaf }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hook {
    pub has_sync: bool,
    pub has_async: bool,
    pub fails: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Predicate {
    Fixed(bool),
    CustomerIs(usize),
    SwitchIs(bool),
}

/// What decides, at `build`, whether a registration exists.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Activation {
    /// With a leading `!`, unless it is set.
    Profile(&'static str),
    /// An `active` function that wants this value for the first of `SETTINGS`.
    Setting(usize),
    /// Both a profile and an `active` function.
    Both(&'static str, usize),
}

impl Activation {
    pub fn parts(self) -> (Option<&'static str>, Option<usize>) {
        match self {
            Self::Profile(profile) => (Some(profile), None),
            Self::Setting(value) => (None, Some(value)),
            Self::Both(profile, value) => (Some(profile), Some(value)),
        }
    }
}

/// A type that a registration can name as its context.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Class {
    Guest,
    Customer,
    French,
    Vip,
    Parisian,
}

/// A context object. There is one of each in a case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Person {
    Guest,
    Marie,
    Louis,
    Parisian,
    Local,
    Star,
}

impl Person {
    pub const ALL: [Self; 6] =
        [Self::Guest, Self::Marie, Self::Louis, Self::Parisian, Self::Local, Self::Star];

    /// Nearest first.
    pub fn classes(self) -> &'static [Class] {
        match self {
            Self::Guest => &[Class::Guest],
            Self::Marie | Self::Louis => &[Class::French, Class::Customer],
            Self::Parisian => &[Class::Parisian, Class::Vip, Class::French, Class::Customer],
            Self::Local => &[Class::Customer],
            Self::Star => &[Class::Vip],
        }
    }

    pub fn customer_number(self) -> Option<usize> {
        self.classes().contains(&Class::Customer).then_some(self as usize)
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Action {
    LookUp(Lookup),
    Follow(Follow),
    Start(usize),
    /// Ends a container, after its descendants.
    End(usize, Ending),
}

/// Uses one of the handles met so far.
#[derive(Clone, Copy, Debug)]
pub struct Follow {
    /// Which one, counted from the newest.
    pub age: usize,
    /// For the handles that take props.
    pub passed: Passed,
    /// For a `Supplier`, the container to build it in.
    pub child: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct Lookup {
    pub container: usize,
    pub with_context: Option<Person>,
    pub query: Query,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Close(Outcome),
    CloseAsync(Outcome),
    Drop,
}

impl Ending {
    pub fn outcome(self) -> Outcome {
        match self {
            Self::Close(outcome) | Self::CloseAsync(outcome) => outcome,
            Self::Drop => Outcome::Dropped,
        }
    }
}

/// How much of a case is async.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Sync,
    /// The lookups are async, and so is one registration that nothing needs.
    UnrelatedAsync,
    /// Some of the case's own registrations are async too.
    Async,
    /// As `Async`, and each lookup is left suspended while the next action runs.
    Overlapping,
}

impl Mode {
    pub fn has_async_parts(self) -> bool {
        matches!(self, Self::Async | Self::Overlapping)
    }
}

/// Shows only the options that are set, so that a failing case is short.
impl fmt::Debug for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verb = if self.decorates { "decorates" } else { "supplies" };
        write!(f, "#{} {:?} {:?} {verb} {:?}", self.id, self.style, self.lifetime, self.kinds)?;
        let options: [(&str, &dyn fmt::Debug); 13] = [
            ("name", &self.name),
            ("priority", &self.priority),
            ("context", &self.context),
            ("when", &self.when),
            ("activation", &self.activation),
            ("bound", &(self.bound != Passed::NONE).then_some(self.bound)),
            ("marker", &self.marker),
            ("over", &self.over),
            ("under", &self.under),
            ("needs", &if self.member().is_none() { &self.needs[..] } else { &[] }),
            ("hook", &self.hook),
            ("fails", &self.fails),
            ("may_await", &self.may_await),
        ];
        let texts = options.into_iter().map(|(option, value)| (option, format!("{value:?}")));
        texts
            .filter(|(_, text)| !matches!(text.as_str(), "None" | "0" | "[]" | "false"))
            .try_for_each(|(option, text)| write!(f, ", {option} {text}"))
    }
}

impl fmt::Debug for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {:?}", self.shape, self.kind)
    }
}

impl fmt::Debug for Lookup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} in {}", self.query, self.container)?;
        self.with_context.map_or(Ok(()), |person| write!(f, " for {person:?}"))
    }
}

impl fmt::Display for ContainerSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "parent {:?}, context {:?}", self.parent, self.context)?;
        self.steps.iter().try_for_each(|step| writeln!(f, "    {step:?}"))
    }
}
