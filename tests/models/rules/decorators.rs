//! The order of decorators.

use super::world::Seen;

fn must_be_outside(outer: &Seen, inner: &Seen) -> bool {
    let (outer, inner) = (&outer.spec, &inner.spec);
    (outer.over.is_some() && outer.over == inner.marker)
        || (inner.under.is_some() && inner.under == outer.marker)
}

/// Whether a decorator that does not apply is named by, or names, another. The manual does not say
/// whether it still affects the order.
pub fn passes_an_order_on(idle: &[&Seen], all: &[&Seen]) -> bool {
    idle.iter().any(|a| all.iter().any(|b| must_be_outside(a, b) || must_be_outside(b, a)))
}

fn is_allowed(order: &[&Seen]) -> bool {
    (0..order.len()).all(|outer| (0..outer).all(|inner| !must_be_outside(order[inner], order[outer])))
}

/// The orders, innermost first, that the manual allows: that of registration if `over` and `under`
/// agree with it, and otherwise each that they agree with. A contradiction leaves none.
pub fn orders<'a>(decorators: &[&'a Seen]) -> Vec<Vec<&'a Seen>> {
    if is_allowed(decorators) { vec![decorators.to_vec()] } else { every_allowed_order(decorators) }
}

pub fn every_allowed_order<'a>(decorators: &[&'a Seen]) -> Vec<Vec<&'a Seen>> {
    let mut orders: Vec<Vec<&Seen>> = vec![Vec::new()];
    for &decorator in decorators {
        let insertions = |order: &Vec<&'a Seen>| {
            let inserted = |at: usize| [&order[..at], &[decorator], &order[at..]].concat();
            (0..=order.len()).map(inserted).collect::<Vec<_>>()
        };
        orders = orders.iter().flat_map(insertions).filter(|order| is_allowed(order)).collect();
    }
    orders
}
