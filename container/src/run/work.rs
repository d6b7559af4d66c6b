//! Polls a part of an async build as the work of the object that it is for.

use std::pin::Pin;

use super::active::{self, Mark};
use super::frame::Frame;
use super::job::Job;
use super::once::Claim;
use crate::base::{Object, Result};
use crate::model::{Item, Make, Source};

/// One level of nesting, entered anew at each poll because tasks change threads.
pub(super) struct Work {
    mark: Option<Mark>,
    #[cfg(feature = "tracing")]
    span: tracing::Span,
}

impl Work {
    pub(super) fn marked(mark: Option<Mark>) -> Self {
        Self {
            mark,
            #[cfg(feature = "tracing")]
            span: tracing::Span::none(),
        }
    }

    /// The building of the object of `job`, in `frame`.
    #[cfg_attr(not(feature = "tracing"), expect(unused_variables, reason = "only the span needs them"))]
    pub(super) fn of(frame: &Frame<'_>, job: &Job<'_>, mark: Option<Mark>) -> Self {
        Self {
            mark,
            #[cfg(feature = "tracing")]
            span: frame.construction_span(&job.supply.kind, job.recipe.label()),
        }
    }

    /// The building of an `item` for the caller to own.
    #[cfg_attr(not(feature = "tracing"), expect(unused_variables, reason = "only the span needs them"))]
    pub(super) fn injecting(frame: &Frame<'_>, item: &Item, mark: Option<Mark>) -> Self {
        Self {
            mark,
            #[cfg(feature = "tracing")]
            span: frame.construction_span(&item.key, &item.label),
        }
    }

    #[inline]
    fn within<T>(&self, step: impl FnOnce() -> T) -> T {
        let _level = active::enter(self.mark);
        #[cfg(feature = "tracing")]
        let _span = self.span.enter();
        step()
    }

    /// Polls `part` to its end, and calls `on_wait` when it first has to wait.
    pub(super) fn drive<F: Future + ?Sized>(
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

    /// Runs the constructor of `job`, whose declared lookups `frame` has the answers to.
    pub(super) async fn construct(
        &self,
        frame: &Frame<'_>,
        job: &Job<'_>,
        on_wait: impl FnOnce(),
    ) -> Result<Object> {
        let mut making = match &job.recipe.source {
            Source::Item(Make::Async(make)) => make(frame),
            Source::AsyncClosure(make) => self.within(|| make(frame)),
            _ => return self.within(|| frame.make_unspanned(job.recipe)),
        };
        self.drive(making.as_mut(), on_wait).await.map_err(|error| error.leaving(*job.recipe.label()))
    }
}

impl Claim<'_> {
    /// Polls `building` as the work of this claim.
    pub(crate) async fn during<F: Future>(&self, building: Pin<&mut F>) -> F::Output {
        Work::marked(Some(self.mark())).drive(building, || self.suspend()).await
    }
}
