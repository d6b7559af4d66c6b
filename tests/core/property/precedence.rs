//! The model's first half: which registrations a lookup chooses. It is slow and plain on purpose.

use container::Rule;

use super::case::{Case, Name, Person, Predicate, Spec, Step};

/// A registration, as some container sees it.
#[derive(Clone)]
pub struct Seen<'a> {
    pub spec: &'a Spec,
    /// Containers are numbered parents first, so along one line a higher holder is nearer.
    pub holder: usize,
    /// Those of its kinds that have not been removed.
    pub kinds: Vec<usize>,
}

/// The rules for the best match, in their order. The lowest wins.
pub type Rank = [i64; 6];

pub const RULES: [Rule; 6] = [
    Rule::NearerContainer,
    Rule::CloserContext,
    Rule::Predicate,
    Rule::Instance,
    Rule::Priority,
    Rule::Later,
];

/// A container under a context.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub container: usize,
    pub context: Option<Person>,
}

impl Place {
    /// The container under its own context, or the one it inherits.
    pub fn of(case: &Case, container: usize) -> Self {
        let context = line(case, container).iter().rev().find_map(|&index| case.containers[index].context);
        Self { container, context }
    }

    pub fn customer(self) -> Option<usize> {
        self.context?.customer_number()
    }

    /// How far the spec's context is from this one, if it applies at all.
    pub fn distance(self, spec: &Spec) -> Option<usize> {
        match spec.context {
            None => Some(99),
            Some(class) => self.context?.classes().iter().position(|&own| own == class),
        }
    }

    pub fn satisfies(self, spec: &Spec) -> bool {
        match spec.when {
            None => true,
            Some(Predicate::Fixed(answer)) => answer,
            Some(Predicate::CustomerIs(number)) => self.customer() == Some(number),
        }
    }

    pub fn rank(self, seen: &Seen<'_>) -> Rank {
        let spec = seen.spec;
        [
            -(seen.holder as i64),
            self.distance(spec).unwrap() as i64,
            spec.when.is_none().into(),
            (!spec.style.is_ready()).into(),
            -i64::from(spec.priority),
            -(spec.id as i64),
        ]
    }
}

/// The container and its ancestors, the root first.
pub fn line(case: &Case, container: usize) -> Vec<usize> {
    let mut line: Vec<_> =
        std::iter::successors(Some(container), |&index| case.containers[index].parent).collect();
    line.reverse();
    line
}

/// Replays every step from the root down to `container`.
pub fn visible(case: &Case, container: usize) -> Vec<Seen<'_>> {
    let mut visible: Vec<Seen<'_>> = Vec::new();
    for holder in line(case, container) {
        for step in &case.containers[holder].steps {
            match step {
                Step::Add(spec) => {
                    let identity = |spec: &Spec| (spec.item, spec.name, spec.context);
                    visible.retain(|seen| spec.item.is_none() || identity(seen.spec) != identity(spec));
                    visible.push(Seen { spec, holder, kinds: spec.kinds.clone() });
                }
                Step::Remove(kind, name) => {
                    for seen in
                        visible.iter_mut().filter(|seen| !seen.spec.decorates && seen.spec.name == *name)
                    {
                        seen.kinds.retain(|own| own != kind);
                    }
                }
                Step::RemoveItem(item, name) => {
                    let is_named = |spec: &Spec| spec.name == *name || spec.decorates && name.is_none();
                    visible.retain(|seen| !(seen.spec.item == Some(*item) && is_named(seen.spec)));
                }
            }
        }
    }
    visible
}

/// The suppliers, or else the decorators, of a kind and name, in any context and in their order.
pub fn matching<'a>(visible: &[Seen<'a>], kind: usize, name: Name, decorators: bool) -> Vec<Seen<'a>> {
    let matches = |seen: &&Seen<'_>| {
        seen.kinds.contains(&kind) && seen.spec.name == name && seen.spec.decorates == decorators
    };
    visible.iter().filter(matches).cloned().collect()
}

/// The suppliers for the place's context, best first, before any predicate is asked.
pub fn ranked<'a>(visible: &[Seen<'a>], place: Place, kind: usize, name: Name) -> Vec<Seen<'a>> {
    let mut suppliers = matching(visible, kind, name, false);
    suppliers.retain(|seen| place.distance(seen.spec).is_some());
    suppliers.sort_by_key(|seen| place.rank(seen));
    suppliers
}

pub fn sort_as_list(members: &mut [Seen<'_>]) {
    members.sort_by_key(|seen| (seen.holder, seen.spec.priority, seen.spec.id));
}

fn must_be_outside(outer: &Spec, inner: &Spec) -> bool {
    (outer.over.is_some() && outer.over == inner.item) || (inner.under.is_some() && inner.under == outer.item)
}

/// Whether a decorator that does not apply is named by, or names, another. The rules do not say
/// whether it still affects the order.
pub fn passes_an_order_on(idle: &[Seen<'_>], all: &[Seen<'_>]) -> bool {
    idle.iter()
        .any(|a| all.iter().any(|b| must_be_outside(a.spec, b.spec) || must_be_outside(b.spec, a.spec)))
}

fn is_allowed(order: &[Seen<'_>]) -> bool {
    (0..order.len())
        .all(|outer| (0..outer).all(|inner| !must_be_outside(order[inner].spec, order[outer].spec)))
}

/// The orders, innermost first, that the rules allow: that of registration if `over` and `under`
/// agree with it, and otherwise each that they agree with. A contradiction leaves none.
pub fn orders<'a>(decorators: &[Seen<'a>]) -> Vec<Vec<Seen<'a>>> {
    if is_allowed(decorators) { vec![decorators.to_vec()] } else { every_allowed_order(decorators) }
}

pub fn every_allowed_order<'a>(decorators: &[Seen<'a>]) -> Vec<Vec<Seen<'a>>> {
    let mut orders: Vec<Vec<Seen<'a>>> = vec![Vec::new()];
    for decorator in decorators {
        let insertions = |order: &Vec<Seen<'a>>| {
            let inserted = |at: usize| [&order[..at], std::slice::from_ref(decorator), &order[at..]].concat();
            (0..=order.len()).map(inserted).collect::<Vec<_>>()
        };
        orders = orders.iter().flat_map(insertions).filter(|order| is_allowed(order)).collect();
    }
    orders
}
