//! Where a lookup stands, and the sync way from there to an object.

use std::sync::Arc;

use super::choose::Choice;
use super::extras::{Extras, Member};
use super::job::Job;
use super::scope::{Located, Scope};
use super::trace::{Read, Trace};
use crate::base::{Ancestry, Error, ErrorKind, Object, Result, SharedContext, Supply, TypeKey};
use crate::model::{Field, Item, Query, Recipe, Shape};
use crate::{Props, messages};

/// The container, the context and the extras that fields are filled from.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub(crate) scope: &'a Arc<Scope>,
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
        Self { scope, context: scope.context.as_ref(), trace: None, extras: None }
    }

    #[inline]
    pub(crate) fn ancestry(&self) -> Ancestry<'static> {
        Ancestry::of(self.context)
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
    #[inline]
    pub(crate) fn find(&self, kind: &'static TypeKey, name: Option<&str>) -> Result<Option<Supplied<'a>>> {
        if self.extras.is_none() && name.is_none() && !self.in_singleton() {
            // Most lookups have one possible winner, and nothing to record.
            match self.scope.locate(kind, None)? {
                Located::Slate(scope, slate) => {
                    if let Some(binding) = &slate.sole {
                        let job = self.job(scope, binding)?;
                        return Ok(Some(Supplied { object: self.run(&job, None)?, supply: job.supply }));
                    }
                }
                Located::Given(_, given) => {
                    return Ok(Some(Supplied { object: given.object.clone(), supply: given.supply }));
                }
                _ => {}
            }
        }
        self.find_by_rules(&Query::new(kind, name, Shape::One))
    }

    #[inline(never)]
    fn find_by_rules(&self, query: &Query<'_>) -> Result<Option<Supplied<'a>>> {
        if let Some(members) = self.extras.and_then(|extras| extras.take_answer(query)) {
            return Ok(members
                .first()
                .map(|member| Supplied { object: member.object.clone(), supply: &member.supply }));
        }
        let found = self
            .choose_one(query, None, None)
            .and_then(|choice| choice.map(|choice| self.deliver(&choice, None)).transpose());
        found.map_err(|error| self.unanswered(query, error))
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

    /// The best match for `field`, or else an object of the annotated type that it names.
    #[inline]
    pub(crate) fn find_required(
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
