//! What a field says it will ask for.

use std::fmt;

use super::item::{Field, Item};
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
    /// The field that is declaring.
    field: &'static Field,
}

#[derive(Clone)]
pub(crate) struct Need {
    pub(crate) field: &'static Field,
    pub(crate) want: Want,
    pub(crate) optional: bool,
    pub(crate) timing: Timing,
}

#[derive(Clone)]
pub(crate) enum Want {
    Kind(Query<'static>),
    Context(&'static TypeKey),
    /// The object that a decorator wraps.
    Inner(&'static TypeKey),
    #[cfg(feature = "config")]
    Setting(crate::base::Name, crate::settings::Check),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Timing {
    /// While the field is filled.
    Now,
    /// Later, so it is no part of a cycle.
    Later,
    /// Later, and perhaps with props.
    LaterWithProps,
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
        self.push(Want::Setting(key.into(), crate::settings::Settings::check::<T>), false, Timing::Now)
    }

    pub(crate) fn new() -> Self {
        Self { list: Vec::new(), container_handles: Vec::new(), field: &Field::PLAIN }
    }

    /// Adds the needs of `fields` to the list.
    pub(crate) fn declare(&mut self, fields: impl IntoIterator<Item = &'static Field>) {
        for field in fields {
            self.field = field;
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
        self.list.push(Need { field: self.field, want, optional, timing });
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

impl Field {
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
