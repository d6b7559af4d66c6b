//! Decides which singletons a new generation shares with the one before.

use std::sync::Arc;

use super::cache::Singleton;
use super::scope::Scope;
use super::slots::Key;
use super::trace::Read;
use crate::base::{Ancestry, IdMap, SharedContext};
use crate::model::{Query, Shape};
use crate::plan::{Binding, Slate};

/// Gives `new` each singleton of `old` whose inputs, all the way down, are unchanged.
pub(crate) fn share_singletons(old: &Arc<Scope>, new: &Arc<Scope>) {
    let built = old.cache.lock().rare.as_ref().map(|rare| rare.singletons.clone()).unwrap_or_default();
    let nodes = new.layer().nodes.iter().filter(|node| node.is_listed);
    let registered: IdMap<usize, ()> = nodes.map(|node| (node.recipe.id, ())).collect();
    let mut comparison = Comparison { old, new, shared: IdMap::default() };
    let mut shared: Vec<Singleton> = Vec::with_capacity(built.len());
    for singleton in built {
        // A wrapper's reads say whether it is still in use.
        let is_in_use = singleton.key.wraps != 0 || registered.contains_key(&singleton.key.recipe);
        if is_in_use && singleton.reads.iter().all(|read| comparison.is_unchanged(read)) {
            comparison.shared.insert(singleton.key, ());
            shared.push(singleton);
        }
    }
    let closers = {
        let state = old.cache.lock();
        // Its hooks have run, or are running, so nothing of it is fit for use.
        let (false, Some(rare)) = (old.cache.is_closed(), &state.rare) else { return };
        rare.closers.iter().filter(|closer| comparison.shared.contains_key(&closer.key)).cloned().collect()
    };
    let mut state = new.cache.lock();
    state.rare().closers = closers;
    shared.into_iter().for_each(|singleton| state.adopt(singleton));
}

struct Comparison<'a> {
    old: &'a Arc<Scope>,
    new: &'a Arc<Scope>,
    shared: IdMap<Key, ()>,
}

impl Comparison<'_> {
    fn is_unchanged(&self, read: &Read) -> bool {
        let Self { old, new, .. } = *self;
        match read {
            Read::Lookup { query, winner } => {
                self.is_same_sole(query) || outline(old, query, *winner) == outline(new, query, *winner)
            }
            Read::Implicit(kind) => !new.knows(kind),
            // The two generations have one parent.
            Read::Singleton(level, key) => *level < new.level || self.shared.contains_key(key),
            Read::Wraps { kind, name, base, decorator } => {
                let chain = |scope: &Arc<Scope>| {
                    let slate = scope.slate(kind, name.as_deref())?;
                    let ids: Vec<usize> = slate.decorators.iter().map(|binding| id(scope, binding)).collect();
                    let inside = ids.iter().position(|id| id == decorator)?;
                    slate
                        .listed
                        .iter()
                        .any(|binding| id(scope, binding) == *base)
                        .then(|| ids[..inside].to_vec())
                };
                chain(new).is_some_and(|new| Some(new) == chain(old))
            }
            Read::Context => {
                SharedContext::identity(old.context.as_ref()) == SharedContext::identity(new.context.as_ref())
            }
            #[cfg(feature = "config")]
            Read::Setting(key) => old.settings().agrees_with(new.settings(), key),
            Read::Handle => false,
        }
    }

    /// The usual case, told without allocating.
    fn is_same_sole(&self, query: &Query<'_>) -> bool {
        let sole = |scope: &Arc<Scope>| Some(id(scope, &scope.slate(query.kind, query.name())?.sole?));
        query.shape == Shape::One && sole(self.old).is_some_and(|old| Some(old) == sole(self.new))
    }
}

fn id(scope: &Arc<Scope>, binding: &Binding) -> usize {
    scope.node(binding).recipe.id
}

/// The recipes that decide `query` in `scope`, in order: the candidates down to `winner`, then
/// the decorators. What their predicates read is recorded beside the lookup.
fn outline(scope: &Arc<Scope>, query: &Query<'_>, winner: Option<usize>) -> Vec<(usize, bool)> {
    let context = Ancestry::of(scope.context.as_ref());
    let applies = |binding: &&Binding| context.admits(scope.node(binding).recipe.terms().context.as_ref());
    let slates: Vec<&Slate> = match query.shape {
        Shape::Group => scope.named_slates(query.kind),
        _ => scope.slate(query.kind, query.name()).into_iter().collect(),
    };
    let (mut candidates, mut decorators): (Vec<Binding>, Vec<Binding>) = (Vec::new(), Vec::new());
    for slate in &slates {
        let before = candidates.len();
        match query.shape {
            Shape::All => candidates.extend(slate.listed.iter().filter(applies)),
            _ => slate.each_contender(context, |binding| candidates.push(*binding)),
        }
        if candidates.len() > before {
            decorators.extend(slate.decorators.iter().filter(applies));
        }
    }
    match query.shape {
        Shape::Group => candidates.sort_unstable_by_key(Binding::list_order),
        Shape::One => candidates.truncate(
            candidates
                .iter()
                .position(|binding| Some(id(scope, binding)) == winner)
                .map_or(usize::MAX, |last| last + 1),
        ),
        Shape::All => {}
    }
    let may_tie = |binding: &Binding| query.shape != Shape::All && binding.may_tie;
    let mut outline: Vec<_> =
        candidates.iter().chain(&decorators).map(|binding| (id(scope, binding), may_tie(binding))).collect();
    // A kind that has become an input is request state, even where it is optional.
    outline.extend((candidates.is_empty() && slates.iter().any(|slate| slate.input)).then_some((0, false)));
    outline
}
