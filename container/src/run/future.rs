//! The async way to an object.
//!
//! It awaits the lookups that a constructor has declared, and hands the results to the same
//! constructor as answers. Choosing, claiming and storing are shared with the sync way.
//!
//! A poll goes down through these functions once for each level of nesting, and in a debug build
//! every temporary has stack of its own. So large values go by reference, and what is rare is boxed.

use std::pin::pin;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, PoisonError};

use smallvec::SmallVec;

use super::choose::Choice;
use super::direct::Settled;
use super::extras::{Answer, Extras, Member};
use super::frame::{Frame, Supplied};
use super::job::Job;
use super::once::Turn;
use super::work::Work;
use crate::base::{BoxFuture, Error, ErrorKind, Object, Result};
use crate::model::{Field, Need, Needs, Query, Recipe, Shape, Timing, Want};
use crate::plan::{Binding, Home};

pub(super) type Members = SmallVec<[Member; 1]>;

type Choose<'a> = dyn FnMut(Option<&Arc<Extras>>) -> Result<()> + Send + 'a;
type Choices<'a> = SmallVec<[Choice<'a>; 1]>;

impl<'a> Frame<'a> {
    /// Adds the objects for `query` to `found`.
    pub(super) async fn find_async(
        &self,
        query: &Query<'_>,
        mut props: Option<Arc<Extras>>,
        found: &mut Members,
    ) -> Result<()> {
        let mut choices = Choices::new();
        self.choose_async(|prepared| self.choose_into(query, props.as_deref(), prepared, &mut choices))
            .await?;
        for choice in &choices {
            keep_member(found, choice, self.deliver_async(choice, props.take()).await)?;
        }
        Ok(())
    }

    fn choose_into(
        &self,
        query: &Query<'_>,
        props: Option<&Extras>,
        prepared: Option<&Arc<Extras>>,
        choices: &mut Choices<'a>,
    ) -> Result<()> {
        let is_plain = query.shape == Shape::One && query.name.is_none() && props.is_none();
        match query.shape {
            _ if is_plain && let Some(Settled::Node(level, node, supply)) = self.settled(query.kind) => {
                choices.push(Choice::Build(Job::of(node, supply, level), Vec::new()))
            }
            Shape::One => choices.extend(self.choose_one(query, props, prepared)?),
            _ => *choices = self.choose_many(query, prepared)?.into(),
        }
        Ok(())
    }

    /// Runs `choose`, and runs it again with the answer each time a predicate meets an async part.
    pub(super) async fn choose_async(
        &self,
        mut choose: impl FnMut(Option<&Arc<Extras>>) -> Result<()> + Send,
    ) -> Result<()> {
        match choose(None) {
            Err(error) if error.kind() == ErrorKind::NeedsAsync => self.answer_predicates(&mut choose).await,
            chosen => chosen,
        }
    }

