//! The async way to an object.
//!
//! It awaits the lookups that a constructor has declared, and hands the results to the same
//! constructor as answers. Choosing, claiming and storing are shared with the sync way.

use std::pin::{Pin, pin};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, PoisonError};

use smallvec::{SmallVec, smallvec};

use super::active::{self, Mark};
use super::choose::Choice;
use super::extras::{Answer, Extras, Member};
use super::frame::{Frame, Supplied};
use super::job::Job;
use super::once::{Claim, Turn};
use crate::base::{BoxFuture, Error, ErrorKind, Object, Result};
use crate::model::{Field, Make, Need, Needs, Query, Recipe, Shape, Source, Timing, Want};
use crate::plan::Home;

pub(super) type Members = SmallVec<[Member; 1]>;

impl<'a> Frame<'a> {
    pub(super) async fn find_async(&self, query: &Query<'_>, mut props: Option<Extras>) -> Result<Members> {
        let choices: SmallVec<[Choice<'a>; 1]> = self
            .choose_async(|prepared| match query.shape {
                Shape::One => Ok(self.choose_one(query, props.as_ref(), prepared)?.into_iter().collect()),
                _ => Ok(self.choose_many(query, prepared)?.into()),
            })
            .await?;
        let mut members = Members::new();
        for choice in &choices {
            members.push(choice.member(self.deliver_async(choice, props.take()).await?));
        }
        Ok(members)
    }

    /// Runs `choose`, and runs it again with the answer each time a predicate meets an async part.
    pub(super) async fn choose_async<T>(
        &self,
        choose: impl Fn(Option<&Arc<Extras>>) -> Result<T>,
    ) -> Result<T> {
        match choose(None) {
            Err(error) if error.kind() == ErrorKind::NeedsAsync => {}
            chosen => return chosen,
        }
        let mut answers: Vec<(Query<'static>, Members)> = Vec::new();
        loop {
            let mut prepared = Extras::default();
            prepared
                .answers
                .extend(answers.iter().map(|(query, members)| answer(query.clone(), members.clone())));
            let prepared = Arc::new(prepared);
            let error = match choose(Some(&prepared)) {
                Err(error) if error.kind() == ErrorKind::NeedsAsync => error,
                chosen => return chosen,
            };
            let unanswered = prepared.unanswered.lock().unwrap_or_else(PoisonError::into_inner).take();
            // The limit stops a predicate that asks for something new each time.
            let Some(query) = unanswered.filter(|_| answers.len() < self.scope.max_depth) else {
                return Err(error);
            };
            let members = self.find_for_predicate(&query).await?;
            answers.push((query, members));
        }
    }

    fn find_for_predicate<'b>(&'b self, query: &'b Query<'static>) -> BoxFuture<'b, Result<Members>> {
        Box::pin(async move {
            let mark = self.admit_lookup(query)?;
            nested(mark, None, pin!(self.find_async(query, None))).await
        })
    }

