//! The objects of a case. Each is a record of what its constructor was given.

use std::fmt;
use std::future::ready;
use std::sync::Arc;

use container::{BoxFuture, Container, Group, Lazy, PerChild, Provider, Result, Supplier};

use super::contexts::Customer;
use super::family::props_of;
use crate::case::{Label, Passed};

/// Evaluates `$body` with `$K` as the trait object numbered `$number`.
macro_rules! with_trait {
    ($number:expr, |$K:ident| $body:expr) => {
        with_trait!($number, $K, $body, 0 1 2 3)
    };
    ($number:expr, $K:ident, $body:expr, $($each:literal)*) => {
        match $number {
            $($each => {
                type $K = dyn $crate::real::objects::Trait<$each>;
                $body
            })*
            other => panic!("there is no trait {other}"),
        }
    };
}

/// Evaluates `$body` with `$K` as the type of `$kind`. Only the structs listed are compiled in.
macro_rules! with_kind {
    ($kind:expr, |$K:ident| $body:expr) => {
        with_kind!($kind, [Leaf Pool Session Reader Cart Outbox Reports Service Page], |$K| $body)
    };
    ($kind:expr, [$($member:ident)*], |$K:ident| $body:expr) => {
        match $kind {
            $crate::case::Kind::Trait(number) => with_trait!(number, |$K| $body),
            $($crate::case::Kind::Struct($crate::real::family::Member::$member) => {
                type $K = $crate::real::family::$member;
                $body
            })*
            other => panic!("{other:?} cannot be used here"),
        }
    };
}

pub trait Object: Send + Sync + 'static {
    fn made(&self) -> Arc<Made>;
}

pub trait Trait<const NUMBER: usize>: Object {}

impl<T: Object, const NUMBER: usize> Trait<NUMBER> for T {}

pub struct Made {
    pub label: Label,
    /// Its position in the journal.
    pub serial: usize,
    pub parts: Parts,
}

#[derive(Default)]
pub struct Parts {
    pub inner: Option<Arc<Made>>,
    pub fields: Vec<Got>,
}

impl Parts {
    pub fn objects(&self) -> impl Iterator<Item = &Arc<Made>> {
        let members = self.fields.iter().flat_map(|got| match got {
            Got::Objects(members) => members.as_slice(),
            _ => &[],
        });
        self.inner.iter().chain(members.map(|(_, made)| made))
    }
}

/// The value of one field, or the result of one lookup. Only a group's members have names.
#[derive(Clone)]
pub enum Got {
    Objects(Vec<(Option<String>, Arc<Made>)>),
    Value(Option<usize>),
    Handles(Vec<(Option<String>, Arc<dyn Handle>)>),
}

impl Got {
    pub fn object(object: &(impl Object + ?Sized)) -> Self {
        Self::Objects(vec![(None, object.made())])
    }

    pub fn handle(handle: impl Handle) -> Self {
        Self::Handles(vec![(None, Arc::new(handle))])
    }

    pub fn serials(&self) -> Vec<usize> {
        match self {
            Self::Objects(members) => members.iter().map(|(_, made)| made.serial).collect(),
            _ => Vec::new(),
        }
    }
}

/// Shows the whole derivation, without the serials.
impl fmt::Debug for Got {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Objects(members) => members.fmt(f),
            Self::Value(value) => value.fmt(f),
            Self::Handles(handles) => write!(f, "{} handles", handles.len()),
        }
    }
}

impl fmt::Debug for Made {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.label)?;
        f.debug_list().entries(&self.parts.inner).entries(&self.parts.fields).finish()
    }
}

/// A field that looks something up later.
pub trait Handle: Send + Sync + 'static {
    fn follow(&self, usage: Usage) -> BoxFuture<'_, Result<Got>>;
}

pub struct Usage {
    pub passed: Passed,
    pub awaits: bool,
    pub child: Option<Container>,
}

