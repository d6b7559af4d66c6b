//! Where a lookup stands, and the sync way from there to an object.

use std::sync::Arc;

use super::choose::Choice;
use super::extras::{Extras, Member};
use super::job::Job;
use super::scope::Scope;
use super::trace::{Read, Trace};
use crate::base::{Ancestry, Error, ErrorKind, Object, Result, SharedContext, Supply, TypeKey};
use crate::model::{Field, Item, Query, Recipe, Shape};
use crate::plan::Layer;
use crate::{Props, messages};

/// The container, the context and the extras that fields are filled from.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub(crate) scope: &'a Arc<Scope>,
    /// `scope.near_layer()`, which every field would otherwise have to find again. It is `None`
    /// while a singleton is built, whose lookups must go the general way to be recorded.
    pub(crate) layer: Option<&'a Layer>,
    pub(crate) context: Option<&'a SharedContext>,
    /// Of the nearest cached object that is being built.
    pub(crate) trace: Option<&'a Trace>,
    pub(crate) extras: Option<&'a Arc<Extras>>,
}

/// An object, with the way to the kind that was asked for.
pub(crate) struct Supplied<'a> {
    pub(crate) object: Object,
    pub(crate) supply: &'a Supply,
}

impl<'a> Frame<'a> {
    /// A frame of `scope` under its own context.
    #[inline]
    pub(crate) fn of(scope: &'a Arc<Scope>) -> Self {
        Self { scope, layer: scope.near_layer(), context: scope.context.as_ref(), trace: None, extras: None }
    }

    /// The frame for building the object that `trace` follows.
    #[inline]
    pub(crate) fn traced(self, trace: &'a Trace, extras: Option<&'a Arc<Extras>>) -> Self {
        Self { layer: self.layer.filter(|_| !trace.is_singleton()), trace: Some(trace), extras, ..self }
    }

