//! Says from declarations what a lookup would do, before it is made.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::scope::Scope;
use super::walk::{Step, Walk};
use crate::model::{Lifetime, Need, PropUse, Recipe, Timing, Want};
use crate::plan::{Binding, Caching, Node, Question, Slate};

// How the prediction for a node's fields is remembered. A "yes" that holds only until the next singleton is
// built is stored as `YES_FOR_NOW` plus the number of singletons that have been built.
const UNKNOWN: u32 = 0;
const NO: u32 = 1;
const YES: u32 = 2;
const YES_FOR_NOW: u32 = 3;

/// Whether building `node` from `scope` may have to wait. It errs towards yes.
///
/// It may if the node reaches an async constructor, a singleton that is not built, or user code
/// whose lookups are not known: a predicate, an operator or a hand-written `Dependency`.
#[cfg(feature = "async")]
#[inline]
pub(super) fn may_await(scope: &Arc<Scope>, node: &Node, level: u32) -> bool {
    node.recipe.is_async() || fields_may_await(scope, node, level)
}

/// As `may_await`, for the fields of `node` without its constructor.
#[cfg(feature = "async")]
#[inline]
pub(super) fn fields_may_await(scope: &Arc<Scope>, node: &Node, level: u32) -> bool {
    let remembered = node.predictions[Question::MayAwait as usize].load(Ordering::Relaxed);
    if level == scope.layer_level && matches!(remembered, NO | YES) {
        return remembered == YES;
    }
    Prediction::new(scope, Question::MayAwait).of_fields(node, level) != NO
}

/// Whether `node` has nothing to wait for once `cached` is cached. `None` if that depends on a
/// singleton that is not built yet.
#[cfg(feature = "async")]
pub(super) fn awaits_only(scope: &Arc<Scope>, node: &Node, cached: &Node) -> Option<bool> {
    let prediction =
        Prediction { remembers: false, cached: Some(cached), ..Prediction::new(scope, Question::MayAwait) };
    let answer = prediction.of_node(node, prediction.scope.level);
    (answer < YES_FOR_NOW).then_some(answer == NO)
}

/// Whether what a handle to `slate` gives can depend on the context. It errs towards yes.
pub(super) fn may_depend_on_context(
    scope: &Arc<Scope>,
    slate: &Slate,
    is_list: bool,
    takes_props: bool,
) -> bool {
    let mut prediction = Prediction::new(scope, Question::MayDependOnContext);
    // A child's instances can cut a path to the context, and remembered answers do not know of them.
    // Nor can the nearest layer find those that are on `slate`.
    if scope.overrides_a_candidate()
        || slate.candidates.last().is_some_and(|last| last.level > scope.layer_level)
    {
        (prediction.scope, prediction.remembers) = (scope, false);
    }
    if let Some(fixed_winner) =
        slate.fixed_winner.as_ref().filter(|_| !is_list && !takes_props || slate.candidates.len() == 1)
        && (!takes_props || scope.node(fixed_winner).recipe.lifetime != Lifetime::Singleton)
    {
        return prediction.of_node(scope.node(fixed_winner), fixed_winner.level) != NO;
    }
    let mut walk = Walk::without_user_code(prediction.scope);
    walk.visit_slate(slate, is_list);
    // With props, the lookup passes over instances and builds even a singleton afresh.
    for binding in slate.candidates.iter().filter(|_| takes_props) {
        let recipe = &scope.node(binding).recipe;
        let can_win = is_list
            || slate
                .fixed_winner
                .is_none_or(|fixed_winner| fixed_winner.is_instance || fixed_winner.is(binding));
        if can_win
            && !recipe.has_hooks()
            && recipe.fields().iter().any(|field| field.prop != PropUse::Refused)
        {
            if recipe.looks_up_by_hand || recipe.is_conditional() {
                return true;
            }
            walk.enter(recipe.fields());
        }
    }
    prediction.search(walk) != NO
}

