//! Walks the declared needs of registrations, as one container sees them. Nothing is built.
//!
//! The walk keeps its own stack, since a chain of dependencies can be of any length. Its caller
//! decides at each step whether to go further.

use super::scope::Scope;
use crate::base::IdMap;
use crate::model::{Field, Item, Need, Needs, Recipe, Shape, Want};
use crate::plan::{Binding, Node, Slate};

pub(super) struct Walk<'a> {
    scope: &'a Scope,
    pending: Vec<Step<'a>>,
    /// The address of each slate, node and item that has been queued, and whether it was as a list.
    seen: IdMap<(usize, usize), ()>,
    needs: Needs,
}

pub(super) enum Step<'a> {
    /// A declared need. [`Walk::follow`] goes on to its slates.
    Need(Need),
    /// A field that user code fills, and that has declared no need or has not been asked to.
    ByHand,
    /// The slate of a lookup, or of a list if the flag is set. [`Walk::open`] goes on to its nodes.
    Slate(&'a Slate, bool),
    /// A registration that a lookup may build. [`Walk::enter`] goes on to its fields.
    Node(Binding, &'a Node),
    /// A type that is built without being registered. [`Walk::enter`] goes on to its fields.
    Implicit(&'static Item),
}

impl<'a> Walk<'a> {
    /// A walk that calls the `declare` of users' operators and dependencies.
    pub(super) fn new(scope: &'a Scope) -> Self {
        Self { scope, pending: Vec::new(), seen: IdMap::default(), needs: Needs::new() }
    }

    /// A walk that does not call them, and gives [`Step::ByHand`] for each such field.
    pub(super) fn without_user_code(scope: &'a Scope) -> Self {
        Self { needs: Needs::without_user_code(), ..Self::new(scope) }
    }

    pub(super) fn enter(&mut self, fields: impl IntoIterator<Item = &'static Field>) {
        self.needs.declare(fields);
        self.pending.extend(self.needs.list.drain(..).map(Step::Need));
        self.pending.extend(self.needs.take_by_hand().then_some(Step::ByHand));
    }

    /// As `enter`, for a recipe that does not come from a [`Step::Node`], and so may be met again.
    pub(super) fn enter_once(&mut self, recipe: &Recipe) {
        // The flag tells the recipe from its node, which may have the same address.
        if self.is_new(recipe, true) {
            self.enter(recipe.fields());
        }
    }

    pub(super) fn follow(&mut self, need: &Need) {
        let Want::Kind(query) = &need.want else { return };
        if query.shape == Shape::Group {
            return self
                .scope
                .named_slates(query.kind)
                .into_iter()
                .for_each(|slate| self.visit_slate(slate, false));
        }
        if let Some(slate) = self.scope.slate(query.kind, query.name()) {
            self.visit_slate(slate, query.shape == Shape::All);
        }
        if let Some(item) = need.implicit().filter(|item| self.scope.builds_implicitly(item))
            && self.is_new(item, false)
        {
            self.pending.push(Step::Implicit(item));
        }
    }

    pub(super) fn visit_slate(&mut self, slate: &'a Slate, is_list: bool) {
        if self.is_new(slate, is_list) {
            self.pending.push(Step::Slate(slate, is_list));
        }
    }

    /// Goes on to the candidates that can be chosen under some context, and to the decorators.
    pub(super) fn open(&mut self, slate: &'a Slate, is_list: bool) {
        let candidates = if is_list { slate.candidates.clone() } else { slate.possible_winners() };
        if !candidates.is_empty() {
            candidates.iter().chain(&slate.decorators).for_each(|binding| self.visit_node(binding));
        }
    }

    pub(super) fn visit_node(&mut self, binding: &Binding) {
        let node = self.scope.node(binding);
        if self.is_new(node, false) {
            self.pending.push(Step::Node(*binding, node));
        }
    }

    fn is_new<T>(&mut self, thing: &T, is_list: bool) -> bool {
        self.seen.insert((std::ptr::from_ref(thing).addr(), is_list.into()), ()).is_none()
    }
}

impl<'a> Iterator for Walk<'a> {
    type Item = Step<'a>;

    fn next(&mut self) -> Option<Step<'a>> {
        self.pending.pop()
    }
}
