//! What a field says it will ask for.

use std::fmt;

use super::item::{Field, Item, PropUse};
use super::query::{Query, Shape};
use crate::base::{Context, TypeKey, key_of};

/// Collects what a [`Dependency`](crate::Dependency) or an [`Operator`](crate::Operator) will ask
/// its [`Resolver`](crate::Resolver) for. Each method announces the lookup of the same name.
///
/// `build` checks what is announced, and an async lookup builds it before the field is filled.
pub struct Needs {
    pub(crate) list: Vec<Need>,
    /// The fields that hold a handle to the container, and so can look up anything.
    pub(crate) container_handles: Vec<&'static Field>,
    /// Whether `declare` functions that users wrote are called.
    calls_user_code: bool,
    /// User code fills the field that is declaring.
    is_by_hand: bool,
    /// User code fills some field whose needs are not known.
    has_by_hand: bool,
    /// The field that is declaring.
    field: &'static Field,
}

#[derive(Clone)]
pub(crate) struct Need {
    pub(crate) field: &'static Field,
    pub(crate) want: Want,
    pub(crate) optional: bool,
    pub(crate) timing: Timing,
    /// User code makes the lookup, and so may handle its failure.
    #[cfg_attr(not(feature = "async"), expect(dead_code, reason = "only async lookups look ahead"))]
    pub(crate) is_by_hand: bool,
}

#[derive(Clone)]
pub(crate) enum Want {
    Kind(Query<'static>),
    Context(&'static TypeKey),
    /// The object that a decorator wraps.
    Inner(&'static TypeKey),
    #[cfg(feature = "config")]
    Setting(crate::base::Name, crate::settings::Reader),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Timing {
    /// While the field is filled.
    Now,
    /// Later, so it is no part of a cycle.
    Later,
    /// Later, and perhaps with props.
    LaterWithProps,
    /// Later, in a child of the container, so it may be request state.
    InChild,
    /// The candidates are listed now. Each may be built later, in a child too.
    Supplier,
}

impl Needs {
    /// The best match for `K`, which must exist.
    pub fn get<K: ?Sized + Send + Sync + 'static>(&mut self) -> &mut Self {
        self.kind(Query::new(key_of::<K>(), None, Shape::One), false, Timing::Now)
    }

    /// The best match for `K`, if there is one.
    pub fn get_optional<K: ?Sized + Send + Sync + 'static>(&mut self) -> &mut Self {
        self.kind(Query::new(key_of::<K>(), None, Shape::One), true, Timing::Now)
    }

    /// The best match for `K` under `name`, which must exist.
    pub fn get_named<K: ?Sized + Send + Sync + 'static>(&mut self, name: &str) -> &mut Self {
        self.kind(Query::new(key_of::<K>(), Some(name), Shape::One).to_static(), false, Timing::Now)
    }

    /// Every unnamed match for `K`.
    pub fn get_all<K: ?Sized + Send + Sync + 'static>(&mut self) -> &mut Self {
        self.kind(Query::new(key_of::<K>(), None, Shape::All), true, Timing::Now)
    }

