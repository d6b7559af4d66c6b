//! Builds the singletons up front.

use std::collections::HashSet;
use std::sync::Arc;

use super::choose::{Chooser, DecoratedWinner};
use super::winner::get_decorated;
use crate::base::{ErrorKind, IdMap, Result};
use crate::plan::{Binding, Caching, Slate};
use crate::run::construct::Frame;
use crate::run::scope::Scope;
use crate::run::walk::{Step, Walk};

/// A singleton or a decorated instance, as a candidate for one kind.
type Candidate<'a> = (&'a Slate, &'a Binding);

pub(crate) fn start(scope: &Arc<Scope>) -> Result<()> {
    let frame = Frame::new(scope, scope.context.as_ref());
    for candidate in candidates(scope)? {
        if let Some(chosen) = choose_to_start(&mut Chooser::new(&frame), scope, candidate)? {
            get_decorated(&frame, &chosen, None)?;
        }
    }
    Ok(())
}

/// As `start`, concurrently. `on_started` gets each registration that was chosen, once for each of its kinds.
#[cfg(feature = "async")]
pub(crate) async fn start_async(scope: &Arc<Scope>, mut on_started: impl FnMut(Binding)) -> Result<()> {
    use futures_util::stream::{FuturesUnordered, StreamExt};
    let frame = &Frame::new(scope, scope.context.as_ref());
    let mut candidates = candidates(scope)?;
    // A sync factory cannot await what it looks up by hand, so it is tried again once the
    // others are built.
    loop {
        let count = candidates.len();
        let mut starting = FuturesUnordered::new();
        for candidate in candidates.drain(..) {
            starting.push(async move { (candidate, start_one(frame, candidate).await) });
        }
        let mut refusal = None;
        while let Some((candidate, started)) = starting.next().await {
            match started {
                Err(error) if error.kind() == ErrorKind::NeedsAsync => {
                    candidates.push(candidate);
                    refusal.get_or_insert(error);
                }
                Err(error) => return Err(error),
                Ok(true) => on_started(*candidate.1),
                Ok(false) => {}
            }
        }
        match refusal {
            None => return Ok(()),
            Some(error) if candidates.len() == count => return Err(error),
            Some(_) => {}
        }
    }
}

/// `false` if its predicate rules the candidate out.
#[cfg(feature = "async")]
async fn start_one<'a>(frame: &Frame<'a>, candidate: Candidate<'a>) -> Result<bool> {
    use super::find_async::{choose, get_decorated_async};
    match choose(frame, |chooser| choose_to_start(chooser, frame.scope, candidate)).await? {
        Some(chosen) => get_decorated_async(frame, &chosen, None).await.map(|_| true),
        None => Ok(false),
    }
}

/// In the order of registration, without those that have been replaced.
fn candidates(scope: &Scope) -> Result<Vec<Candidate<'_>>> {
    scope.ensure_open()?;
    let restored = restored_nodes(scope);
    let is_live = |binding: &Binding| {
        !scope.node(binding).replaced || restored.contains(&(binding.level, binding.node))
    };
    let lists = std::cell::LazyCell::new(|| slates_asked_as_lists(scope, is_live));
    let mut candidates = Vec::new();
    for slate in nearest_slates(scope) {
        let contenders = slate.possible_winners();
        candidates.extend(slate.candidates.iter().map(|binding| (slate, binding)).filter(|(_, binding)| {
            let node = scope.node(binding);
            let may_win = contenders.binary_search_by_key(&binding.list_order(), Binding::list_order).is_ok();
            matches!(Caching::of(&node.recipe, binding.level), Caching::Singleton(_))
                && (may_win && is_live(binding) || lists.contains_key(&std::ptr::from_ref(slate).addr()))
                && node.recipe.required_prop().is_none()
        }));
    }
    candidates.sort_by_key(|(_, binding)| (binding.level, binding.node));
    Ok(candidates)
}

