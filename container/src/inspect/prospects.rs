//! Says why each supplier of a kind wins or loses, under every context at once and without asking
//! a predicate.

use std::any::TypeId;
use std::collections::HashMap;
use std::sync::Arc;

use smallvec::SmallVec;

use super::explain::first_difference;
use crate::base::TypeKey;
use crate::plan::{Binding, Slate};
use crate::run::Scope;

pub(super) struct Prospects<'a> {
    scope: &'a Arc<Scope>,
    slate: &'a Slate,
    /// The suppliers that can win, in list order.
    contenders: SmallVec<[Binding; 1]>,
    /// For each level and context, the contender that has no predicate.
    certain: HashMap<(u32, Option<TypeId>), Binding>,
    /// The contender that wins when no context or predicate applies.
    fallback: Option<Binding>,
}

impl<'a> Prospects<'a> {
    pub(super) fn new(scope: &'a Arc<Scope>, slate: &'a Slate) -> Self {
        let contenders = slate.possible_winners();
        let fallback = contenders.iter().find(|binding| !binding.is_conditional()).copied();
        let mut prospects = Self { scope, slate, contenders, certain: HashMap::new(), fallback };
        let certain = prospects.contenders.iter().filter(|binding| !binding.has_predicate);
        prospects.certain = certain.map(|binding| (prospects.group(binding), *binding)).collect();
        prospects
    }

    /// The label of the arrow to `binding`, and the reason in full. An input has no binding.
    pub(super) fn of(&self, binding: Option<&Binding>) -> (String, String) {
        let Some(binding) = binding else { return (String::new(), "is supplied by a child".to_owned()) };
        if let Some(position) = self.slate.decorators.iter().position(|other| other.is(binding)) {
            let reason = format!("wraps the winner{}", self.conditions(binding));
            return (format!("wrapper {}", position + 1), reason);
        }
        match self.beaten_by(binding) {
            Some(winner) if self.ties(winner, binding) => ("in lists only".to_owned(), self.tie_with(winner)),
            Some(winner) => {
                let (name, rule) = (self.name(winner), first_difference(self.scope, winner, binding));
                ("in lists only".to_owned(), format!("loses to {name} by {rule}, so only lists have it"))
            }
            None => (String::new(), self.victory(binding)),
        }
    }

    fn victory(&self, binding: &Binding) -> String {
        if binding.is_conditional() {
            return format!("can win{}", self.conditions(binding));
        }
        let beaten =
            self.slate.candidates.iter().filter(|it| self.beaten_by(it).is_some_and(|by| by.is(binding)));
        // The closest rival is the one that the last rule had to separate.
        let closest = beaten.map(|rival| (first_difference(self.scope, binding, rival), rival));
        let victory = match closest.max_by_key(|(rule, _)| *rule) {
            _ if binding.is_replacement => "wins as the replacement".to_owned(),
            Some((_, rival)) if self.ties(binding, rival) => return self.tie_with(rival),
            Some((rule, rival)) => format!("wins over {} by {rule}", self.name(rival)),
            None if self.contenders.len() == 1 => "wins as the only supplier".to_owned(),
            None => "wins".to_owned(),
        };
        match self.contenders.len() {
            1 => victory,
            _ => format!("{victory}, unless a supplier with a context or a predicate applies"),
        }
    }

    /// The supplier that always comes before `binding`, unless `binding` can win.
    fn beaten_by(&self, binding: &Binding) -> Option<&Binding> {
        if self.contenders.binary_search_by_key(&binding.list_order(), Binding::list_order).is_ok() {
            return None;
        }
        self.certain.get(&self.group(binding)).or(self.fallback.as_ref())
    }

    fn ties(&self, winner: &Binding, rival: &Binding) -> bool {
        let is_peer = self.group(winner) == self.group(rival) && winner.precedence() == rival.precedence();
        // Only the ranked copy of a binding knows whether it may tie.
        let may_tie = self.certain.get(&self.group(winner)).is_some_and(|ranked| ranked.may_tie);
        may_tie && is_peer && self.scope.unordered(winner, rival)
    }

    fn tie_with(&self, rival: &Binding) -> String {
        format!("ties with {}, from another module of the same scan", self.name(rival))
    }

    fn conditions(&self, binding: &Binding) -> String {
        match (self.context(binding), binding.has_predicate) {
            (Some(context), true) => format!(" when the context is `{context}` and its predicate holds"),
            (Some(context), false) => format!(" when the context is `{context}`"),
            (None, true) => " when its predicate holds".to_owned(),
            (None, false) => String::new(),
        }
    }

    fn group(&self, binding: &Binding) -> (u32, Option<TypeId>) {
        (binding.level, self.context(binding).map(|context| context.id))
    }

    fn context(&self, binding: &Binding) -> Option<TypeKey> {
        self.scope.node(binding).recipe.terms().context
    }

    fn name(&self, binding: &Binding) -> String {
        self.scope.node(binding).recipe.label().quoted()
    }
}