    /// The best match for `K` under each name.
    pub fn get_group<K: ?Sized + Send + Sync + 'static>(&mut self) -> &mut Self {
        self.kind(Query::new(key_of::<K>(), None, Shape::Group), true, Timing::Now)
    }

    /// The best match for `K` under `name`, if there is one.
    pub fn get_optional_named<K: ?Sized + Send + Sync + 'static>(&mut self, name: &str) -> &mut Self {
        self.kind(Query::new(key_of::<K>(), Some(name), Shape::One).to_static(), true, Timing::Now)
    }

    /// Every match for `K` that is called `name`.
    pub fn get_all_named<K: ?Sized + Send + Sync + 'static>(&mut self, name: &str) -> &mut Self {
        self.kind(Query::new(key_of::<K>(), Some(name), Shape::All).to_static(), true, Timing::Now)
    }

    /// The suppliers of `K`, which are listed and not built.
    pub fn suppliers<K: ?Sized + Send + Sync + 'static>(&mut self) -> &mut Self {
        self.kind(Query::new(key_of::<K>(), None, Shape::All), true, Timing::Supplier);
        self.kind(Query::new(key_of::<K>(), None, Shape::Group), true, Timing::Supplier)
    }

    /// The context, which must be a `C`.
    pub fn context<C: ?Sized + Context>(&mut self) -> &mut Self {
        self.push(Want::Context(key_of::<C>()), false, Timing::Now)
    }

    /// The context, if it is a `C`.
    pub fn optional_context<C: ?Sized + Context>(&mut self) -> &mut Self {
        self.push(Want::Context(key_of::<C>()), true, Timing::Now)
    }

    /// The setting `key`, which must fit a `T`.
    #[cfg(feature = "config")]
    pub fn param<T: serde_core::de::DeserializeOwned>(&mut self, key: &str) -> &mut Self {
        self.push(Want::Setting(key.into(), crate::settings::Reader::of::<T>()), false, Timing::Now)
    }

    pub(crate) fn new() -> Self {
        Self {
            list: Vec::new(),
            container_handles: Vec::new(),
            calls_user_code: true,
            is_by_hand: false,
            has_by_hand: false,
            field: &Field::PLAIN,
        }
    }

    /// Leaves out the needs of operators and of users' own dependencies.
    pub(crate) fn without_user_code() -> Self {
        Self { calls_user_code: false, ..Self::new() }
    }

    /// Notes that user code fills the declaring field, and has it say what it needs.
    pub(crate) fn by_hand(&mut self, declare: impl FnOnce(&mut Self)) {
        self.is_by_hand = true;
        let before = (self.list.len(), self.container_handles.len());
        if self.calls_user_code {
            declare(self);
        }
        self.has_by_hand |= (self.list.len(), self.container_handles.len()) == before;
    }

    /// Whether, since the last call, user code fills a field whose needs are not known. That is so if
    /// it was not asked for them, or declared none.
    pub(crate) fn take_by_hand(&mut self) -> bool {
        std::mem::take(&mut self.has_by_hand)
    }

    /// Adds the needs of `fields` to the list.
    pub(crate) fn declare(&mut self, fields: impl IntoIterator<Item = &'static Field>) {
        for field in fields {
            (self.field, self.is_by_hand) = (field, false);
            (field.declare)(self);
        }
    }

    /// A lookup under the field's own `name = ..`, if it has one.
    pub(crate) fn qualified(&mut self, kind: &'static TypeKey, shape: Shape, optional: bool, timing: Timing) {
        self.kind(Query::new(kind, self.field.qualifier, shape), optional, timing);
    }

    pub(crate) fn container_handle(&mut self) {
        self.container_handles.push(self.field);
    }

    pub(crate) fn inner(&mut self, kind: &'static TypeKey) {
        self.push(Want::Inner(kind), false, Timing::Now);
    }

    fn kind(&mut self, query: Query<'static>, optional: bool, timing: Timing) -> &mut Self {
        self.push(Want::Kind(query), optional, timing)
    }

    pub(crate) fn push(&mut self, want: Want, optional: bool, timing: Timing) -> &mut Self {
        let optional = optional || self.field.has_default;
        self.list.push(Need { field: self.field, want, optional, timing, is_by_hand: self.is_by_hand });
        self
    }
}

impl Need {
    /// The annotated type to fall back on, if the field asks for one.
    pub(crate) fn implicit(&self) -> Option<&'static Item> {
        match &self.want {
            Want::Kind(query) if !self.optional => self.field.implicit_for(query),
            _ => None,
        }
    }
}

impl Timing {
    /// Whether a child may make the lookup, so that a singleton does not come to hold its result.
    pub(crate) fn allows_request_state(self) -> bool {
        matches!(self, Self::InChild | Self::Supplier)
    }
}

impl Field {
    /// Whether only a prop can fill it.
    #[inline]
    pub(crate) fn requires_prop(&self) -> bool {
        self.prop == PropUse::Required && !self.has_default
    }

    /// The annotated type that `query`, made for this field, asks for.
    pub(crate) fn implicit_for(&self, query: &Query<'_>) -> Option<&'static Item> {
        let item = self.implicit?();
        (!self.has_default && query.name.is_none() && item.key == *query.kind).then_some(item)
    }
}

impl fmt::Debug for Needs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Needs").finish_non_exhaustive()
    }
}