/// By level and index, the ancestors' nodes that are replaced by instances which `scope` has lost.
fn restored_nodes(scope: &Scope) -> HashSet<(u32, u32)> {
    let mut restored = HashSet::new();
    for slate in nearest_slates(scope).filter(|_| scope.level > 0) {
        for members in slate.candidates.chunk_by(|a, b| a.level == b.level) {
            if !members.iter().any(Binding::is_unconditional_instance) {
                let is_restored = |binding: &&Binding| {
                    let node = scope.node(binding);
                    node.replaced && node.is_written_for(binding)
                };
                restored
                    .extend(members.iter().filter(is_restored).map(|binding| (binding.level, binding.node)));
            }
        }
    }
    restored
}

/// The slates that decide lookups from `scope`, apart from those of instances that children were given.
fn nearest_slates(scope: &Scope) -> impl Iterator<Item = &Slate> {
    let is_nearest = |slate: &&Slate| {
        scope.slate(&slate.kind, slate.name.as_deref()).is_some_and(|nearest| std::ptr::eq(nearest, *slate))
    };
    scope.own_layers().flat_map(|layer| &layer.slates).filter(is_nearest)
}

/// The addresses of the slates that a live registration asks for as a list. As in `build`, a
/// registration that is removed or replaced counts only if a live one reaches it.
fn slates_asked_as_lists(scope: &Scope, is_live: impl Fn(&Binding) -> bool) -> IdMap<usize, ()> {
    let (mut walk, mut lists) = (Walk::new(scope), IdMap::default());
    for slate in nearest_slates(scope) {
        let bindings = slate.candidates.iter().chain(&slate.decorators);
        bindings.filter(|binding| is_live(binding)).for_each(|binding| walk.visit_node(binding));
    }
    // Handlers and `require` supply nothing, so they are on no slate.
    let nodes = scope.own_layers().flat_map(|layer| &layer.nodes);
    nodes.filter(|node| node.recipe.supplies.is_empty()).for_each(|node| walk.enter(node.recipe.fields()));
    while let Some(step) = walk.next() {
        match step {
            Step::Need(need) => walk.follow(&need),
            Step::Slate(slate, is_list) => {
                lists.extend(is_list.then(|| (std::ptr::from_ref(slate).addr(), ())));
                walk.open(slate, is_list);
            }
            Step::Node(_, node) => walk.enter(node.recipe.unbound_fields()),
            Step::Implicit(item) => walk.enter(item.fields),
            Step::ByHand => {}
        }
    }
    lists
}

/// The singleton with the wrappers that last as long, unless its predicate rules it out.
fn choose_to_start<'a>(
    chooser: &mut Chooser<'_, 'a>,
    scope: &Scope,
    (slate, winner): Candidate<'a>,
) -> Result<Option<DecoratedWinner<'a>>> {
    if none_if_needs_request(chooser.holds(winner))? != Some(true) {
        return Ok(None);
    }
    let count = slate.decorators.len();
    let undecorated = || DecoratedWinner { slate, winner, skipped: (0..count).collect() };
    let mut chosen = none_if_needs_request(chooser.decorate(slate, winner))?.unwrap_or_else(undecorated);
    let is_scoped = |position: &usize| {
        let decorator = &slate.decorators[*position];
        !chosen.skipped.contains(position)
            && Caching::Singleton(0).wrapped(&scope.node(decorator).recipe, 0) == Caching::Scoped
    };
    if let Some(first) = (0..count).find(is_scoped) {
        chosen.skipped =
            chosen.skipped.iter().copied().filter(|position| *position < first).chain(first..count).collect();
    }
    Ok(Some(chosen))
}

/// `None` for a predicate that needs a request to decide, which is left until there is one.
fn none_if_needs_request<T>(asked: Result<T>) -> Result<Option<T>> {
    match asked {
        Err(error)
            if matches!(
                error.kind(),
                ErrorKind::OutsideScope | ErrorKind::NotFound | ErrorKind::NoContext
            ) =>
        {
            Ok(None)
        }
        asked => asked.map(Some),
    }
}
