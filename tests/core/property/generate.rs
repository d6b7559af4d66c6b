//! Makes a case from a seed, and smaller cases from one that fails.

use container::Lifetime;
use fastrand::Rng;

use super::case::*;

pub fn case(seed: u64) -> Case {
    let mut rng = Rng::with_seed(seed);
    let (has_input, is_tame) = (rng.u8(..100) < 30, rng.bool());
    let mut generator = Generator { rng, specs: 0, has_input, is_tame };
    let count = generator.rng.usize(1..=5);
    let containers = (0..count).map(|index| generator.container(index)).collect();
    let lookups = (0..24).map(|_| generator.lookup(count)).collect();
    Case { containers, lookups }
}

/// Each case that lacks one lookup, step, need or container.
pub fn smaller(case: &Case) -> Vec<Case> {
    let mut cases = Vec::new();
    let mut edit = |change: &dyn Fn(&mut Case)| {
        cases.push(case.clone());
        cases.last_mut().map(change);
    };
    for lookup in 0..case.lookups.len() {
        edit(&|case| _ = case.lookups.remove(lookup));
    }
    let last = case.containers.len() - 1;
    if last > 0 && case.lookups.iter().all(|lookup| lookup.container != last) {
        edit(&|case| _ = case.containers.pop());
    }
    for (index, container) in case.containers.iter().enumerate() {
        for (position, step) in container.steps.iter().enumerate() {
            edit(&|case| _ = case.containers[index].steps.remove(position));
            let Step::Add(spec) = step else { continue };
            for need in 0..spec.needs.len() {
                let mut spec = spec.clone();
                spec.needs.remove(need);
                edit(&|case| case.containers[index].steps[position] = Step::Add(spec.clone()));
            }
        }
    }
    cases
}

struct Generator {
    rng: Rng,
    specs: usize,
    has_input: bool,
    /// Avoids most wiring faults, so that lookups get far enough to meet the caches.
    is_tame: bool,
}

