//! A request on its way. One that has nothing to await but its handler allocates no future.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::Bytes;
use http::Response;
use http_body::Body;
use pin_project_lite::pin_project;

use super::body::ResponseBody;
use super::respond::{Exchange, Finish};
use crate::{BoxError, BoxFuture, Outcome};

pub(super) type Answer<E> = Result<Response<ResponseBody>, E>;

pin_project! {
    /// The future of a [`ContainerService`](super::ContainerService) around one whose future is `F`
    /// and whose error is `E`. Dropping it closes the child with [`Outcome::Dropped`].
    #[must_use = "a future does nothing until it is awaited"]
    pub struct ResponseFuture<F, E> {
        // First, so that it is dropped before the child closes, with any lock that a hook needs.
        #[pin]
        handling: Option<F>,
        exchange: Option<Exchange>,
        rest: Option<BoxFuture<'static, Answer<E>>>,
    }
}

impl<F, E> ResponseFuture<F, E> {
    #[inline]
    pub(super) fn handling(handling: F, exchange: Exchange) -> Self {
        Self { handling: Some(handling), exchange: Some(exchange), rest: None }
    }

    pub(super) fn boxed(rest: impl Future<Output = Answer<E>> + Send + 'static) -> Self {
        Self { handling: None, exchange: None, rest: Some(Box::pin(rest)) }
    }
}

impl<F, B, E> Future for ResponseFuture<F, E>
where
    F: Future<Output = Result<Response<B>, E>>,
    B: Body<Data = Bytes, Error: Into<BoxError>> + Unpin + Send + 'static,
    E: Send + 'static,
{
    type Output = Answer<E>;

    #[inline]
    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Answer<E>> {
        let mut this = self.project();
        if let Some(handling) = this.handling.as_mut().as_pin_mut() {
            let handled = ready!(handling.poll(cx));
            this.handling.set(None);
            let Some(exchange) = this.exchange.take() else { return Poll::Pending };
            *this.rest = Some(match handled {
                Ok(response) => match exchange.finish(response, cx) {
                    Finish::Now(response) => return Poll::Ready(Ok(response)),
                    Finish::AfterHooks(held) => {
                        *this.rest = Some(held);
                        return Poll::Pending;
                    }
                },
                Err(error) => Box::pin(async {
                    exchange.child.close(Outcome::Failure).await;
                    Err(error)
                }),
            });
        }
        this.rest.as_mut().map_or(Poll::Pending, |rest| rest.as_mut().poll(cx))
    }
}

impl<F, E> fmt::Debug for ResponseFuture<F, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ResponseFuture").finish_non_exhaustive()
    }
}
