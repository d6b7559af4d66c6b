//! The order in which decorators wrap.

use super::slate::Binding;
use crate::base::TypeKey;
use crate::model::Recipe;

/// Sorts `decorators` innermost first, and returns those whose order contradicts itself.
///
/// They stay in list order, except that one which must be further in than it stands moves just
/// far enough inwards, and one that must be further out just far enough outwards.
pub(super) fn sort<'a>(decorators: &mut [Binding], recipe: impl Fn(&Binding) -> &'a Recipe) -> Vec<Binding> {
    decorators.sort_unstable_by_key(Binding::list_order);
    let names =
        |keys: &[TypeKey], other: &Binding| recipe(other).item().is_some_and(|item| keys.contains(&item));
    let says_over = |outer: &Binding, inner: &Binding| names(&recipe(outer).terms().over, inner);
    let says_under = |inner: &Binding, outer: &Binding| names(&recipe(inner).terms().under, outer);
    let is_inside = |inner: &Binding, outer: &Binding| says_over(outer, inner) || says_under(inner, outer);

    // One that says `under = D` takes its turn when `D` would have.
    let mut turns: Vec<usize> = (0..decorators.len()).collect();
    for _ in 0..decorators.len() {
        let before = turns.clone();
        for (index, inner) in
            decorators.iter().enumerate().filter(|(_, inner)| !recipe(inner).terms().under.is_empty())
        {
            let outers = decorators.iter().zip(&before).filter(|(outer, _)| says_under(inner, outer));
            turns[index] = outers.map(|(_, turn)| *turn).fold(before[index], usize::min);
        }
        if turns == before {
            break;
        }
    }
    let mut waiting: Vec<(usize, Binding)> = turns.into_iter().zip(decorators.iter().copied()).collect();
    waiting.sort_by_key(|(turn, _)| *turn);
    let mut waiting: Vec<Binding> = waiting.into_iter().map(|(_, binding)| binding).collect();

    let mut placed = 0;
    while let Some(free) =
        waiting.iter().position(|outer| !waiting.iter().any(|inner| is_inside(inner, outer)))
    {
        decorators[placed] = waiting.remove(free);
        placed += 1;
    }
    decorators[placed..].copy_from_slice(&waiting);
    // What is left is a contradiction, and whatever only wants to be outside it.
    while let Some(bystander) =
        waiting.iter().position(|inner| !waiting.iter().any(|outer| is_inside(inner, outer)))
    {
        waiting.remove(bystander);
    }
    waiting
}
