//! The request, with a session that is opened by an `async fn`.

use std::pin::pin;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use container::{Container, injectable};

use super::request::{self, Pool, RequestId, Session};

#[injectable(scoped)]
pub async fn open_session(id: Arc<RequestId>, pool: Arc<Pool>) -> Session {
    Session { id, pool }
}

pub fn root() -> Container {
    request::wiring().scan(module_path!()).build().unwrap()
}

/// Nothing here waits, so no executor is needed, and none adds its cost to every contender's.
#[inline]
pub fn finish<F: Future + Send>(future: F) -> F::Output {
    match pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(output) => output,
        Poll::Pending => panic!("the request had nothing to wait for"),
    }
}
