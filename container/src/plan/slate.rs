//! Every candidate for one kind and name.

use std::any::{Any, TypeId};
use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::routes::Target;
use crate::base::{IdMap, Name, TypeKey};
use crate::model::RareList;

/// A registration as a candidate for one kind.
#[derive(Clone, Copy)]
pub(crate) struct Binding {
    /// The level of the container that holds the registration.
    pub(crate) level: u32,
    pub(crate) node: u32,
    /// An index into the recipe's `supplies`.
    pub(crate) supply: u32,
    pub(crate) priority: i32,
    pub(crate) has_predicate: bool,
    pub(crate) has_context: bool,
    pub(crate) is_instance: bool,
    /// It comes from `replace`, so it answers a lookup with props and ignores them.
    pub(crate) is_replacement: bool,
    /// Another candidate has equal precedence, and only the order of scanned modules separates the two.
    pub(crate) may_tie: bool,
}

impl Binding {
    /// Orders lists, groups and decorators: parents first, then by priority, then as registered.
    pub(crate) fn list_order(&self) -> (u32, i32, u32) {
        (self.level, self.priority, self.node)
    }

    /// Within one container and context, the greater wins. The order of registration breaks a tie.
    pub(crate) fn precedence(&self) -> (bool, bool, i32) {
        (self.has_predicate, self.is_instance, self.priority)
    }

    pub(crate) fn is_conditional(&self) -> bool {
        self.has_context || self.has_predicate
    }

    /// Whether it is a ready instance that always applies, as a fake in a test does.
    pub(crate) fn is_unconditional_instance(&self) -> bool {
        self.is_instance && !self.is_conditional()
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        (self.level, self.node) == (other.level, other.node)
    }
}

/// The candidates for one kind and name, as one container sees them.
///
/// A child's slate starts as a copy of its parent's, so the nearest slate alone decides a lookup.
pub(crate) struct Slate {
    /// The winner in every context, if there is one and it has no decorator.
    pub(crate) fixed_winner: Option<Binding>,
    /// What is certain about a single lookup.
    pub(super) target: Target,
    /// Typed handles to the objects that the slate has lent.
    pub(crate) views: Views,
    /// In list order.
    pub(crate) candidates: SmallVec<[Binding; 1]>,
    /// Nearest container first. Empty if `candidates` is one unconditional registration, or none.
    pub(super) levels: Box<[RankedLevel]>,
    /// Innermost first.
    pub(crate) decorators: Box<[Binding]>,
    /// The decorators whose `over` and `under` contradict each other.
    pub(crate) decorator_cycle: RareList<Binding>,
    pub(crate) kind: TypeKey,
    pub(crate) name: Option<Name>,
    /// A context or a predicate can change the winner.
    pub(crate) has_variants: bool,
    /// A context can change the winner, whatever the predicates read.
    pub(crate) has_context_variants: bool,
    /// A child is to supply it.
    pub(crate) input: bool,
    /// Earlier suppliers were removed.
    pub(crate) removed: bool,
}

/// The candidates that one container holds, in groups that are each sorted best first.
#[derive(Default)]
pub(super) struct RankedLevel {
    pub(super) by_context: IdMap<TypeId, SmallVec<[Binding; 1]>>,
    pub(super) plain: SmallVec<[Binding; 1]>,
}

impl Slate {
    /// A slate with no candidates.
    #[inline]
    pub(super) fn new(kind: TypeKey, name: Option<Name>) -> Self {
        Self {
            fixed_winner: None,
            target: Target::MustChoose,
            views: Views::default(),
            candidates: SmallVec::new(),
            levels: Box::default(),
            decorators: Box::default(),
            decorator_cycle: RareList::NONE,
            kind,
            name,
            has_variants: false,
            has_context_variants: false,
            input: false,
            removed: false,
        }
    }

    /// Takes the candidates of `parent`, not yet ranked.
    pub(super) fn inherit(&mut self, parent: &Self) {
        (self.candidates, self.decorators) =
            (SmallVec::from_slice(&parent.candidates), parent.decorators.clone());
        (self.input, self.removed) = (parent.input, parent.removed);
    }
}

/// A list that only grows, so that `get_ref` can lend from it.
#[derive(Default)]
pub(crate) struct Views(OnceLock<Box<View>>);

struct View {
    /// The address of the erased object.
    object: usize,
    /// An `Arc` of the slate's kind.
    typed: Box<dyn Any + Send + Sync>,
    next: Views,
}

impl Views {
    /// Keeps `typed` as the view of the object at `object`, unless that has one.
    pub(crate) fn get_or_insert<K: ?Sized + Send + Sync + 'static>(
        &self,
        object: usize,
        typed: &Arc<K>,
    ) -> Option<&Arc<K>> {
        let mut views = self;
        loop {
            let view = views.0.get_or_init(|| {
                Box::new(View { object, typed: Box::new(Arc::clone(typed)), next: Self::default() })
            });
            if view.object == object {
                return view.typed.downcast_ref();
            }
            views = &view.next;
        }
    }
}