    fn answer_predicates<'b>(&'b self, choose: &'b mut Choose<'_>) -> BoxFuture<'b, Result<()>> {
        Box::pin(async move {
            let mut answers: Vec<(Query<'static>, Members)> = Vec::new();
            // The limit stops a predicate that asks for something new each time.
            while let Some(query) = choose_with(choose, &answers, answers.len() < self.scope.max_depth)? {
                let (work, mut found) = (Work::marked(self.admit_lookup(&query)?), Members::new());
                work.drive(pin!(self.find_async(&query, None, &mut found)), || ()).await?;
                answers.push((query, found));
            }
            Ok(())
        })
    }

    pub(super) async fn deliver_async(
        &self,
        choice: &Choice<'a>,
        props: Option<Arc<Extras>>,
    ) -> Result<Supplied<'a>> {
        let Choice::Build(job, decorators) = choice else { return self.deliver(choice, None) };
        let object = match self.at_hand(job) {
            Some(object) => object,
            None => self.run_async(job, props).await?,
        };
        if decorators.is_empty() {
            return Ok(Supplied { object, supply: job.supply });
        }
        self.decorate_async(job, object, decorators).await
    }

    fn decorate_async<'b>(
        &'b self,
        job: &'b Job<'a>,
        mut object: Object,
        decorators: &'b [Binding],
    ) -> BoxFuture<'b, Result<Supplied<'a>>> {
        let mut job = *job;
        Box::pin(async move {
            for decorator in decorators {
                let inner = shared(|| job.as_inner(&object));
                job = self.wrapper_job(&job, &object, decorator);
                object = match self.at_hand(&job) {
                    Some(object) => object,
                    None => self.run_async(&job, Some(inner)).await?,
                };
            }
            Ok(Supplied { object, supply: job.supply })
        })
    }

    fn run_async<'b>(
        &'b self,
        job: &'b Job<'b>,
        extras: Option<Arc<Extras>>,
    ) -> BoxFuture<'b, Result<Object>> {
        if job.home == Home::Nowhere {
            Box::pin(self.build_fresh_async(job, extras))
        } else {
            Box::pin(self.run_cached_async(job, extras))
        }
    }

    async fn build_fresh_async(&self, job: &Job<'_>, mut extras: Option<Arc<Extras>>) -> Result<Object> {
        self.admit_hooked(job)?;
        let mark = self.admit_fresh(job, extras.as_ref().is_some_and(|extras| extras.has_props()))?;
        let work = Work::of(self, job, mark);
        let prepared = work.drive(pin!(self.prepare(job.recipe.fields(), &mut extras)), || ()).await;
        prepared.map_err(|error| error.leaving(*job.recipe.label()))?;
        let object = work.construct(&self.resumed(&extras), job, || ()).await?;
        match self.keep_hook(job, object) {
            Ok(object) => Ok(object),
            Err(late) => Err(self.scope.close_late_async(late).await),
        }
    }

    async fn run_cached_async(&self, job: &Job<'_>, mut extras: Option<Arc<Extras>>) -> Result<Object> {
        let home = self.home_frame(job)?;
        let once = home.once(job);
        let claim = match once.turn_async().await? {
            Turn::Ready { object, varies } => return Ok(self.reuse(job, object, varies)),
            Turn::Build(claim) => claim,
        };
        home.admit_depth(job.recipe.label())?;
        let (trace, varies) = (job.start_trace(), claim.varies);
        let frame = home.traced(&trace, None);
        let work = Work::of(&frame, job, Some(claim.mark()));

        let (mut claim, mut reservation) = (Some(claim), None);
        let step_aside = || {
            if let Some(claim) = claim.take() {
                reservation = claim.into_reservation();
            }
        };
        let prepared = work.drive(pin!(frame.prepare(job.recipe.fields(), &mut extras)), step_aside).await;
        prepared.map_err(|error| {
            // The caller may carry on without the object.
            if job.home == Home::Asked && (varies || trace.varies()) {
                self.note_varies();
            }
            error.leaving(*job.recipe.label())
        })?;
        let claim = match claim {
            Some(claim) => claim,
            None => match once.reserved_turn().await? {
                Turn::Ready { object, varies } => return Ok(self.reuse(job, object, varies)),
                Turn::Build(claim) => claim,
            },
        };
        drop(reservation);

        let built = work.construct(&frame.resumed(&extras), job, || claim.suspend()).await;
        match self.settle(&home, job, claim, &trace, built)? {
            Ok(object) => Ok(object),
            Err(late) => Err(home.scope.close_late_async(late).await),
        }
    }

    /// The frame for a constructor that has waited for `extras`, while the container may have closed.
    pub(super) fn resumed(&self, extras: &'a Option<Arc<Extras>>) -> Self {
        Self { layer: self.layer.and(self.scope.near_layer()), extras: extras.as_ref(), ..*self }
    }

    /// Makes the lookups that `fields` declare, apart from those of fields that props fill.
    pub(super) async fn prepare(
        &self,
        fields: &'static [Field],
        extras: &mut Option<Arc<Extras>>,
    ) -> Result<()> {
        let (frame, mut found) = (Frame { extras: None, ..*self }, Members::new());
        for need in &needs_now(fields, extras.as_deref()) {
            let Want::Kind(query) = &need.want else { continue };
            let at_field = |error: Error| error.at_field(need.field.name, need.field.site);
            if let Some(job) = frame.settled_and_kept(query) {
                // The constructor will find it where it is kept, so it needs no answer.
                if let Some(job) = &job {
                    frame.run_async(job, None).await.map_err(at_field)?;
                }
                continue;
            }
            let mut finding = frame.find_async(query, None, &mut found).await;
            if finding.is_ok() && found.is_empty() && !need.optional {
                finding = frame.build_implicit_async(query, need.field, &mut found).await;
            }
            finding.map_err(at_field)?;
            keep_answer(extras, query, &mut found);
        }
        Ok(())
    }

    /// If the winner of `query` is settled and is no transient: the job that builds it, unless it is at hand.
    fn settled_and_kept(&self, query: &Query<'_>) -> Option<Option<Job<'a>>> {
        if query.shape != Shape::One || query.name.is_some() {
            return None;
        }
        let Settled::Node(level, node, supply) = self.settled(query.kind)? else { return Some(None) };
        let job = Job::of(node, supply, level);
        (job.home != Home::Nowhere).then(|| node.built.get().is_none().then_some(job))
    }

    fn build_implicit_async<'b>(
        &'b self,
        query: &'b Query<'_>,
        field: &'static Field,
        found: &'b mut Members,
    ) -> BoxFuture<'b, Result<()>> {
        Box::pin(async move {
            let item = self.implicit_item(query, field).ok_or_else(|| self.not_found(query, field))?;
            let (recipe, supply) = (shared(|| Recipe::of(item)), &item.supplies[0]);
            let object = self.run_async(&Job::fresh(&recipe, supply), None).await?;
            found.push(Member { name: None, object, supply: supply.clone() });
            Ok(())
        })
    }
}

