//! Sorts the candidates of a slate, for lists and for single lookups.

use std::cmp::Reverse;

use super::layer::Node;
use super::place::Place;
use super::select::peers;
use super::slate::{Binding, RankedLevel, Slate};

#[inline]
pub(super) fn rank<'a>(slate: &mut Slate, node: &impl Fn(&Binding) -> &'a Node) {
    match slate.candidates.as_slice() {
        [] => {}
        [only] if !only.is_conditional() => slate.fixed_winner = Some(*only),
        _ => rank_rivals(slate, node),
    }
}

fn rank_rivals<'a>(slate: &mut Slate, node: &impl Fn(&Binding) -> &'a Node) {
    slate.candidates.sort_unstable_by_key(Binding::list_order);
    let place = |binding: &Binding| node(binding).placement.place.as_deref();
    let by_level = || slate.candidates.chunk_by(|a, b| a.level == b.level);
    let mut levels = Vec::with_capacity(by_level().count());
    for bindings in by_level().rev() {
        let mut level = RankedLevel::default();
        for &binding in bindings {
            match node(&binding).recipe.terms().context {
                Some(context) => level.by_context.entry(context.id).or_default().push(binding),
                None => level.plain.push(binding),
            }
        }
        level.by_context.values_mut().for_each(|group| rank_group(group, &place));
        rank_group(&mut level.plain, &place);
        levels.push(level);
    }
    slate.levels = levels.into();
    let contenders = slate.possible_winners();
    slate.has_variants = contenders.iter().any(Binding::is_conditional);
    slate.has_context_variants = contenders.iter().any(|binding| binding.has_context);
    slate.fixed_winner = contenders.first().copied().filter(|winner| !slate.has_variants && !winner.may_tie);
}

/// Sorts the candidates of one container and context, best first.
fn rank_group<'a>(group: &mut [Binding], place: &impl Fn(&Binding) -> Option<&'a Place>) {
    if group.len() < 2 {
        return group.iter_mut().for_each(|only| only.may_tie = false);
    }
    group.sort_unstable_by_key(|binding| Reverse((binding.precedence(), binding.node)));
    if group.iter().filter_map(place).any(Place::has_switch) {
        group
            .chunk_by_mut(|a, b| a.precedence() == b.precedence())
            .for_each(|equals| put_switched_first(equals, 0, place));
    }
    for position in (0..group.len()).rev() {
        let candidate = group[position];
        // Behind a peer that is certain to match, a candidate is never reached.
        let is_reached = candidate.has_predicate
            || position == 0
            || group[position - 1].precedence() != candidate.precedence();
        let Some(own) = place(&candidate).filter(|_| is_reached) else {
            group[position].may_tie = false;
            continue;
        };
        // A peer from the same place has the same rivals, which spares a long run of them a search each.
        let next = peers(group, position).next().filter(|next| next.has_predicate);
        group[position].may_tie =
            match next.filter(|next| place(next).is_some_and(|it| std::ptr::eq(it, own))) {
                Some(next) => next.may_tie,
                None => peers(group, position).filter_map(place).any(|other| own.is_unordered_with(other)),
            };
    }
}

/// Within each scan, moves the registrations that were switched on ahead of the unconditional ones.
///
/// `equals` has the latest first. `depth` counts the `setup` functions between it and the builder.
fn put_switched_first<'a>(
    equals: &mut [Binding],
    depth: usize,
    place: &impl Fn(&Binding) -> Option<&'a Place>,
) {
    let step = |binding: &Binding| place(binding)?.path().get(depth).copied();
    let is_switched = |binding: &Binding| {
        place(binding).is_some_and(|place| place.path().iter().skip(depth).any(|place| place.is_switched))
    };
    for scan in equals.chunk_by_mut(|a, b| step(a).zip(step(b)).is_some_and(|(a, b)| a.scan == b.scan)) {
        if scan.len() < 2 {
            continue;
        }
        let (mut ahead, mut behind) = (Vec::new(), Vec::new());
        for item in scan.chunk_by_mut(|a, b| step(a).zip(step(b)).is_some_and(|(a, b)| a.has_setup_of(b))) {
            put_switched_first(item, depth + 1, place);
            // The calls of one `setup` function keep their order, so none overtakes a later call.
            let (switched, rest) = item.split_at(item.iter().take_while(|it| is_switched(it)).count());
            ahead.extend_from_slice(switched);
            behind.extend_from_slice(rest);
        }
        ahead.append(&mut behind);
        scan.copy_from_slice(&ahead);
    }
}
