//! The real types that a case is made of.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use container::Context;

use super::case::{Person, Spec};

/// Evaluates `$body` with `$K` as the kind numbered `$kind`.
macro_rules! with_kind {
    ($kind:expr, |$K:ident| $body:expr) => {
        with_kind!($kind, $K, $body, 0 1 2 3)
    };
    ($kind:expr, $K:ident, $body:expr, $($number:literal)*) => {
        match $kind {
            $($number => {
                type $K = dyn $crate::property::objects::Kind<$number>;
                $body
            })*
            other => panic!("there is no kind {other}"),
        }
    };
}

/// Turns whatever a lookup of `$K` in `$source`, a container or a resolver, gives into `Members`.
macro_rules! look_up {
    ($source:expr, $query:expr) => {{
        use $crate::property::{case::Shape, objects::IntoMembers};
        with_kind!($query.kind, |K| match $query.shape {
            Shape::One => $source.get::<K>().map(IntoMembers::into_members),
            Shape::Optional => $source.get_optional::<K>().map(IntoMembers::into_members),
            Shape::Named(name) => $source.get_named::<K>(name).map(IntoMembers::into_members),
            Shape::List => $source.get_all::<K>().map(IntoMembers::into_members),
            Shape::Group => $source.get_group::<K>().map(IntoMembers::into_members),
        })
    }};
}

pub trait Object: Send + Sync + 'static {
    fn made(self: Arc<Self>) -> Arc<Made>;
}

pub trait Kind<const NUMBER: usize>: Object {}

/// The result of one lookup. Only a group's members have names.
pub type Members = Vec<(Option<String>, Arc<Made>)>;

/// What a constructor was given.
#[derive(Debug, Default)]
pub struct Parts {
    pub customer: Option<usize>,
    pub inner: Option<Arc<Made>>,
    pub needs: Vec<Members>,
}

/// The record of one object.
#[derive(Debug)]
pub struct Made {
    pub id: usize,
    /// Its position in the log.
    pub serial: usize,
    pub parts: Parts,
}

thread_local! {
    /// The id behind each object made so far.
    pub static LOG: RefCell<Vec<usize>> = const { RefCell::new(Vec::new()) };
    pub static DROPS: Cell<usize> = const { Cell::new(0) };
}

impl Drop for Made {
    fn drop(&mut self) {
        DROPS.set(DROPS.get() + 1);
    }
}

/// A registration supplies its own type too. With one type for all, a single conditional
/// registration would give every other one variants.
pub struct Product<const IS_CONDITIONAL: bool>(Arc<Made>);

impl<const C: bool> Product<C> {
    pub fn new(spec: &Spec, parts: Parts) -> Result<Self, &'static str> {
        if spec.fails {
            return Err("out of order");
        }
        let serial = LOG.with_borrow(Vec::len);
        LOG.with_borrow_mut(|log| log.push(spec.id));
        Ok(Self(Arc::new(Made { id: spec.id, serial, parts })))
    }
}

impl<const C: bool> Object for Product<C> {
    fn made(self: Arc<Self>) -> Arc<Made> {
        Arc::clone(&self.0)
    }
}

impl<const C: bool, const NUMBER: usize> Kind<NUMBER> for Product<C> {}

pub trait IntoMembers {
    fn into_members(self) -> Members;
}

impl<K: ?Sized + Object> IntoMembers for Vec<Arc<K>> {
    fn into_members(self) -> Members {
        self.into_iter().map(|member| (None, member.made())).collect()
    }
}

impl<K: ?Sized + Object> IntoMembers for Arc<K> {
    fn into_members(self) -> Members {
        vec![self].into_members()
    }
}

impl<K: ?Sized + Object> IntoMembers for Option<Arc<K>> {
    fn into_members(self) -> Members {
        Vec::from_iter(self).into_members()
    }
}

impl<K: ?Sized + Object> IntoMembers for container::Group<K> {
    fn into_members(self) -> Members {
        self.iter().map(|(name, member)| (Some(name.to_owned()), Arc::clone(member).made())).collect()
    }
}

pub trait Customer: Context {
    fn number(&self) -> usize;
}

pub trait Vip: Context {}

#[derive(Context)]
pub struct Guest;

#[derive(Clone, Context)]
#[context(is = dyn Customer)]
pub struct French(usize);

#[derive(Context)]
#[context(is = dyn Vip)]
pub struct Parisian(#[context(base)] French);

impl Customer for French {
    fn number(&self) -> usize {
        self.0
    }
}

#[derive(Context)]
#[context(is = dyn Customer)]
struct Local;

#[derive(Context)]
#[context(is = dyn Vip)]
struct Star;

impl Customer for Local {
    fn number(&self) -> usize {
        Person::Local as usize
    }
}

impl Vip for Parisian {}
impl Vip for Star {}

/// One context object for each `Person`, in their order.
pub fn people() -> [Arc<dyn Context>; 6] {
    Person::ALL.map(|person| -> Arc<dyn Context> {
        match person {
            Person::Guest => Arc::new(Guest),
            Person::Marie | Person::Louis => Arc::new(French(person as usize)),
            Person::Parisian => Arc::new(Parisian(French(person as usize))),
            Person::Local => Arc::new(Local),
            Person::Star => Arc::new(Star),
        }
    })
}