/// Made here, a large value takes no room in the frames that stay on the stack.
fn shared<T>(make: impl FnOnce() -> T) -> Arc<T> {
    Arc::new(make())
}

/// Runs `choose` with `answers`, and gives the lookup that it still lacks, if it `may_ask`.
fn choose_with(
    choose: &mut Choose<'_>,
    answers: &[(Query<'static>, Members)],
    may_ask: bool,
) -> Result<Option<Query<'static>>> {
    let mut prepared = Extras::default();
    prepared.answers.extend(answers.iter().map(|(query, members)| answer(query.clone(), members.clone())));
    let prepared = Arc::new(prepared);
    match choose(Some(&prepared)) {
        Err(error) if error.kind() == ErrorKind::NeedsAsync && may_ask => {
            prepared.unanswered.lock().unwrap_or_else(PoisonError::into_inner).take().map(Some).ok_or(error)
        }
        chosen => chosen.map(|()| None),
    }
}

fn keep_member(found: &mut Members, choice: &Choice<'_>, supplied: Result<Supplied<'_>>) -> Result<()> {
    supplied.map(|supplied| found.push(choice.member(supplied)))
}

fn keep_answer(extras: &mut Option<Arc<Extras>>, query: &Query<'static>, found: &mut Members) {
    let members = std::mem::take(found);
    if let Some(extras) = Arc::get_mut(extras.get_or_insert_default()) {
        extras.answers.push(answer(query.clone(), members));
    }
}

fn needs_now(fields: &'static [Field], extras: Option<&Extras>) -> Vec<Need> {
    let unfilled = |field: &&Field| !extras.and_then(Extras::props).is_some_and(|props| props.fills(field));
    let mut needs = Needs::new();
    needs.list.reserve_exact(fields.len());
    needs.declare(fields.iter().filter(unfilled));
    needs.list.retain(|need| need.timing == Timing::Now);
    needs.list
}

fn answer(query: Query<'static>, members: Members) -> Answer {
    Answer { query, members, taken: AtomicBool::new(false) }
}
