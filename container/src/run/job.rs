//! Gets one registration's object: from where it is kept, or by building it.

use std::sync::Arc;

use super::active;
use super::cache::Singleton;
use super::close::Closer;
use super::extras::{Extras, Member};
use super::frame::Frame;
use super::once::{Claim, Once, Turn};
use super::scope::Scope;
use super::slots::Key;
use super::trace::{Read, Trace};
use crate::base::{Object, Result, Supply, address};
use crate::messages;
use crate::model::{Make, Recipe, Source};
use crate::plan::{Binding, Home, Node};

/// One object to get.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(super) recipe: &'a Recipe,
    pub(super) supply: &'a Supply,
    pub(super) home: Home,
    /// `None` for what is built afresh whatever its registration says.
    node: Option<&'a Node>,
    /// The level of the container that holds the registration.
    level: u32,
    wraps: Option<Wraps>,
}

/// What a decorator's wrapper is put around.
#[derive(Clone, Copy)]
struct Wraps {
    /// The address of the object inside.
    object: usize,
    /// The id of the recipe at the centre.
    base: usize,
    /// Where the object inside is kept, if it is a singleton.
    singleton: Option<(u32, usize, usize)>,
}

/// An object that was finished after its container closed, with its hook if it has one.
pub(super) struct Late(pub(super) Option<Arc<Closer>>);

impl<'a> Job<'a> {
    /// For `node`, which the container at `level` holds.
    #[inline]
    pub(super) fn of(node: &'a Node, supply: &'a Supply, level: u32) -> Self {
        let recipe = &node.recipe;
        Self { recipe, supply, home: Home::of(recipe, level), node: Some(node), level, wraps: None }
    }

    pub(super) fn fresh(recipe: &'a Recipe, supply: &'a Supply) -> Self {
        Self { recipe, supply, home: Home::Nowhere, node: None, level: 0, wraps: None }
    }

    /// What a decorator gets to wrap this job's `object`.
    pub(super) fn as_inner(&self, object: &Object) -> Extras {
        Extras::with_inner(Member { name: None, object: object.clone(), supply: self.supply.clone() })
    }

    #[inline]
    fn key(&self, frame: &Frame<'_>) -> Key {
        Key {
            recipe: self.recipe.id,
            wraps: self.wraps.map_or(0, |wraps| wraps.object),
            context: frame.context_identity(),
        }
    }
}