/// Whether the declarations of `recipe` show that it depends on the context. It errs towards no.
pub(super) fn reads_context(scope: &Scope, recipe: &Recipe) -> bool {
    let mut walk = Walk::new(scope);
    let enter = |walk: &mut Walk<'_>, recipe: &Recipe| {
        // Bound props may take the place of the field that reads the context.
        if recipe.terms().props.is_none() && recipe.lifetime != Lifetime::Singleton {
            walk.enter(recipe.fields());
        }
    };
    enter(&mut walk, recipe);
    while let Some(step) = walk.next() {
        match step {
            Step::Need(need) if matches!(need.want, Want::Context(_)) => return true,
            Step::Need(need) if need.timing == Timing::Now => walk.follow(&need),
            Step::Slate(slate, is_list) if slate.depends_on_context(is_list) => return true,
            Step::Slate(slate, is_list) if !has_predicate(slate, is_list) => walk.open(slate, is_list),
            Step::Node(_, node) if node.has_variants && node.recipe.lifetime == Lifetime::Scoped => {
                return true;
            }
            Step::Node(_, node) => enter(&mut walk, &node.recipe),
            Step::Implicit(item) => walk.enter(item.fields),
            _ => {}
        }
    }
    false
}

struct Prediction<'a> {
    /// The nearest container with registrations of its own, for which answers are remembered.
    scope: &'a Scope,
    question: Question,
    remembers: bool,
    /// What a "yes" that depends on an unbuilt singleton is stored as.
    for_now: u32,
    /// A scoped node that is taken to be in the cache.
    cached: Option<&'a Node>,
}

impl<'a> Prediction<'a> {
    fn new(scope: &'a Arc<Scope>, question: Question) -> Self {
        Self {
            scope: scope.at(scope.layer_level),
            question,
            remembers: true,
            for_now: YES_FOR_NOW + scope.singletons_built(),
            cached: None,
        }
    }

    fn of_node(&self, node: &Node, level: u32) -> u32 {
        self.answer_without_fields(node).unwrap_or_else(|| self.of_fields(node, level))
    }

    fn of_fields(&self, node: &Node, level: u32) -> u32 {
        self.recall(node, level).unwrap_or_else(|| {
            let mut walk = Walk::without_user_code(self.scope);
            walk.enter(node.recipe.fields());
            let answer = self.search(walk);
            self.remember(node, level, answer);
            answer
        })
    }

    /// The first "yes" on `walk`. If there is none, every node on it is remembered as a "no".
    fn search(&self, mut walk: Walk<'a>) -> u32 {
        let (mut cleared, is_about_context) = (Vec::new(), self.question == Question::MayDependOnContext);
        while let Some(step) = walk.next() {
            match step {
                Step::ByHand => return YES,
                Step::Need(need) if is_about_context && matches!(need.want, Want::Context(_)) => return YES,
                // A provider inside can pass props, which is too much to foresee.
                Step::Need(need) if is_about_context && self.takes_props(&need) => return YES,
                Step::Need(need) if is_about_context || need.timing == Timing::Now => walk.follow(&need),
                Step::Need(need) if need.timing == Timing::Supplier && self.lists_by_predicate(&need) => {
                    return YES;
                }
                Step::Need(_) => {}
                Step::Slate(slate, is_list) if self.slate_says_yes(slate, is_list) => return YES,
                Step::Slate(slate, is_list) => walk.open(slate, is_list),
                Step::Implicit(item) if self.recipe_says_yes(&Recipe::of(item)) => return YES,
                Step::Implicit(item) => walk.enter(item.fields),
                Step::Node(binding, node) => {
                    match self.answer_without_fields(node).or_else(|| self.recall(node, binding.level)) {
                        Some(NO) => {}
                        Some(yes) => return yes,
                        None => {
                            walk.enter(node.recipe.fields());
                            cleared.push((node, binding.level));
                        }
                    }
                }
            }
        }
        cleared.into_iter().for_each(|(node, level)| self.remember(node, level, NO));
        NO
    }

