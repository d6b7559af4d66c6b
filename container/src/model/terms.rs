//! The options that most registrations leave unset.

use std::borrow::Cow;
use std::sync::Arc;

use super::hooks::Hooks;
use super::item::Options;
use crate::Resolver;
use crate::base::{Name, Result, TypeKey};

type Predicate = Arc<dyn Fn(&Resolver) -> Result<bool> + Send + Sync>;

#[derive(Clone)]
pub(crate) struct Terms {
    pub(crate) name: Option<Name>,
    pub(crate) context: Option<TypeKey>,
    pub(crate) when: Option<Predicate>,
    pub(crate) hooks: Hooks,
    pub(crate) over: Cow<'static, [TypeKey]>,
    pub(crate) under: Cow<'static, [TypeKey]>,
}

impl Terms {
    pub(super) const NONE: Self = Self {
        name: None,
        context: None,
        when: None,
        hooks: Hooks { blocking: None, awaited: None },
        over: Cow::Borrowed(&[]),
        under: Cow::Borrowed(&[]),
    };

    /// `None` if `options` sets none.
    #[inline]
    pub(super) fn of(options: &Options) -> Option<Self> {
        let &Options { name, context, when, close, close_async, over, under, .. } = options;
        let is_bare = matches!((name, context, when, close, close_async), (None, None, None, None, None));
        (!is_bare || !over.is_empty() || !under.is_empty()).then(|| Self {
            name: name.map(Name::from),
            context,
            when: when.map(|when| Arc::new(when) as _),
            hooks: Hooks {
                blocking: close.map(|hook| Arc::new(hook) as _),
                awaited: close_async.map(|hook| Arc::new(hook) as _),
            },
            over: over.into(),
            under: under.into(),
        })
    }
}
