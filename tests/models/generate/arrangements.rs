//! Groups of registrations that single random steps seldom come to.

use container::Lifetime;

use super::{Generator, add};
use crate::case::*;

impl Generator {
    pub(super) fn stack_of_decorators(&mut self) -> Vec<Step> {
        let kind = Kind::Trait(self.rng.usize(..TRAITS));
        let decorator = |marker: usize| {
            let other = Some((marker + 1) % 3);
            let (over, under) =
                self.pick(&[(other, None), (other, None), (None, other), (None, other), (None, None)]);
            add(Spec {
                decorates: true,
                marker: Some(marker),
                over,
                under,
                ..self.next_spec(Style::Factory, kind)
            })
        };
        (0..3).map(decorator).collect()
    }

    pub(super) fn group(&mut self) -> Vec<Step> {
        let kind = Kind::Trait(self.rng.usize(..TRAITS));
        self.favourite = Some(Query { kind, shape: Shape::Group });
        let member = |name: &'static str| {
            let spec = Spec {
                name: Some(name),
                priority: self.rng.i32(-1..=1),
                ..self.next_spec(Style::Closure, kind)
            };
            let spec = Spec {
                when: self.maybe(40, &[Predicate::SwitchIs(true), Predicate::SwitchIs(false)]),
                ..spec
            };
            add(self.with_body(spec))
        };
        let members = ["b", "a", "c"].map(member);
        members.into_iter().chain([Step::Switch { is_on: self.rng.bool(), is_ready: false }]).collect()
    }

    /// Objects with hooks, of which the first reaches the rest through a handle, so that it is the oldest.
    pub(super) fn chain_of_hooks(&mut self) -> Vec<Step> {
        let lifetime =
            if self.is_for_rebuilds || self.rng.bool() { Lifetime::Singleton } else { Lifetime::Scoped };
        let handle_at = self.rng.usize(..TRAITS - 1);
        self.favourite = Some(Query { kind: Kind::Trait(0), shape: Shape::One });
        let link = |number: usize| {
            let mut spec = self.next_spec(Style::Declared(0), Kind::Trait(number));
            let shape =
                if number == handle_at { self.pick(&[Shape::Lazy, Shape::Provider]) } else { Shape::One };
            spec.needs.extend(
                (number + 1 < TRAITS).then_some(Need::Ask(Query { kind: Kind::Trait(number + 1), shape })),
            );
            add(Spec { style: self.available_style(&spec), lifetime, hook: Some(self.hook()), ..spec })
        };
        let mut steps: Vec<_> = (0..TRAITS).map(link).collect();
        let wrapper = Spec {
            decorates: true,
            hook: Some(self.hook()),
            ..self.next_spec(Style::Factory, Kind::Trait(handle_at))
        };
        steps.extend(self.rng.bool().then(|| add(wrapper)));
        steps
    }

    /// A scoped object that reads the context after an async part, and does without another that may fail.
    pub(super) fn user_of_slow_and_broken_parts(&mut self) -> Vec<Step> {
        let ask = |number: usize, shape: Shape| Query { kind: Kind::Trait(number), shape };
        self.favourite = Some(ask(0, Shape::One));
        let needs = vec![Need::Ask(ask(1, Shape::Tolerant)), Need::Ask(ask(2, Shape::One)), Need::Customer];
        let user =
            Spec { lifetime: Lifetime::Scoped, needs, ..self.next_spec(Style::Declared(0), Kind::Trait(0)) };
        vec![
            add(Spec { style: self.available_style(&user), ..user }),
            add(Spec { fails: self.rng.bool(), ..self.next_spec(Style::Closure, Kind::Trait(1)) }),
            add(Spec { may_await: true, ..self.next_spec(Style::Closure, Kind::Trait(2)) }),
        ]
    }
}
