//! Builds an object in a task: awaits what its constructor needs, then polls the constructor.
//!
//! A poll goes down through these functions once for each nested object, and in a debug build
//! every temporary has stack of its own. So large values go by reference, and what is rare is boxed.

use std::pin::Pin;
use std::sync::Arc;

use super::args::{Args, AwaitedResults};
use super::frame::Frame;
use super::guards::{check_before_transient, check_scoped_allowed};
use super::job::{BuiltAfterClose, Job};
use super::sync::call;
use crate::base::{BoxFuture, Label, Object, Result, TypeKey};
use crate::model::{Make, Source};
use crate::plan::Caching;
use crate::run::cache::{Claim, IfReserved, SlotAccess};
use crate::run::lifecycle::close_built_after_close_async;
use crate::run::nesting::{self, Activity};
use crate::run::predict;

/// The lookups that a constructor declares, being made ahead of it.
pub(crate) type AwaitingNeeds<'a> = BoxFuture<'a, Option<Arc<AwaitedResults>>>;

/// Begins those lookups for a job, in the frame of its constructor. `None` if none of them may have to wait.
pub(crate) type AwaitNeeds = for<'a> fn(&'a Frame<'a>, &'a Job<'a>) -> Option<AwaitingNeeds<'a>>;

/// As `get_or_build`, for an object that may have to wait. It is not an instance or a built singleton.
///
/// `frame` is the caller's. `cache_frame` is that of the container which caches the object, and differs
/// only for a singleton.
pub(crate) async fn get_or_build_async(
    frame: &Frame<'_>,
    job: &Job<'_>,
    args: &Args<'_>,
    await_needs: AwaitNeeds,
) -> Result<Object> {
    let singleton_frame = job.singleton_frame(frame).map(Box::new);
    let cache_frame = singleton_frame.as_deref().unwrap_or(frame);
    if job.caching == Caching::Scoped {
        check_scoped_allowed(frame, job.recipe)?;
    }

    // Claim the slot, if the object is cached.
    let (mut claim, mut reservation) = (None, None);
    let activity = if job.caching == Caching::None {
        check_before_transient(frame, job.recipe, args.props.is_some())?
    } else {
        let access = job.slot_request(cache_frame).try_get_or_claim(IfReserved::Wait);
        let access = match access {
            Some(access) => access,
            None => wait_for_object_or_claim(cache_frame, job, IfReserved::Wait).await?,
        };
        match access {
            SlotAccess::Ready(object) => return Ok(object),
            SlotAccess::Claimed(own) => job.check_before_build(cache_frame, claim.insert(own))?,
        }
    };
    let mut poller = BuildPoller::for_build(cache_frame, &job.supply().kind, job.recipe.label(), activity);
    let trace = claim.as_ref().and_then(|claim| job.trace(claim, args.inner));
    let dependent = claim.as_ref().map_or(frame.dependent, |claim| job.dependent(claim, trace.as_ref()));
    let bound = job.bound_props(args.props);
    let mut constructor_frame =
        job.frame(cache_frame, dependent, Args { props: bound.as_deref().or(args.props), ..*args });

    // Await the dependencies. If one has to wait, the claim becomes a reservation.
    let awaited = match await_needs(&constructor_frame, job) {
        Some(mut awaiting) => {
            poller.drive(awaiting.as_mut(), || reservation = claim.take().map(Claim::reserve)).await
        }
        None => None,
    };
    // A reservation cannot store, so claim again.
    if reservation.is_some() {
        let again = match wait_for_object_or_claim(cache_frame, job, IfReserved::Claim).await? {
            SlotAccess::Ready(object) => return Ok(object),
            SlotAccess::Claimed(again) => claim.insert(again),
        };
        drop(reservation);
        // A sync caller under another context may have taken the reserved slot. The new claim is then
        // for a different slot.
        poller.activity = job.check_before_build(cache_frame, again)?;
        constructor_frame.dependent = job.dependent(again, trace.as_ref());
    }
    constructor_frame.args.awaited = awaited.as_ref();

    // Run the constructor, and store its object.
    cache_frame.scope.ensure_open_up_to(job.layer.level)?;
    let object = match poller.start(&constructor_frame, job) {
        Some(mut making) => {
            let made = poller.drive(making.as_mut(), || claim.iter().for_each(Claim::suspend)).await;
            made.map_err(|error| job.recipe.raised(error))?
        }
        None => poller.within(|| call(&constructor_frame, job.recipe))?,
    };
    match claim.map(|claim| job.store(&constructor_frame, claim, &object)) {
        Some(Err(BuiltAfterClose(pending_hook))) => {
            Err(close_built_after_close_async(cache_frame.scope, pending_hook).await)
        }
        _ => job.return_if_open(frame, object),
    }
}

/// The object of `job` or the claim to it, once no one else is building it.
fn wait_for_object_or_claim<'a>(
    cache_frame: &'a Frame<'a>,
    job: &'a Job<'a>,
    if_reserved: IfReserved,
) -> BoxFuture<'a, Result<SlotAccess<'a>>> {
    Box::pin(async move {
        let reads_context = || predict::reads_context(cache_frame.scope, job.recipe);
        job.slot_request(cache_frame)
            .get_or_claim_async(if_reserved, job.recipe.label(), &reads_context)
            .await
    })
}

/// Polls the parts of one build. It enters the build's activity and tracing span at each poll, because
/// tasks change threads.
pub(crate) struct BuildPoller {
    activity: Option<Activity>,
    #[cfg(feature = "tracing")]
    span: Option<Box<tracing::Span>>,
}

impl BuildPoller {
    /// A poller that has no span.
    pub(crate) fn new(activity: Option<Activity>) -> Self {
        Self {
            activity,
            #[cfg(feature = "tracing")]
            span: None,
        }
    }

    /// A poller for building what `label` names as a `kind`.
    #[cfg_attr(not(feature = "tracing"), expect(unused_variables, reason = "only the span needs them"))]
    #[inline]
    pub(crate) fn for_build(
        frame: &Frame<'_>,
        kind: &TypeKey,
        label: &Label,
        activity: Option<Activity>,
    ) -> Self {
        Self {
            activity,
            #[cfg(feature = "tracing")]
            span: super::frame::spans_are_wanted().then(|| Box::new(frame.span(kind, label))),
        }
    }

    #[inline]
    fn within<T>(&self, step: impl FnOnce() -> T) -> T {
        let _nested = nesting::enter(self.activity);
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
        std::future::poll_fn(move |cx| {
            let poll = self.within(|| part.as_mut().poll(cx));
            if let Some(on_wait) = on_wait.take_if(|_| poll.is_pending()) {
                on_wait();
            }
            poll
        })
    }

    /// The future of the constructor of `job`, if that is async.
    #[inline]
    fn start<'a>(&self, frame: &'a Frame<'a>, job: &Job<'_>) -> Option<BoxFuture<'a, Result<Object>>> {
        match &job.recipe.source {
            Source::Item(Make::Async(make)) => Some(make(frame)),
            Source::AsyncClosure(make) => Some(self.within(|| make(frame))),
            _ => None,
        }
    }
}
