//! The options that most registrations leave unset.

use std::any::Any;
use std::ops::Deref;
use std::sync::Arc;

use super::hooks::Hooks;
use super::item::Options;
use super::startup::Switch;
use crate::base::{Lint, Name, Result, TypeKey};
use crate::{Props, Resolver};

type Predicate = Arc<dyn Fn(&Resolver) -> Result<bool> + Send + Sync>;

/// A service's `run` function, given the registration's object.
#[cfg(feature = "host")]
type Run = Arc<
    dyn Fn(
            crate::base::Object,
            tokio_util::sync::CancellationToken,
        ) -> crate::BoxFuture<'static, Result<(), crate::BoxError>>
        + Send
        + Sync,
>;

/// Every hand-made registration has one of these, so what is rare takes the room of one pointer.
#[derive(Clone)]
pub(crate) struct Terms {
    pub(crate) name: Option<Name>,
    pub(crate) context: Option<TypeKey>,
    pub(crate) when: Option<Predicate>,
    pub(crate) hooks: Hooks,
    pub(crate) over: RareList<TypeKey>,
    pub(crate) under: RareList<TypeKey>,
    pub(crate) props: Option<Arc<BoundProps>>,
    #[cfg(feature = "host")]
    pub(crate) run: Option<Run>,
    notes: Option<Arc<Notes>>,
}

/// The props that were bound at registration.
pub(crate) struct BoundProps {
    pub(crate) make: Box<dyn Fn() -> Props + Send + Sync>,
    /// The indices of the fields that they fill.
    pub(crate) filled: Vec<usize>,
}

/// The options that do not change what a lookup does.
#[derive(Clone, Default)]
pub(crate) struct Notes {
    pub(crate) switch: Switch,
    /// One value for each type, in the order given.
    meta: Vec<(TypeKey, Arc<dyn Any + Send + Sync>)>,
    pub(crate) allow: Vec<Lint>,
}

/// A list that is nearly always empty, and so takes the room of one pointer.
#[derive(Clone)]
pub(crate) struct RareList<T>(Option<Arc<Vec<T>>>);

impl Terms {
    pub(super) const NONE: Self = Self {
        name: None,
        context: None,
        when: None,
        hooks: Hooks { blocking: None, awaited: None },
        over: RareList::NONE,
        under: RareList::NONE,
        props: None,
        #[cfg(feature = "host")]
        run: None,
        notes: None,
    };

    /// Whether `options` sets any.
    #[inline]
    pub(super) fn are_in(options: &Options) -> bool {
        let Options { name, context, when, close, close_async, over, under, .. } = options;
        let is_bare = matches!((name, context, when, close, close_async), (None, None, None, None, None))
            && over.is_empty()
            && under.is_empty()
            && !Notes::are_in(options);
        #[cfg(feature = "host")]
        let is_bare = is_bare && options.run.is_none();
        !is_bare
    }

    pub(super) fn of(options: &Options) -> Self {
        let &Options { name, context, when, close, close_async, over, under, .. } = options;
        Self {
            name: name.map(Name::from),
            context,
            when: when.map(|when| Arc::new(when) as _),
            hooks: Hooks {
                blocking: close.map(|hook| Arc::new(hook) as _),
                awaited: close_async.map(|hook| Arc::new(hook) as _),
            },
            over: over.to_vec().into(),
            under: under.to_vec().into(),
            props: None,
            #[cfg(feature = "host")]
            run: options.run.map(|run| Arc::new(run) as _),
            notes: Notes::are_in(options).then(|| Arc::new(Notes::of(options))),
        }
    }

    /// Its `profile` and `active` options, if it has any.
    #[inline]
    pub(crate) fn switch(&self) -> Option<&Switch> {
        self.notes.as_ref().map(|notes| &notes.switch).filter(|switch| switch.is_set())
    }

    /// Its metadata of type `T`.
    pub(crate) fn meta<T: Any>(&self) -> Option<&T> {
        self.notes.as_ref()?.meta.iter().find_map(|(_, value)| value.downcast_ref())
    }

    /// The types of its metadata, in the order given.
    pub(crate) fn meta_types(&self) -> impl Iterator<Item = TypeKey> {
        self.notes.iter().flat_map(|notes| &notes.meta).map(|(key, _)| *key)
    }

    /// Whether its own `allow` option covers `lint`.
    pub(crate) fn allows(&self, lint: Lint) -> bool {
        self.notes.iter().flat_map(|notes| &notes.allow).any(|&own| own == lint || own == Lint::All)
    }

    /// Whether it has a `run` function.
    pub(crate) fn is_service(&self) -> bool {
        #[cfg(feature = "host")]
        return self.run.is_some();
        #[cfg(not(feature = "host"))]
        false
    }

    pub(crate) fn notes_mut(&mut self) -> &mut Notes {
        Arc::make_mut(self.notes.get_or_insert_default())
    }
}

impl Notes {
    #[inline]
    fn are_in(options: &Options) -> bool {
        options.active.is_some() || options.profiles.len() + options.meta.len() + options.allow.len() > 0
    }

    #[cold]
    fn of(options: &Options) -> Self {
        let mut notes = Self { switch: Switch::of(options), meta: Vec::new(), allow: options.allow.to_vec() };
        options.meta.iter().map(|make| make()).for_each(|(key, value)| notes.set_meta(key, value));
        notes
    }

    pub(crate) fn set_meta(&mut self, key: TypeKey, value: Arc<dyn Any + Send + Sync>) {
        match self.meta.iter_mut().find(|(own, _)| *own == key) {
            Some((_, earlier)) => *earlier = value,
            None => self.meta.push((key, value)),
        }
    }
}

impl<T: Clone> RareList<T> {
    pub(crate) const NONE: Self = Self(None);

    pub(crate) fn push(&mut self, member: T) {
        Arc::make_mut(self.0.get_or_insert_default()).push(member);
    }
}

impl<T> From<Vec<T>> for RareList<T> {
    fn from(members: Vec<T>) -> Self {
        Self((!members.is_empty()).then(|| Arc::new(members)))
    }
}

impl<T> Deref for RareList<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        self.0.as_ref().map_or(&[], |members| members)
    }
}