impl Generator {
    fn percent(&mut self, chance: u8) -> bool {
        self.rng.u8(..100) < chance
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn maybe<T: Copy>(&mut self, chance: u8, choices: &[T]) -> Option<T> {
        self.percent(chance).then(|| self.pick(choices))
    }

    fn maybe_item(&mut self, chance: u8) -> Option<usize> {
        self.percent(chance).then(|| self.rng.usize(..ITEMS))
    }

    fn container(&mut self, index: usize) -> ContainerSpec {
        let parent = (index > 0).then(|| self.rng.usize(..index));
        let context = self.maybe(if index == 0 { 15 } else { 45 }, &Person::ALL);
        let mut steps = Vec::new();
        if index == 0 {
            for kind in 0..KINDS {
                if self.has_input && kind == INPUT_KIND {
                    steps.push(Step::Add(self.next_spec(Style::Input, kind)));
                } else if self.is_tame {
                    let spec = self.next_spec(Style::Annotated, kind);
                    steps.push(Step::Add(self.with_body(spec)));
                }
            }
        }
        // A child with nothing but instances takes a path of its own through the engine.
        let is_light = index > 0 && self.percent(40);
        let count = if index == 0 { self.rng.usize(1..=8) } else { self.rng.usize(..=3) };
        for _ in 0..count.min(MOST_SPECS - self.specs) {
            let kind = self.rng.usize(..KINDS);
            let step = match self.rng.u8(..100) {
                _ if is_light => Step::Add(self.next_spec(Style::Given, kind)),
                0..5 => Step::Remove(kind, self.maybe(30, &NAMES)),
                5..9 => Step::RemoveItem(self.rng.usize(..ITEMS), self.maybe(15, &NAMES)),
                9..34 => Step::Add(self.decorator()),
                _ => Step::Add(self.supplier(index == 0)),
            };
            steps.push(step);
        }
        ContainerSpec { parent, context, steps }
    }

    fn next_spec(&mut self, style: Style, kind: usize) -> Spec {
        self.specs += 1;
        Spec::plain(self.specs - 1, style, kind)
    }

    fn supplier(&mut self, is_root: bool) -> Spec {
        use Style::*;
        let kinds = if is_root && self.has_input { INPUT_KIND } else { KINDS };
        // Low kinds are favoured, so that registrations compete.
        let kind = self.rng.usize(..kinds).min(self.rng.usize(..=kinds));
        let style = self.pick(&[Given, Instance, Closure, Closure, Annotated, Annotated, Factory, Factory]);
        let mut spec = self.next_spec(style, kind);
        if style == Given {
            return spec;
        }
        let second = self.rng.usize(..kinds);
        if second != kind && self.percent(30) {
            spec.kinds.push(second);
        }
        spec.name = self.maybe(35, &NAMES);
        spec.priority = self.pick(&[-1, 0, 0, 0, 1]);
        spec.item = self.maybe_item(25);
        let spec = self.with_conditions(spec, 30);
        if style == Instance { spec } else { self.with_body(spec) }
    }

    fn decorator(&mut self) -> Spec {
        // Mostly of one kind, so that they stack.
        let kind = if self.percent(60) { 1 } else { self.rng.usize(..KINDS) };
        let style = self.pick(&[Style::Annotated, Style::Annotated, Style::Factory]);
        let spec = Spec { decorates: true, name: self.maybe(12, &NAMES), ..self.next_spec(style, kind) };
        let spec = self.with_conditions(spec, 15);
        let mut spec = self.with_body(spec);
        spec.lifetime = if self.percent(15) { Lifetime::Scoped } else { Lifetime::Transient };
        spec.item = self.maybe_item(80);
        spec.over = self.maybe_item(50).filter(|&item| Some(item) != spec.item);
        spec.under = self.maybe_item(50).filter(|&item| Some(item) != spec.item);
        spec
    }

    fn with_conditions(&mut self, spec: Spec, chance: u8) -> Spec {
        use {Class::*, Predicate::*};
        let context = self.maybe(chance, &[Guest, Customer, French, Vip, Parisian]);
        let when = self.maybe(15, &[Fixed(true), Fixed(false), CustomerIs(1), CustomerIs(3)]);
        Spec { context, when, ..spec }
    }

    fn with_body(&mut self, mut spec: Spec) -> Spec {
        use Lifetime::*;
        spec.lifetime = self.pick(&[Transient, Transient, Scoped, Scoped, Singleton]);
        spec.fails = self.percent(2);
        let is_closure = spec.style == Style::Closure;
        spec.reads_context = !is_closure && self.percent(15);
        let mut count = self.rng.usize(..=if is_closure { 1 } else { 2 });
        if self.is_tame && spec.lifetime == Singleton && self.percent(50) {
            count = 0;
        }
        // Needs that only point to higher kinds make no cycle.
        let higher = spec.kinds.iter().max().map_or(0, |kind| kind + 1);
        for _ in 0..count {
            let lowest = if self.percent(if self.is_tame { 2 } else { 15 }) { 0 } else { higher };
            if lowest < KINDS {
                let need = self.query(lowest);
                let lacks_a_name = self.is_tame || is_closure;
                let is_refused = lacks_a_name && matches!(need.shape, Shape::Named(_));
                spec.needs.push(if is_refused { Query { shape: Shape::One, ..need } } else { need });
            }
        }
        spec
    }

    fn query(&mut self, lowest_kind: usize) -> Query {
        use Shape::*;
        let named = Named(self.pick(&NAMES));
        let shape = self.pick(&[One, One, One, Optional, Optional, named, List, List, Group]);
        Query { kind: self.rng.usize(lowest_kind..KINDS), shape }
    }

    fn lookup(&mut self, containers: usize) -> Lookup {
        let container = self.rng.usize(..containers).max(self.rng.usize(..containers));
        Lookup { container, with_context: self.maybe(50, &Person::ALL), query: self.query(0) }
    }
}
