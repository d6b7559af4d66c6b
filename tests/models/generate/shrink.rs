//! Smaller variants of the parts of a case that fails.

use super::add;
use crate::case::{ContainerSpec, Spec, Step};

/// Each list that lacks one item.
pub fn without_one<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..items.len()).map(|index| [&items[..index], &items[index + 1..]].concat())
}

/// Each container that lacks the context, one step, or one need or option of a registration.
pub fn smaller_containers(container: &ContainerSpec) -> Vec<ContainerSpec> {
    let with_steps = |steps: Vec<Step>| ContainerSpec { steps, ..*container };
    let mut smaller: Vec<_> = without_one(&container.steps).map(with_steps).collect();
    smaller.extend(container.context.map(|_| ContainerSpec { context: None, ..container.clone() }));
    for (position, step) in container.steps.iter().enumerate() {
        let Step::Add(spec) = step else { continue };
        for spec in smaller_specs(spec) {
            let mut steps = container.steps.clone();
            steps[position] = add(spec);
            smaller.push(with_steps(steps));
        }
    }
    smaller
}

fn smaller_specs(spec: &Spec) -> Vec<Spec> {
    let cuts: [fn(&mut Spec) -> bool; 7] = [
        |spec| spec.activation.take().is_some(),
        |spec| spec.member().is_none() && spec.hook.take().is_some(),
        |spec| spec.marker.take().is_some(),
        |spec| spec.over.take().or(spec.under.take()).is_some(),
        |spec| std::mem::take(&mut spec.priority) != 0,
        |spec| std::mem::take(&mut spec.may_await),
        |spec| spec.member().is_none() && spec.kinds.len() > 1 && spec.kinds.pop().is_some(),
    ];
    let cut = |cut: fn(&mut Spec) -> bool| {
        let mut spec = spec.clone();
        cut(&mut spec).then_some(spec)
    };
    let with_fewer_needs = without_one(&spec.needs).filter(|_| spec.member().is_none());
    with_fewer_needs
        .map(|needs| Spec { needs, ..spec.clone() })
        .chain(cuts.into_iter().filter_map(cut))
        .collect()
}