    pub(super) async fn deliver_async(
        &self,
        choice: &Choice<'a>,
        props: Option<Extras>,
    ) -> Result<Supplied<'a>> {
        let Choice::Build(job, decorators) = choice else { return self.deliver(choice, props) };
        let mut job = *job;
        let mut object = match self.at_hand(&job) {
            Some(object) => object,
            None => self.run_async(job, props).await?,
        };
        for decorator in decorators {
            let inner = job.as_inner(&object);
            job = self.wrapper_job(&job, &object, decorator);
            object = match self.at_hand(&job) {
                Some(object) => object,
                None => self.run_async(job, Some(inner)).await?,
            };
        }
        Ok(Supplied { object, supply: job.supply })
    }

    fn run_async<'b>(&'b self, job: Job<'b>, extras: Option<Extras>) -> BoxFuture<'b, Result<Object>> {
        let extras = extras.map(Box::new);
        if job.home == Home::Nowhere {
            Box::pin(self.build_fresh_async(job, extras))
        } else {
            Box::pin(self.run_cached_async(job, extras))
        }
    }

    async fn build_fresh_async(&self, job: Job<'_>, extras: Option<Box<Extras>>) -> Result<Object> {
        self.admit_hooked(&job)?;
        let mark = self.admit_fresh(&job, extras.as_ref().is_some_and(|extras| extras.has_props()))?;
        let object = nested(mark, None, pin!(self.make_async(&job, extras))).await?;
        match self.keep_hook(&job, object) {
            Ok(object) => Ok(object),
            Err(late) => Err(self.scope.close_late_async(late).await),
        }
    }

    async fn run_cached_async(&self, job: Job<'_>, extras: Option<Box<Extras>>) -> Result<Object> {
        let home = self.home_frame(&job)?;
        let claim = match home.once(&job).turn_async().await? {
            Turn::Ready { object, varies } => return Ok(self.reuse(&job, object, varies)),
            Turn::Build(claim) => claim,
        };
        home.admit_depth(&job.recipe.label)?;
        let trace = job.start_trace();
        let frame = Frame { trace: Some(&trace), ..home };
        let built = claim.during(pin!(frame.make_async(&job, extras))).await;
        match self.settle(&home, &job, claim, &trace, built)? {
            Ok(object) => Ok(object),
            Err(late) => Err(home.scope.close_late_async(late).await),
        }
    }

    fn make_async(&self, job: &Job<'_>, extras: Option<Box<Extras>>) -> impl Future<Output = Result<Object>> {
        let making = async move {
            let leaving = |error: Error| error.leaving(job.recipe.label);
            let extras =
                self.prepare(job.recipe.fields, extras.map(|extras| *extras)).await.map_err(leaving)?;
            let frame = Frame { extras: extras.as_ref(), ..*self };
            let making = match &job.recipe.source {
                Source::Item(Make::Async(make)) => make(&frame),
                Source::AsyncClosure(make) => make(&frame),
                _ => return frame.make_unspanned(job),
            };
            making.await.map_err(leaving)
        };
        #[cfg(feature = "tracing")]
        let making = tracing::Instrument::instrument(making, self.span(job));
        making
    }

    /// Makes the lookups that `fields` declare, apart from those of fields that props fill.
    pub(super) async fn prepare(
        &self,
        fields: &'static [Field],
        extras: Option<Extras>,
    ) -> Result<Option<Arc<Extras>>> {
        let mut extras = extras.map(Arc::new);
        let frame = Frame { extras: None, ..*self };
        for need in needs_now(fields, extras.as_deref()) {
            let Want::Kind(query) = &need.want else { continue };
            let at_field = |error: Error| error.at_field(need.field.name, need.field.site);
            let mut members = frame.find_async(query, None).await.map_err(at_field)?;
            if members.is_empty() && !need.optional {
                let Some(item) = frame.implicit_item(query, need.field) else {
                    return Err(at_field(frame.not_found(query, need.field)));
                };
                let (recipe, supply) = (Box::new(Recipe::of(item)), &item.supplies[0]);
                let object = frame.run_async(Job::fresh(&recipe, supply), None).await.map_err(at_field)?;
                members = smallvec![Member { name: None, object, supply: supply.clone() }];
            }
            if let Some(extras) = Arc::get_mut(extras.get_or_insert_default()) {
                extras.answers.push(answer(query.clone(), members));
            }
        }
        Ok(extras)
    }
}

fn needs_now(fields: &'static [Field], extras: Option<&Extras>) -> Vec<Need> {
    let unfilled = |field: &&Field| !extras.and_then(Extras::props).is_some_and(|props| props.fills(field));
    let mut needs = Needs::new();
    needs.declare(fields.iter().filter(unfilled));
    needs.list.retain(|need| need.timing == Timing::Now);
    needs.list
}

fn answer(query: Query<'static>, members: Members) -> Answer {
    Answer { query, members, taken: AtomicBool::new(false) }
}

impl Claim<'_> {
    /// Polls `building` as the work of this claim.
    pub(crate) fn during<F: Future>(&self, building: Pin<&mut F>) -> impl Future<Output = F::Output> {
        nested(Some(self.mark()), Some(self), building)
    }
}

/// Polls `building` one level deeper, and tells `claim` when it first has to wait.
pub(super) fn nested<F: Future>(
    mark: Option<Mark>,
    mut claim: Option<&Claim<'_>>,
    mut building: Pin<&mut F>,
) -> impl Future<Output = F::Output> {
    std::future::poll_fn(move |task| {
        let _level = active::enter(mark);
        let poll = building.as_mut().poll(task);
        if let Some(claim) = claim.take_if(|_| poll.is_pending()) {
            claim.suspend();
        }
        poll
    })
}