    #[inline]
    pub(crate) fn ancestry(&self) -> Ancestry<'static> {
        Ancestry::of(self.context)
    }

    /// Whether the context, if there is one, is the container's own and so lives as long.
    #[inline]
    pub(super) fn has_own_context(&self) -> bool {
        self.context_identity() == SharedContext::identity(self.scope.context.as_ref())
    }

    #[inline]
    pub(super) fn context_identity(&self) -> usize {
        SharedContext::identity(self.context)
    }

    #[inline]
    pub(crate) fn in_singleton(&self) -> bool {
        self.trace.is_some_and(Trace::is_singleton)
    }

    /// Notes that the object being built depends on the context.
    #[inline]
    pub(crate) fn note_varies(&self) {
        if let Some(trace) = self.trace {
            trace.set_varies();
        }
    }

    /// Notes an input of the singleton being built, if one is.
    #[inline]
    pub(crate) fn note(&self, read: impl FnOnce() -> Read) {
        if let Some(trace) = self.trace.filter(|trace| trace.is_singleton()) {
            trace.record([read()]);
        }
    }

    /// Notes that the object being built can read anything, at any time, under this context.
    pub(crate) fn note_handle(&self) {
        self.note_varies();
        self.note(|| Read::Handle);
    }

    /// The best match, if there is one.
    pub(crate) fn find(&self, kind: &'static TypeKey, name: Option<&str>) -> Result<Option<Supplied<'a>>> {
        let query = &Query::new(kind, name, Shape::One);
        if let Some(members) = self.extras.and_then(|extras| extras.take_answer(query)) {
            return Ok(members
                .first()
                .map(|member| Supplied { object: member.object.clone(), supply: &member.supply }));
        }
        let found = match name.is_none().then(|| self.settled(kind)).flatten() {
            Some(settled) => Frame { extras: None, ..*self }.take(settled).map(Some),
            None => self.find_by_rules(query),
        };
        found.map_err(|error| self.unanswered(query, error))
    }

    #[inline(never)]
    fn find_by_rules(&self, query: &Query<'_>) -> Result<Option<Supplied<'a>>> {
        self.choose_one(query, None, None)?.map(|choice| self.deliver(&choice, None)).transpose()
    }

    /// The best match, built afresh with `props`.
    pub(crate) fn find_with(&self, query: &Query<'_>, props: Props) -> Result<Option<Supplied<'a>>> {
        let Some(extras) = Extras::with_props(props) else { return self.find(query.kind, query.name()) };
        let choice = self.choose_one(query, Some(&extras), None)?;
        choice.map(|choice| self.deliver(&choice, Some(extras))).transpose()
    }

    /// The members of a list or a group.
    pub(crate) fn find_many(&self, query: &Query<'_>) -> Result<Vec<Member>> {
        if let Some(members) = self.extras.and_then(|extras| extras.take_answer(query)) {
            return Ok(members.to_vec());
        }
        let deliver = |choice: &Choice<'a>| Ok(choice.member(self.deliver(choice, None)?));
        let found = self.choose_many(query, None).and_then(|choices| choices.iter().map(deliver).collect());
        found.map_err(|error| self.unanswered(query, error))
    }

    /// As `find_required`, for any lookup.
    #[inline(never)]
    pub(super) fn find_required_by_rules(
        &self,
        kind: &'static TypeKey,
        field: &'static Field,
    ) -> Result<Supplied<'a>> {
        match self.find(kind, field.qualifier)? {
            Some(supplied) => Ok(supplied),
            None => self.build_implicit(&Query::new(kind, field.qualifier, Shape::One), field),
        }
    }

    #[inline(never)]
    fn build_implicit(&self, query: &Query<'_>, field: &'static Field) -> Result<Supplied<'a>> {
        let Some(item) = self.implicit_item(query, field) else { return Err(self.not_found(query, field)) };
        let recipe = Recipe::of(item);
        let supply = &item.supplies[0];
        Ok(Supplied { object: self.run(&Job::fresh(&recipe, supply), None)?, supply })
    }

    /// The type to build for `field` now that nothing matches `query`, if there is one.
    pub(super) fn implicit_item(&self, query: &Query<'_>, field: &Field) -> Option<&'static Item> {
        let item = field.implicit_for(query).filter(|item| self.scope.builds_implicitly(item))?;
        self.note(|| Read::Implicit(query.kind));
        Some(item)
    }

    /// The error for a lookup that nothing matches.
    #[cold]
    pub(crate) fn not_found(&self, query: &Query<'_>, field: &Field) -> Error {
        if field.has_default {
            // No one will read it, and hints are slow to find.
            return Error::new(ErrorKind::NotFound, format!("nothing provides {query}")).absent();
        }
        match self.scope.slate(query.kind, query.name()) {
            Some(slate)
                if self.in_singleton()
                    && !slate.listed.is_empty()
                    && !slate.has_match_for(self.ancestry()) =>
            {
                messages::captive(None, Some(messages::State::Variants(query)))
            }
            _ => messages::not_found(self.scope, query, self.ancestry(), field.implicit_for(query)).absent(),
        }
    }

    /// Lets an async caller learn which lookup it must make first.
    #[cold]
    fn unanswered(&self, query: &Query<'_>, error: Error) -> Error {
        if let Some(extras) = self.extras.filter(|_| error.kind() == ErrorKind::NeedsAsync) {
            extras.note_unanswered(query);
        }
        error
    }

    /// Builds or finds the chosen object, and then each of its wrappers.
    pub(super) fn deliver(&self, choice: &Choice<'a>, props: Option<Extras>) -> Result<Supplied<'a>> {
        let (mut job, decorators) = match choice {
            Choice::Given(given) => {
                return Ok(Supplied { object: given.object.clone(), supply: given.supply });
            }
            Choice::Build(job, decorators) => (*job, decorators),
        };
        let mut object = self.run(&job, props.map(Arc::new).as_ref())?;
        for decorator in decorators {
            let inner = job.as_inner(&object);
            job = self.wrapper_job(&job, &object, decorator);
            object = self.run(&job, Some(&Arc::new(inner)))?;
        }
        Ok(Supplied { object, supply: job.supply })
    }
}