impl<K: ?Sized + Object> Handle for Lazy<K> {
    fn follow(&self, Usage { awaits, .. }: Usage) -> BoxFuture<'_, Result<Got>> {
        Box::pin(async move { Ok(if awaits { self.get_async().await? } else { self.get()? }.got()) })
    }
}

impl<K: ?Sized + Object> Handle for Provider<K> {
    fn follow(&self, Usage { passed, awaits, .. }: Usage) -> BoxFuture<'_, Result<Got>> {
        Box::pin(async move {
            let object = match (passed == Passed::NONE, awaits) {
                (true, true) => self.get_async().await,
                (true, false) => self.get(),
                (false, true) => self.get_with_async(props_of(passed)).await,
                (false, false) => self.get_with(props_of(passed)),
            };
            Ok(object?.got())
        })
    }
}

impl<K: ?Sized + Object> Handle for Supplier<K> {
    fn follow(&self, Usage { passed, awaits, child }: Usage) -> BoxFuture<'_, Result<Got>> {
        Box::pin(async move {
            let object = match (child, awaits) {
                (Some(child), true) => self.get_in_async(&child).await,
                (Some(child), false) => self.get_in(&child),
                (None, true) => self.get_with_async(props_of(passed)).await,
                (None, false) => self.get_with(props_of(passed)),
            };
            Ok(object?.got())
        })
    }
}

impl<K: ?Sized + Object> Handle for PerChild<K> {
    fn follow(&self, Usage { awaits, .. }: Usage) -> BoxFuture<'_, Result<Got>> {
        let work = |object: Arc<K>| Ok(object.got());
        Box::pin(async move {
            if awaits { self.run_async(|object| ready(work(object))).await } else { self.run(work) }
        })
    }
}

/// The type of a field, or of a lookup's result.
pub trait Field {
    fn got(&self) -> Got;
}

impl<K: ?Sized + Object> Field for Arc<K> {
    fn got(&self) -> Got {
        Got::object(&**self)
    }
}

impl<K: ?Sized + Object> Field for Option<Arc<K>> {
    fn got(&self) -> Got {
        self.as_ref().map_or(Got::Objects(Vec::new()), Field::got)
    }
}

impl<K: ?Sized + Object> Field for Vec<Arc<K>> {
    fn got(&self) -> Got {
        Got::Objects(self.iter().map(|member| (None, member.made())).collect())
    }
}

impl<K: ?Sized + Object> Field for Group<K> {
    fn got(&self) -> Got {
        Got::Objects(self.iter().map(|(name, member)| (Some(name.to_owned()), member.made())).collect())
    }
}

impl<K: ?Sized + Object> Field for Lazy<K> {
    fn got(&self) -> Got {
        Got::handle(self.clone())
    }
}

impl<K: ?Sized + Object> Field for Provider<K> {
    fn got(&self) -> Got {
        Got::handle(self.clone())
    }
}

impl<K: ?Sized + Object> Field for PerChild<K> {
    fn got(&self) -> Got {
        Got::handle(self.clone())
    }
}

impl<K: ?Sized + Object> Field for Vec<Supplier<K>> {
    fn got(&self) -> Got {
        let named = |supplier: &Supplier<K>| {
            (supplier.name().map(str::to_owned), Arc::new(supplier.clone()) as Arc<dyn Handle>)
        };
        Got::Handles(self.iter().map(named).collect())
    }
}

impl Field for Option<Arc<dyn Customer>> {
    fn got(&self) -> Got {
        Got::Value(self.as_ref().map(|customer| customer.number()))
    }
}

impl Field for usize {
    fn got(&self) -> Got {
        Got::Value(Some(*self))
    }
}

impl Field for Option<usize> {
    fn got(&self) -> Got {
        Got::Value(*self)
    }
}

impl Field for String {
    fn got(&self) -> Got {
        Got::Value(self.parse().ok())
    }
}