impl<'a> Frame<'a> {
    /// The job for `binding`, which `from` or one of its ancestors holds.
    #[inline]
    pub(super) fn job(&self, from: &'a Arc<Scope>, binding: &Binding) -> Result<Job<'a>> {
        let holder = from.at(binding.level);
        holder.ensure_open()?;
        let node = &holder.layer().nodes[binding.node as usize];
        Ok(Job::of(node, &node.recipe.supplies[binding.supply as usize], binding.level))
    }

    /// The job that puts `decorator` around the `object` of `inner`.
    pub(super) fn wrapper_job(&self, inner: &Job<'a>, object: &Object, decorator: &Binding) -> Job<'a> {
        let node = self.scope.node(decorator);
        let recipe = &node.recipe;
        let singleton = match inner.home {
            Home::Holder(level) if !inner.recipe.is_instance() => {
                Some((level, inner.recipe.id, inner.key(self).wraps))
            }
            _ => None,
        };
        let base = inner.wraps.map_or(inner.recipe.id, |wraps| wraps.base);
        Job {
            recipe,
            supply: &recipe.supplies[decorator.supply as usize],
            home: inner.home.wrapped(recipe, decorator.level),
            node: Some(node),
            level: decorator.level,
            wraps: Some(Wraps { object: address(object), base, singleton }),
        }
    }

    #[inline]
    pub(super) fn run(&self, job: &Job<'_>, extras: Option<&Arc<Extras>>) -> Result<Object> {
        if job.home == Home::Nowhere && job.wraps.is_none() {
            return self.build_fresh(job, extras);
        }
        match self.at_hand(job) {
            Some(object) => Ok(object),
            None if job.home == Home::Nowhere => self.build_wrapper(job, extras),
            None => self.run_cached(job, extras),
        }
    }

    /// An instance or a built singleton, which take no lock to read.
    #[inline]
    pub(super) fn at_hand(&self, job: &Job<'_>) -> Option<Object> {
        let Home::Holder(level) = job.home else { return None };
        if !job.recipe.is_instance() {
            self.note(|| Read::Singleton(level, job.key(self).shared()));
        }
        job.node?.built.get().cloned()
    }

    #[inline]
    fn build_fresh(&self, job: &Job<'_>, extras: Option<&Arc<Extras>>) -> Result<Object> {
        let frame = Frame { extras, ..*self };
        let _level = active::enter(self.admit_fresh(job, extras.is_some_and(|extras| extras.has_props()))?);
        frame.make(job.recipe, job.supply)
    }

    /// Builds the wrapper around a transient.
    fn build_wrapper(&self, job: &Job<'_>, extras: Option<&Arc<Extras>>) -> Result<Object> {
        self.admit_hooked(job)?;
        let object = self.build_fresh(job, extras)?;
        self.keep_hook(job, object).map_err(|late| self.scope.close_late(late))
    }

    #[inline(never)]
    fn run_cached(&self, job: &Job<'_>, extras: Option<&Arc<Extras>>) -> Result<Object> {
        let home = self.home_frame(job)?;
        let claim = match home.once(job).turn()? {
            Turn::Ready { object, varies } => return Ok(self.reuse(job, object, varies)),
            Turn::Build(claim) => claim,
        };
        home.admit_depth(job.recipe.label())?;
        let trace = job.start_trace();
        let built = {
            let _level = claim.enter();
            home.traced(&trace, extras).make(job.recipe, job.supply)
        };
        self.settle_blocking(&home, job, claim, &trace, built)
    }

    /// As `settle`, for a caller that cannot await the hook of an object that is late.
    #[inline(never)]
    pub(super) fn settle_blocking(
        &self,
        home: &Frame<'_>,
        job: &Job<'_>,
        claim: Claim<'_>,
        trace: &Trace,
        built: Result<Object>,
    ) -> Result<Object> {
        self.settle(home, job, claim, trace, built)?.map_err(|late| home.scope.close_late(late))
    }

    /// Runs the constructor.
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[cfg_attr(not(feature = "tracing"), expect(unused_variables, reason = "only the span needs it"))]
    pub(super) fn make(&self, recipe: &Recipe, supply: &Supply) -> Result<Object> {
        #[cfg(feature = "tracing")]
        let _span = self.construction_span(&supply.kind, recipe.label()).entered();
        self.make_unspanned(recipe)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn make_unspanned(&self, recipe: &Recipe) -> Result<Object> {
        let made = match &recipe.source {
            Source::Item(Make::Sync(make)) => make(self),
            Source::Closure(make) => make(self),
            _ => return Err(messages::cannot_make(recipe)),
        };
        made.map_err(|error| recipe.raised(error))
    }

    #[cfg(feature = "tracing")]
    #[inline]
    pub(super) fn construction_span(
        &self,
        kind: &crate::base::TypeKey,
        label: &crate::base::Label,
    ) -> tracing::Span {
        let (container, depth) = (address(self.scope), self.scope.level);
        tracing::debug_span!(target: "container", "construct", kind = %kind, implementation = %label, container, depth)
    }

    /// Has the container run the hook of an object that it does not cache.
    pub(super) fn keep_hook(&self, job: &Job<'_>, object: Object) -> std::result::Result<Object, Late> {
        if let Some(closer) = Closer::of(job.recipe, job.key(self), &object) {
            let mut state = self.scope.cache.lock();
            if self.scope.cache.is_closed() {
                return Err(Late(Some(closer)));
            }
            state.rare().closers.push(closer);
        }
        Ok(object)
    }

    /// The container and context that a cached object is built from and kept in.
    #[inline]
    pub(super) fn home_frame(&self, job: &Job<'_>) -> Result<Frame<'a>> {
        match job.home {
            Home::Holder(level) => Ok(Frame::of(self.scope.at(level))),
            _ => self.admit_scoped(job.recipe.label()).map(|()| Frame { trace: None, extras: None, ..*self }),
        }
    }

    #[inline]
    pub(super) fn once(&self, job: &Job<'a>) -> Once<'a> {
        let varies = job.home == Home::Asked && self.has_variants(job);
        Once { cache: &self.scope.cache, key: job.key(self), varies, label: job.recipe.label() }
    }

    #[inline]
    fn has_variants(&self, job: &Job<'_>) -> bool {
        let added_by_a_child = || {
            let mut kinds = job.recipe.supplies.iter();
            kinds.any(|supply| {
                self.scope
                    .planned_slate(&supply.kind, job.recipe.terms().name.as_deref())
                    .is_some_and(|slate| slate.varies)
            })
        };
        job.node.is_some_and(|node| node.varies)
            || self.scope.planned_level > job.level && job.wraps.is_none() && added_by_a_child()
    }

    /// Hands over an object that is in the cache.
    #[inline]
    pub(super) fn reuse(&self, job: &Job<'_>, object: Object, varies: bool) -> Object {
        if varies {
            self.note_varies();
        }
        if let (Home::Holder(_), Some(node), None) = (job.home, job.node, job.wraps) {
            node.built.get_or_init(|| object.clone());
        }
        object
    }

    /// Stores what `claim` has built in `home`.
    #[inline]
    pub(super) fn settle(
        &self,
        home: &Frame<'_>,
        job: &Job<'_>,
        claim: Claim<'_>,
        trace: &Trace,
        built: Result<Object>,
    ) -> Result<std::result::Result<Object, Late>> {
        // A singleton's context is its holder's, whoever asks.
        let varies = job.home == Home::Asked && (claim.varies || trace.varies());
        // Also on failure, since the caller may carry on without the object.
        let object = built.inspect_err(|_| {
            if varies {
                self.note_varies()
            }
        })?;
        let key = job.key(home).shared();
        let mut closer = Closer::of(job.recipe, key, &object);
        let singleton =
            trace.take_reads().map(|reads| Singleton { key, object: object.clone(), reads: reads.into() });
        let context = home.context.filter(|_| varies && !home.has_own_context());
        let stored = claim.publish(&object, varies, |state| {
            if closer.is_some() || singleton.is_some() || context.is_some() {
                let rare = state.rare();
                rare.closers.extend(closer.take());
                rare.singletons.extend(singleton);
                rare.contexts.extend(context.cloned());
            }
        });
        Ok(if stored { Ok(self.reuse(job, object, varies)) } else { Err(Late(closer)) })
    }
}

impl Job<'_> {
    /// The trace for building this job's cached object.
    #[inline]
    pub(super) fn start_trace(&self) -> Trace {
        let trace = Trace::new(self.home != Home::Asked);
        if let Some(wraps) = self.wraps.filter(|_| trace.is_singleton()) {
            let inner = wraps.singleton.map(|(level, recipe, wraps)| {
                Read::Singleton(level, Key { recipe, wraps, context: 0 }.shared())
            });
            let name = self.recipe.terms().name.clone();
            trace.record(inner.into_iter().chain([Read::Wraps {
                kind: self.supply.kind,
                name,
                base: wraps.base,
                decorator: self.recipe.id,
            }]));
        }
        trace
    }
}