    /// The answer for `node`, if its fields have no say in it.
    fn answer_without_fields(&self, node: &Node) -> Option<u32> {
        let recipe = &node.recipe;
        if self.cached.is_some_and(|cached| std::ptr::eq(cached, node)) {
            return Some(NO);
        }
        if matches!(Caching::of(recipe, 0), Caching::Singleton(_)) {
            let is_pending = self.question == Question::MayAwait && node.built.get().is_none();
            return Some(if is_pending { self.for_now } else { NO });
        }
        let is_per_context = self.question == Question::MayDependOnContext
            && recipe.lifetime == Lifetime::Scoped
            && node.has_variants;
        (is_per_context || self.recipe_says_yes(recipe)).then_some(YES)
    }

    /// Whether the answer is yes whatever the fields of `recipe` lead to.
    fn recipe_says_yes(&self, recipe: &Recipe) -> bool {
        match self.question {
            Question::MayAwait => recipe.is_async(),
            Question::MayDependOnContext => recipe.looks_up_by_hand,
        }
    }

    /// Whether the answer is yes whatever the candidates on `slate` lead to.
    fn slate_says_yes(&self, slate: &Slate, is_list: bool) -> bool {
        // An ancestor builds the wrapper of its singleton from its own registrations, not from these.
        let is_wrapped_above = || {
            let is_singleton = |binding: &Binding| {
                matches!(Caching::of(&self.scope.node(binding).recipe, 0), Caching::Singleton(_))
            };
            slate.decorators.iter().any(|binding| binding.level < self.scope.level)
                && slate.candidates.iter().any(is_singleton)
        };
        has_predicate(slate, is_list)
            || match self.question {
                Question::MayAwait => is_wrapped_above(),
                Question::MayDependOnContext => slate.depends_on_context(is_list),
            }
    }

    /// Whether listing the suppliers of `need` may ask a predicate.
    fn lists_by_predicate(&self, need: &Need) -> bool {
        let Want::Kind(query) = &need.want else { return false };
        let mut slates =
            self.scope.slate(query.kind, None).into_iter().chain(self.scope.named_slates(query.kind));
        slates.any(|slate| has_predicate(slate, true))
    }

    /// Whether `need` is a provider whose target can be built afresh in place of a cached object.
    fn takes_props(&self, need: &Need) -> bool {
        let (Want::Kind(query), Timing::LaterWithProps | Timing::Supplier) = (&need.want, need.timing) else {
            return false;
        };
        let Some(slate) = self.scope.slate(query.kind, query.name()) else { return false };
        let recipes = || slate.candidates.iter().map(|binding| &self.scope.node(binding).recipe);
        recipes().any(|recipe| matches!(Caching::of(recipe, 0), Caching::Singleton(_)))
            && recipes().any(|recipe| recipe.fields().iter().any(|field| field.prop != PropUse::Refused))
    }

    fn recall(&self, node: &Node, level: u32) -> Option<u32> {
        let answer = match &self.scope.own_layer {
            Some(_) if self.remembers && level == self.scope.level => {
                node.predictions[self.question as usize].load(Ordering::Relaxed)
            }
            Some(layer) if self.remembers => {
                layer.inherited_predictions.lock().get(&self.key(node)).copied().unwrap_or(UNKNOWN)
            }
            _ => UNKNOWN,
        };
        (matches!(answer, NO | YES) || answer == self.for_now).then_some(answer)
    }

    fn remember(&self, node: &Node, level: u32, answer: u32) {
        match &self.scope.own_layer {
            Some(_) if self.remembers && level == self.scope.level => {
                node.predictions[self.question as usize].store(answer, Ordering::Relaxed)
            }
            Some(layer) if self.remembers => {
                _ = layer.inherited_predictions.lock().insert(self.key(node), answer)
            }
            _ => {}
        }
    }

    fn key(&self, node: &Node) -> (usize, usize) {
        (std::ptr::from_ref(node).addr(), self.question as usize)
    }
}

/// Whether a lookup on `slate` may ask a predicate.
pub(super) fn has_predicate(slate: &Slate, is_list: bool) -> bool {
    let any = |bindings: &[Binding]| bindings.iter().any(|binding| binding.has_predicate);
    any(&slate.decorators) || (is_list || slate.has_variants) && any(&slate.candidates)
}
