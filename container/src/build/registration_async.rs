//! The async forms of a hand-made registration.

use std::sync::Arc;

use super::Registration;
use crate::base::{BoxError, BoxFuture, Error, Object, Result};
use crate::inject::Arguments;
use crate::model::{Field, Outcome, Source};
use crate::{InjectFn, Resolver};

impl<K: ?Sized + Send + Sync + 'static> Registration<K> {
    /// As [`from_fn`](Self::from_fn), for an async function or closure.
    #[track_caller]
    pub fn from_fn_async<F, Args: Arguments>(function: F) -> Self
    where
        F: InjectFn<Args, Output: Future<Output = Arc<K>> + Send + 'static> + Send + Sync + 'static,
    {
        Self::awaiting(function, Ok)
    }

    /// As [`try_from_fn`](Self::try_from_fn), for an async function or closure.
    #[track_caller]
    pub fn try_from_fn_async<F, Args: Arguments, E: Into<BoxError> + 'static>(function: F) -> Self
    where
        F: InjectFn<Args, Output: Future<Output = Result<Arc<K>, E>> + Send + 'static>
            + Send
            + Sync
            + 'static,
    {
        Self::awaiting(function, |result| result.map_err(Error::other))
    }

    /// As [`factory`](Self::factory), for a function that awaits its lookups:
    /// `|resolver| Box::pin(async move { .. })`.
    #[track_caller]
    pub fn factory_async(
        function: impl for<'a> Fn(&'a Resolver) -> BoxFuture<'a, Result<Arc<K>, BoxError>> + Send + Sync + 'static,
    ) -> Self {
        let function = Arc::new(function);
        let source = Source::AsyncClosure(Arc::new(move |frame| {
            let function = Arc::clone(&function);
            Box::pin(async move {
                let resolver = frame.lend(&Field::PLAIN);
                Ok(Arc::new(function(&resolver).await.map_err(Error::other)?) as Object)
            })
        }));
        Self::from_source(&[], source).looks_up_by_hand()
    }

    /// As [`close`](Self::close), for an async hook. If there are both, `Container::close_async`
    /// runs this one and `Container::close` the other.
    pub fn close_async<Closed, E: Into<BoxError>>(
        mut self,
        hook: impl Fn(Arc<K>, Outcome) -> Closed + Send + Sync + 'static,
    ) -> Self
    where
        Closed: Future<Output = Result<(), E>> + Send + 'static,
    {
        let product = self.product();
        self.recipe.edit(|details| {
            details.terms.hooks.awaited = Some(Arc::new(move |object, outcome| {
                let closed = product(object).map(|typed| hook(typed, outcome));
                Box::pin(async move { closed?.await.map_err(Into::into) })
            }))
        });
        self
    }

    #[track_caller]
    fn awaiting<F, Args: Arguments, T: 'static>(function: F, finish: fn(T) -> Result<Arc<K>>) -> Self
    where
        F: InjectFn<Args, Output: Future<Output = T> + Send + 'static> + Send + Sync + 'static,
    {
        let source = Source::AsyncClosure(Arc::new(move |frame| {
            let building = Args::resolve(frame).map(|arguments| function.apply(arguments));
            Box::pin(async move { Ok(Arc::new(finish(building?.await)?) as Object) })
        }));
        Self::from_source(Args::FIELDS, source)
    }
}
