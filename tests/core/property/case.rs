//! A case as plain data: a tree of containers, and a series of lookups.

use std::fmt;

use container::Lifetime;

pub const KINDS: usize = 4;
/// The kind that a root may leave to its children.
pub const INPUT_KIND: usize = KINDS - 1;
pub const ITEMS: usize = 4;
pub const MOST_SPECS: usize = 20;
pub const NAMES: [&str; 2] = ["a", "b"];

pub type Name = Option<&'static str>;

#[derive(Clone, Debug)]
pub struct Case {
    /// The first is the root, and a parent comes before its children.
    pub containers: Vec<ContainerSpec>,
    pub lookups: Vec<Lookup>,
}

#[derive(Clone, Debug)]
pub struct ContainerSpec {
    pub parent: Option<usize>,
    pub context: Option<Person>,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug)]
pub enum Step {
    Add(Spec),
    Remove(usize, Name),
    RemoveItem(usize, Name),
}

/// One registration.
#[derive(Clone, Debug)]
pub struct Spec {
    pub id: usize,
    pub style: Style,
    pub kinds: Vec<usize>,
    pub decorates: bool,
    pub lifetime: Lifetime,
    pub name: Name,
    pub priority: i32,
    pub context: Option<Class>,
    pub when: Option<Predicate>,
    /// What `over`, `under` and `RemoveItem` know it by.
    pub item: Option<usize>,
    pub over: Option<usize>,
    pub under: Option<usize>,
    pub needs: Vec<Query>,
    pub reads_context: bool,
    pub fails: bool,
}

impl Spec {
    pub fn plain(id: usize, style: Style, kind: usize) -> Self {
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
            item: None,
            over: None,
            under: None,
            needs: Vec::new(),
            reads_context: false,
            fails: false,
        }
    }

    pub fn is_conditional(&self) -> bool {
        self.context.is_some() || self.when.is_some()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Input,
    /// `Builder::instance_as`, which takes no options.
    Given,
    Instance,
    /// A closure whose one parameter is of a built-in type.
    Closure,
    /// An annotated function whose parameter declares the needs.
    Annotated,
    /// Looks things up by hand, unseen by `build`.
    Factory,
}

impl Style {
    pub fn is_ready(self) -> bool {
        matches!(self, Self::Given | Self::Instance)
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Predicate {
    Fixed(bool),
    CustomerIs(usize),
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
pub struct Query {
    pub kind: usize,
    pub shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    One,
    Optional,
    Named(&'static str),
    List,
    Group,
}

#[derive(Clone, Copy, Debug)]
pub struct Lookup {
    pub container: usize,
    pub with_context: Option<Person>,
    pub query: Query,
}

impl Case {
    pub fn specs(&self) -> impl Iterator<Item = &Spec> {
        self.containers.iter().flat_map(|container| &container.steps).filter_map(|step| match step {
            Step::Add(spec) => Some(spec),
            _ => None,
        })
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, ContainerSpec { parent, context, steps }) in self.containers.iter().enumerate() {
            writeln!(f, "container {index}: parent {parent:?}, context {context:?}")?;
            steps.iter().try_for_each(|step| writeln!(f, "  {step:?}"))?;
        }
        self.lookups.iter().try_for_each(|lookup| writeln!(f, "{lookup:?}"))
    }
}
