//! Builds the singletons up front.

use std::any::TypeId;
use std::collections::HashSet;
use std::sync::Arc;

use super::choose::Choice;
use super::extras::Extras;
use super::frame::Frame;
use super::scope::Scope;
use crate::base::{ErrorKind, Result};
use crate::model::{Needs, Shape, Want};
use crate::plan::{Binding, Home, Slate};

/// A singleton or a decorated instance, as a supplier of one kind.
type Candidate<'a> = (&'a Slate, Binding);

impl Scope {
    pub(crate) fn start(self: &Arc<Self>) -> Result<()> {
        let frame = Frame::of(self);
        for candidate in self.to_start()? {
            if let Some(choice) = frame.choose_to_start(candidate, None)? {
                frame.deliver(&choice, None)?;
            }
        }
        Ok(())
    }

    #[cfg(feature = "async")]
    pub(crate) async fn start_async(self: &Arc<Self>) -> Result<()> {
        use futures_util::stream::{FuturesUnordered, StreamExt};
        let frame = &Frame::of(self);
        let mut candidates = self.to_start()?;
        // A sync factory cannot await what it looks up by hand, so it gets another turn once the
        // others are built.
        loop {
            let count = candidates.len();
            let mut starting = FuturesUnordered::new();
            for candidate in candidates.drain(..) {
                starting.push(async move { (candidate, frame.start_one_async(candidate).await) });
            }
            let mut refusal = None;
            while let Some((candidate, started)) = starting.next().await {
                match started {
                    Err(error) if error.kind() == ErrorKind::NeedsAsync => {
                        candidates.push(candidate);
                        refusal.get_or_insert(error);
                    }
                    started => started?,
                }
            }
            match refusal {
                None => return Ok(()),
                Some(error) if candidates.len() == count => return Err(error),
                Some(_) => {}
            }
        }
    }

    /// In the order of registration, without those that have been replaced.
    fn to_start(self: &Arc<Self>) -> Result<Vec<Candidate<'_>>> {
        self.ensure_open()?;
        let listed = self.listed_kinds();
        let mut candidates = Vec::new();
        for slate in self.planned_layers().flat_map(|layer| &layer.slates) {
            if !self
                .slate(&slate.kind, slate.name.as_deref())
                .is_some_and(|nearest| std::ptr::eq(nearest, slate))
            {
                continue;
            }
            let contenders = slate.contenders_in_any_context();
            candidates.extend(slate.listed.iter().map(|binding| (slate, *binding)).filter(|(_, binding)| {
                let node = self.node(binding);
                let may_win =
                    contenders.binary_search_by_key(&binding.list_order(), Binding::list_order).is_ok();
                let is_used = (may_win && !node.replaced) || listed.contains(&slate.kind.id);
                is_used
                    && matches!(Home::of(&node.recipe, binding.level), Home::Holder(_))
                    && node.recipe.required_prop().is_none()
            }));
        }
        candidates.sort_by_key(|(_, binding)| (binding.level, binding.node));
        Ok(candidates)
    }

    /// The kinds that some field asks for as a list.
    fn listed_kinds(self: &Arc<Self>) -> HashSet<TypeId> {
        let mut needs = Needs::new();
        needs.declare(
            self.planned_layers().flat_map(|layer| &layer.nodes).flat_map(|node| node.recipe.fields()),
        );
        let lists = needs.list.iter().filter_map(|need| match &need.want {
            Want::Kind(query) if query.shape == Shape::All => Some(query.kind.id),
            _ => None,
        });
        lists.collect()
    }
}

impl<'a> Frame<'a> {
    #[cfg(feature = "async")]
    async fn start_one_async(&self, candidate: Candidate<'a>) -> Result<()> {
        let mut choice = None;
        self.choose_async(|prepared| self.choose_to_start(candidate, prepared).map(|chosen| choice = chosen))
            .await?;
        match choice {
            Some(choice) => self.deliver_async(&choice, None).await.map(drop),
            None => Ok(()),
        }
    }

    /// The singleton with the wrappers that last as long, unless its predicate rules it out.
    fn choose_to_start(
        &self,
        (slate, binding): Candidate<'a>,
        prepared: Option<&Arc<Extras>>,
    ) -> Result<Option<Choice<'a>>> {
        let holds = self.holds(&binding, prepared);
        if !unless_for_requests(holds)? {
            return Ok(None);
        }
        let job = self.job(self.scope, &binding)?;
        let mut wrappers = unless_for_requests(self.decorators(slate, prepared))?;
        let is_scoped = |decorator: &Binding| {
            job.home.wrapped(&self.scope.node(decorator).recipe, decorator.level) == Home::Asked
        };
        wrappers.truncate(wrappers.iter().position(is_scoped).unwrap_or(wrappers.len()));
        Ok(Some(Choice::Build(job, wrappers)))
    }
}

/// A predicate that needs a request to decide is left until there is one.
fn unless_for_requests<T: Default>(asked: Result<T>) -> Result<T> {
    match asked {
        Err(error)
            if matches!(
                error.kind(),
                ErrorKind::OutsideScope | ErrorKind::NotFound | ErrorKind::NoContext
            ) =>
        {
            Ok(T::default())
        }
        asked => asked,
    }
}
