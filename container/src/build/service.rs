//! Registering a service, and where one may stand.

use std::sync::Arc;

use tokio_util::sync::CancellationToken;

use super::Registration;
use crate::base::{BoxError, Error, ErrorKind, Result};
use crate::model::{Lifetime, Recipe};
use crate::plan::Layer;

impl<K: ?Sized + Send + Sync + 'static> Registration<K> {
    /// Makes the object a service: a host gives `run` a task of its own, and cancels the token when
    /// it is time to stop. The registration must be a singleton or an instance, in the root.
    ///
    /// `run` must give a `Result`. One that cannot fail ends in `Ok::<_, Infallible>(())`.
    pub fn run<Running, E: Into<BoxError>>(
        mut self,
        run: impl Fn(Arc<K>, CancellationToken) -> Running + Send + Sync + 'static,
    ) -> Self
    where
        Running: Future<Output = Result<(), E>> + Send + 'static,
    {
        let product = self.product();
        self.recipe.edit(|details| {
            details.terms.run = Some(Arc::new(move |object, stop| {
                let running = product(object).map(|typed| run(typed, stop));
                Box::pin(async move { running?.await.map_err(Into::into) })
            }))
        });
        self
    }
}

/// An error for each service of `layer` that no host would run.
pub(super) fn misplaced(layer: &Layer, is_in_child: bool) -> impl Iterator<Item = Error> {
    let live = layer.nodes.iter().filter(|node| node.is_candidate || !node.replaced);
    live.filter_map(move |node| why_not_run(&node.recipe, is_in_child))
}

fn why_not_run(recipe: &Recipe, is_in_child: bool) -> Option<Error> {
    let (problem, fix) = if !recipe.terms().is_service() {
        return None;
    } else if recipe.decorates {
        ("is a decorator", "put `run` on a singleton that has the decorated kind as a field")
    } else if recipe.lifetime != Lifetime::Singleton && !recipe.is_instance() {
        ("is not a singleton", "make it a `singleton`")
    } else if is_in_child {
        ("is registered in a child, and a host runs only the root's services", "register it in the root")
    } else {
        return None;
    };
    let headline = format!("{} has a `run` function, but {problem}", recipe.label().placed());
    Some(Error::new(ErrorKind::Config, headline).help(fix))
}
