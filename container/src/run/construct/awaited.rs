//! Builds an object in a task: awaits what its constructor needs, then polls the constructor.
//!
//! A poll goes down through these functions once for each level of nesting, and in a debug build
//! every temporary has stack of its own. So large values go by reference, and what is rare is boxed.

use std::pin::{Pin, pin};
use std::sync::Arc;

use super::args::{Answers, Args};
use super::frame::{Frame, Owner};
use super::guards::{admit_depth, admit_scoped, admit_transient};
use super::job::{Job, Late};
use super::soon::Soon;
use super::sync::call;
use crate::base::{Label, Object, Result, TypeKey};
use crate::model::{Make, Source};
use crate::plan::Home;
use crate::run::cache::{Claim, Turn};
use crate::run::lifecycle::close_late_async;
use crate::run::nesting::{self, Mark};

/// Makes the lookups that a job's constructor declares, from the frame that it is to run in.
pub(crate) trait Prepare {
    fn prepare<'a>(
        frame: &'a Frame<'a>,
        job: &'a Job<'a>,
    ) -> impl Future<Output = Option<Arc<Answers>>> + Send + 'a;
}

/// As `obtain`, for an object that is not ready and may have to wait.
#[inline]
pub(crate) fn obtain_async<'a, P: Prepare + 'a>(
    frame: &'a Frame<'a>,
    job: &'a Job<'a>,
    args: &'a Args<'a>,
) -> Soon<'a, Object> {
    let claim = match job.home {
        Home::Nowhere => return Soon::later(build_transient::<P>(frame, job, args)),
        Home::Asked if admit_scoped(frame, job.recipe).is_ok() => match job.request(frame).try_turn(true) {
            Some(Turn::Ready(object)) => return Soon::now(Ok(object)),
            Some(Turn::Build(claim)) => Some(claim),
            None => None,
        },
        _ => None,
    };
    Soon::later(obtain_cached::<P>(frame, job, args, claim))
}

async fn build_transient<P: Prepare>(frame: &Frame<'_>, job: &Job<'_>, args: &Args<'_>) -> Result<Object> {
    let mark = admit_transient(frame, job.recipe, args.props.is_some())?;
    let work = Work::building(frame, &job.supply().kind, job.recipe.label(), mark);
    let bound = job.bound_props(args.props);
    let mut building =
        job.frame(frame, frame.owner, Args { props: bound.as_deref().or(args.props), ..*args });
    let answers = work.drive(pin!(P::prepare(&building, job)), || ()).await;
    building.args.answers = answers.as_ref();
    let object = work.construct(&building, job, || ()).await?;
    frame.scope.ensure_open_up_to(job.layer.level).map(|()| object)
}

/// `claim` is the claim to the object, if the caller has it already.
async fn obtain_cached<P: Prepare>(
    frame: &Frame<'_>,
    job: &Job<'_>,
    args: &Args<'_>,
    claim: Option<Claim<'_>>,
) -> Result<Object> {
    let holder = job.holder(frame)?.map(Box::new);
    let home = holder.as_deref().unwrap_or(frame);
    let wanted = (&**home.scope, job.recipe);
    let claim = match claim {
        Some(claim) => claim,
        None => match job.request(home).turn_async(true, &wanted).await? {
            Turn::Ready(object) => return Ok(object),
            Turn::Build(claim) => claim,
        },
    };
    admit_depth(home, || job.recipe.label())?;
    let mut work = Work::building(home, &job.supply().kind, job.recipe.label(), Some(claim.mark()));
    let (owner, bound) = (job.owner(&claim, args.inner), job.bound_props(None));
    let mut building = job.frame(home, owner.map(|trace| trace), Args { props: bound.as_deref(), ..*args });

    let (mut claim, mut reservation) = (Some(claim), None);
    let answers =
        work.drive(pin!(P::prepare(&building, job)), || reservation = claim.take().map(Claim::reserve)).await;
    let claim = match claim {
        Some(claim) => claim,
        None => match job.request(home).turn_async(false, &wanted).await? {
            Turn::Ready(object) => return Ok(object),
            Turn::Build(claim) => claim,
        },
    };
    drop(reservation);
    // The new claim may be for another slot, if a sync caller has taken the reserved one for another context.
    work.mark = Some(claim.mark());
    if let Owner::Scoped { position, .. } = &mut building.owner {
        *position = claim.position();
    }
    building.args.answers = answers.as_ref();

    let object = work.construct(&building, job, || claim.suspend()).await?;
    match job.store(&building, claim, &object) {
        Ok(()) => frame.scope.ensure_open_up_to(job.layer.level).map(|()| object),
        Err(Late(closer)) => Err(close_late_async(home.scope, closer).await),
    }
}

/// One build's cycle mark and tracing span. They are entered at each poll, because tasks change threads.
pub(crate) struct Work {
    mark: Option<Mark>,
    #[cfg(feature = "tracing")]
    span: Option<Box<tracing::Span>>,
}

impl Work {
    /// Work that has no span.
    pub(crate) fn marked(mark: Option<Mark>) -> Self {
        Self {
            mark,
            #[cfg(feature = "tracing")]
            span: None,
        }
    }

    /// The building of what `label` names as a `kind`.
    #[cfg_attr(not(feature = "tracing"), expect(unused_variables, reason = "only the span needs them"))]
    #[inline]
    pub(crate) fn building(frame: &Frame<'_>, kind: &TypeKey, label: &Label, mark: Option<Mark>) -> Self {
        Self {
            mark,
            #[cfg(feature = "tracing")]
            span: super::frame::spans_are_wanted().then(|| Box::new(frame.span(kind, label))),
        }
    }

    #[inline]
    fn within<T>(&self, step: impl FnOnce() -> T) -> T {
        let _nested = nesting::enter(self.mark);
        #[cfg(feature = "tracing")]
        let _span = self.span.as_ref().map(|span| span.enter());
        step()
    }

    /// Polls `part` to its end, and calls `on_wait` when it first has to wait.
    pub(crate) fn drive<F: Future + ?Sized>(
        &self,
        mut part: Pin<&mut F>,
        on_wait: impl FnOnce(),
    ) -> impl Future<Output = F::Output> {
        let mut on_wait = Some(on_wait);
        std::future::poll_fn(move |task| {
            let poll = self.within(|| part.as_mut().poll(task));
            if let Some(on_wait) = on_wait.take_if(|_| poll.is_pending()) {
                on_wait();
            }
            poll
        })
    }

    /// Runs the constructor of `job`, unless the container has closed while its needs were awaited.
    async fn construct(&self, frame: &Frame<'_>, job: &Job<'_>, on_wait: impl FnOnce()) -> Result<Object> {
        frame.scope.ensure_open_up_to(job.layer.level)?;
        let mut making = match &job.recipe.source {
            Source::Item(Make::Async(make)) => make(frame),
            Source::AsyncClosure(make) => self.within(|| make(frame)),
            _ => return self.within(|| call(frame, job.recipe)),
        };
        self.drive(making.as_mut(), on_wait).await.map_err(|error| job.recipe.raised(error))
    }
}
