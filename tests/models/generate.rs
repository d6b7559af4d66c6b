//! Makes the parts of a case from a seed, and smaller ones from those of a case that fails.

use std::ops::Range;
use std::sync::Arc;

use container::{Lifetime, Outcome};
use fastrand::Rng;

use crate::case::*;
use crate::real::family::Member;
use crate::rules::rebuild::removes_a_replacement;

/// How many types there are for `Style::Declared`.
pub const DECLARED: usize = 20;
/// The trait that a root may leave to its children.
const INPUT: usize = TRAITS - 1;
/// The structs that a registration by hand can supply or need. Each needs only earlier ones.
const STAND_INS: [Member; 3] = [Member::Leaf, Member::Pool, Member::Session];
/// The ids from here on are those of `Builder::register`, which has one for each item and container.
const ANNOTATED_IDS: usize = 1000;

pub struct Generator {
    pub rng: Rng,
    specs: usize,
    /// The unused numbers for `Style::Declared`: for plain registrations, and for conditional ones.
    declared: [Range<usize>; 2],
    /// The structs that have been registered, for lookups to ask for.
    structs: Vec<Member>,
    has_input: bool,
    /// Avoids most wiring faults, so that lookups get far enough to meet the caches.
    is_tame: bool,
    /// The share of registrations with a context. Where it is 0, the fast paths are taken.
    variants: u8,
    has_family: bool,
    has_handles: bool,
    has_profiles: bool,
    /// A lookup that the root has been arranged for.
    favourite: Option<Query>,
    /// The kinds and names that have had a supplier, for `replace` to aim at.
    supplied: Vec<(Kind, Name)>,
    /// Favours singletons, and has neither failing hooks nor instances of several kinds.
    is_for_rebuilds: bool,
}

impl Generator {
    pub fn new(seed: u64, is_for_rebuilds: bool) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut percent = |chance: u8| rng.u8(..100) < chance;
        Self {
            specs: 0,
            declared: [0..14, 14..DECLARED],
            structs: Vec::new(),
            has_input: percent(if is_for_rebuilds { 5 } else { 20 }),
            is_tame: percent(if is_for_rebuilds { 95 } else { 65 }),
            variants: if percent(65) { 25 } else { 0 },
            has_family: percent(55),
            has_handles: percent(55),
            has_profiles: percent(35),
            favourite: None,
            supplied: Vec::new(),
            is_for_rebuilds,
            rng,
        }
    }

    pub fn percent(&mut self, chance: u8) -> bool {
        self.rng.u8(..100) < chance
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    pub fn maybe<T: Copy>(&mut self, chance: u8, choices: &[T]) -> Option<T> {
        self.percent(chance).then(|| self.pick(choices))
    }

    fn maybe_marker(&mut self, chance: u8) -> Option<usize> {
        self.percent(chance).then(|| self.rng.usize(..MARKERS))
    }

    fn maybe_name(&mut self, chance: u8) -> Name {
        self.maybe(chance, &["a", "a", "b", "b", "c"])
    }

    pub fn root(&mut self) -> ContainerSpec {
        let mut steps = Vec::new();
        for number in 0..TRAITS {
            if self.has_input && number == INPUT {
                steps.push(add(self.next_spec(Style::Input, Kind::Trait(number))));
            } else if self.is_tame {
                let spec = self.next_spec(Style::Declared(0), Kind::Trait(number));
                steps.push(add(self.with_body(spec)));
            }
        }
        if self.has_family {
            let most = self.rng.usize(2..=Member::STRUCTS.len());
            for member in Member::STRUCTS.into_iter().take(most) {
                let chance = if member == Member::Leaf {
                    60
                } else if self.is_tame {
                    98
                } else {
                    85
                };
                if self.percent(chance) {
                    steps.push(add(self.annotated(member, 0, 12)));
                }
            }
        }
        match self.rng.u8(..10) {
            0 => steps.extend(self.stack_of_decorators()),
            1 => steps.extend(self.group()),
            2 | 3 if self.has_handles => steps.extend(self.chain_of_hooks()),
            _ => {}
        }
        let count = self.rng.usize(1..=7);
        steps.extend(self.steps(0, count));
        ContainerSpec { parent: None, context: self.maybe(15, &Person::ALL), steps }
    }

    // The next three are arrangements that single random steps seldom come to.

    fn stack_of_decorators(&mut self) -> Vec<Step> {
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

    fn group(&mut self) -> Vec<Step> {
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
    fn chain_of_hooks(&mut self) -> Vec<Step> {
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

    fn hook(&mut self) -> Hook {
        let (has_sync, has_async) = self.pick(&[(true, false), (true, false), (false, true), (true, true)]);
        Hook { has_sync, has_async, fails: self.percent(15) && !self.is_for_rebuilds }
    }

    pub fn child(&mut self, index: usize, parent: usize) -> ContainerSpec {
        let count = self.rng.usize(..=3);
        // A child with nothing but instances takes a path of its own through the engine.
        let steps = if self.percent(45) {
            (0..count).map(|_| add(self.given())).collect()
        } else {
            self.steps(index, count)
        };
        ContainerSpec { parent: Some(parent), context: self.maybe(45, &Person::ALL), steps }
    }

    pub fn steps(&mut self, container: usize, count: usize) -> Vec<Step> {
        let mut steps = Vec::new();
        for _ in 0..count {
            let step = self.step(container);
            if let Step::Add(spec) = &step
                && !spec.decorates
                && spec.member().is_none()
            {
                self.supplied.push((spec.kinds[0], spec.name));
            }
            if !removes_a_replacement(&steps, &step) {
                steps.push(step);
            }
        }
        steps
    }

    fn step(&mut self, container: usize) -> Step {
        if self.has_profiles && self.percent(20) {
            return match self.rng.u8(..10) {
                0..6 => Step::Profile(self.pick(&["dev", "prod"])),
                6..9 => Step::Settings([Some(self.rng.usize(1..=2)), None, None]),
                _ => Step::RequireOne(Kind::Trait(self.rng.usize(..TRAITS))),
            };
        }
        if self.percent(4) {
            return add(self.replacement());
        }
        match self.rng.u8(..100) {
            0..5 => {
                let kind = self.asked_kind();
                Step::Remove(kind, self.maybe_name(if self.is_tame { 65 } else { 30 }))
            }
            5..9 => Step::RemoveMarked(self.rng.usize(..MARKERS), self.maybe_name(15)),
            9..14 => Step::Settings([(); 3].map(|()| self.maybe(60, &[1, 2]))),
            14..19 => Step::Switch { is_on: self.rng.bool(), is_ready: self.rng.bool() },
            19..38 => add(self.decorator()),
            // A child's own twin of an annotated singleton changes what the child's other ones stand on.
            38..46 if self.has_family && container > 0 => {
                let member = self.pick(&[Member::Pool, Member::Reports]);
                add(self.annotated(member, container, 0))
            }
            38..58 if self.has_family => {
                let choices = [&self.structs[..], &[Member::Leaf, Member::Feed, Member::Cached]].concat();
                let member = self.pick(&choices);
                add(self.annotated(member, container, 50))
            }
            _ => add(self.supplier(container == 0)),
        }
    }

    fn next_spec(&mut self, style: Style, kind: Kind) -> Spec {
        self.specs += 1;
        Spec::plain(self.specs - 1, style, kind)
    }

    fn annotated(&mut self, member: Member, container: usize, chance_of_options: u8) -> Spec {
        if Member::STRUCTS.contains(&member) {
            self.structs.push(member);
        }
        if !self.percent(chance_of_options) || member == Member::Cached {
            return member.spec(ANNOTATED_IDS * (container + 1) + member as usize);
        }
        self.specs += 1;
        let mut spec = Spec { style: Style::Adjusted(member), ..member.spec(self.specs - 1) };
        if self.percent(60) {
            let lifetimes = [Lifetime::Scoped, Lifetime::Singleton, Lifetime::Transient];
            spec.lifetime = self.pick(&lifetimes[..if spec.hook.is_some() { 2 } else { 3 }]);
        }
        if self.percent(30) {
            let has_tag = spec.needs.iter().any(|need| matches!(need, Need::Tag | Need::RequiredTag));
            spec.bound = Passed {
                tag: has_tag.then_some(9),
                leaf: spec.needs.contains(&Need::Leaf) && self.percent(50),
            };
        }
        spec.name = self.maybe_name(15);
        spec.priority = self.pick(&[-1, 0, 0, 1]);
        self.with_conditions(spec, self.variants)
    }

    /// Low traits are favoured, so that registrations compete.
    fn supplied_kind(&mut self, traits: usize) -> Kind {
        if self.has_family && self.percent(20) {
            return Kind::Struct(self.pick(&STAND_INS));
        }
        Kind::Trait(self.rng.usize(..traits).min(self.rng.usize(..=traits + 1)))
    }

    fn replacement(&mut self) -> Spec {
        let (kind, name) = match self.supplied.len() {
            count if count > 0 && self.percent(50) => self.supplied[self.rng.usize(..count)],
            _ => (self.supplied_kind(TRAITS), None),
        };
        Spec { name, ..self.next_spec(Style::Replacement, kind) }
    }

    fn given(&mut self) -> Spec {
        let kind =
            if self.has_input && self.percent(50) { Kind::Trait(INPUT) } else { self.supplied_kind(TRAITS) };
        self.next_spec(Style::Given, kind)
    }

    fn supplier(&mut self, is_root: bool) -> Spec {
        use Style::*;
        let traits = if is_root && self.has_input { INPUT } else { TRAITS };
        let kind = self.supplied_kind(traits);
        let is_struct = matches!(kind, Kind::Struct(_));
        let style =
            self.pick(&[Given, Instance, Closure, Closure, Declared(0), Declared(0), Factory, Factory]);
        let mut spec = self.next_spec(if style == Instance && is_struct { Given } else { style }, kind);
        if spec.style == Given {
            return spec;
        }
        let second = Kind::Trait(self.rng.usize(..traits));
        if second != kind && self.percent(25) && !is_struct && !(style == Instance && self.is_for_rebuilds) {
            spec.kinds.push(second);
        }
        spec.name = self.maybe_name(if is_struct { 0 } else { 30 });
        spec.priority = self.pick(&[-1, 0, 0, 0, 1]);
        spec.marker = self.maybe_marker(20);
        let spec = self.with_conditions(spec, self.variants);
        if style == Instance { spec } else { self.with_body(spec) }
    }

    fn decorator(&mut self) -> Spec {
        // Mostly of one kind, so that they stack.
        let kind = if self.percent(50) { Kind::Trait(1) } else { self.supplied_kind(TRAITS) };
        let style = self.pick(&[Style::Declared(0), Style::Declared(0), Style::Factory]);
        let name = self.maybe_name(if matches!(kind, Kind::Trait(_)) { 12 } else { 0 });
        let spec = Spec { decorates: true, name, ..self.next_spec(style, kind) };
        let spec = self.with_conditions(spec, self.variants / 2);
        let mut spec = self.with_body(spec);
        spec.marker = self.maybe_marker(80);
        spec.over = self.maybe_marker(35).filter(|&marker| Some(marker) != spec.marker);
        spec.under = self.maybe_marker(35).filter(|&marker| Some(marker) != spec.marker);
        spec
    }

    fn with_conditions(&mut self, spec: Spec, chance: u8) -> Spec {
        use {Activation::*, Class::*, Predicate::*};
        let context = self.maybe(chance, &[Guest, Customer, French, Vip, Parisian]);
        let predicates =
            [Fixed(true), Fixed(false), CustomerIs(1), CustomerIs(3), SwitchIs(true), SwitchIs(false)];
        let activations = [Profile("dev"), Profile("prod"), Profile("!dev"), Setting(1), Both("!prod", 2)];
        let activation = self.maybe(if self.has_profiles { 35 } else { 0 }, &activations);
        Spec { context, activation, when: self.maybe(chance.min(20) + 4, &predicates), ..spec }
    }

    fn with_body(&mut self, mut spec: Spec) -> Spec {
        use Lifetime::*;
        spec.style = self.available_style(&spec);
        spec.lifetime = match () {
            () if spec.decorates => self.pick(&[Transient, Transient, Transient, Transient, Scoped]),
            () if self.is_for_rebuilds => self.pick(&[Transient, Singleton, Singleton, Singleton, Singleton]),
            () => self.pick(&[Transient, Transient, Scoped, Scoped, Singleton]),
        };
        if self.percent(if spec.lifetime != Transient {
            60
        } else if spec.decorates {
            15
        } else {
            0
        }) {
            spec.hook = Some(self.hook());
        }
        spec.fails = self.percent(3);
        spec.may_await = self.percent(50);
        let is_closure = spec.style == Style::Closure;
        let mut count = self.rng.usize(..=if is_closure { 1 } else { 2 });
        if self.is_tame && spec.lifetime == Singleton && !self.is_for_rebuilds && self.percent(40) {
            count = 0;
        }
        spec.needs = (0..count).filter_map(|_| self.need(&spec)).map(Need::Ask).collect();
        if !is_closure {
            spec.needs.extend(self.percent(15).then_some(Need::Customer));
            spec.needs.extend(self.maybe(15, &[Need::Setting(0), Need::Setting(1)]));
        }
        spec
    }

    /// Each style takes types of its own, and only so many are compiled.
    fn available_style(&mut self, spec: &Spec) -> Style {
        match spec.style {
            Style::Closure if !spec.is_conditional() => Style::Closure,
            Style::Factory => Style::Factory,
            _ => self.declared[usize::from(spec.is_conditional())]
                .next()
                .map_or(Style::Factory, Style::Declared),
        }
    }

    fn need(&mut self, spec: &Spec) -> Option<Query> {
        use Shape::*;
        let is_closure = spec.style == Style::Closure;
        // Needs that only point to higher traits and to earlier structs make no cycle.
        let (higher, structs) = match spec.kinds[0] {
            Kind::Struct(member) => (TRAITS, member as usize),
            Kind::Trait(_) => {
                let numbers =
                    spec.kinds.iter().map(|kind| if let Kind::Trait(number) = kind { number + 1 } else { 0 });
                (numbers.max().unwrap(), if spec.lifetime == Lifetime::Singleton { 2 } else { 3 })
            }
        };
        if self.has_family && !is_closure && structs > 0 && self.percent(25) {
            let member = self.pick(&STAND_INS[..structs]);
            let shape = if member == Member::Pool { self.pick(&[One, One, Lazy, Ref]) } else { One };
            return self.structs.contains(&member).then_some(Query { kind: Kind::Struct(member), shape });
        }
        let mut shapes = vec![One, One, One, Optional, List, List, Group];
        if self.has_handles {
            shapes.extend([Lazy, Lazy, Lazy, Provider, Provider]);
            shapes.extend([Suppliers, Suppliers, PerChild].into_iter().filter(|_| !is_closure));
        }
        if !is_closure {
            shapes.push(Tolerant);
            shapes.extend(self.maybe_name(if self.is_tame { 10 } else { 100 }).map(Named));
            shapes.extend((self.has_handles && self.percent(60)).then_some(Weak));
        }
        if spec.style == Style::Factory && self.has_family {
            shapes.push(With(self.passed()));
        }
        let shape = self.pick(&shapes);
        let goes_back = self.percent(if shape.is_handle() {
            20
        } else if self.is_tame {
            2
        } else {
            15
        });
        let lowest = if goes_back { 0 } else { higher };
        (lowest < TRAITS).then(|| Query { kind: Kind::Trait(self.rng.usize(lowest..TRAITS)), shape })
    }

    fn passed(&mut self) -> Passed {
        Passed { tag: self.maybe(75, &[7, 8]), leaf: self.percent(30) }
    }

    fn asked_kind(&mut self) -> Kind {
        if !self.structs.is_empty() && self.percent(40) {
            Kind::Struct(self.structs[self.rng.usize(..self.structs.len())])
        } else {
            Kind::Trait(self.rng.usize(..TRAITS))
        }
    }

    fn query(&mut self) -> Query {
        use Shape::*;
        if let Some(favourite) = self.favourite
            && self.percent(20)
        {
            return favourite;
        }
        let kind = self.asked_kind();
        let with = if self.has_family || self.percent(10) { With(self.passed()) } else { One };
        let named = Named(self.maybe_name(100).unwrap());
        let shape = match kind {
            Kind::Struct(Member::Pool) => self.pick(&[One, One, One, with, Ref]),
            Kind::Struct(_) => self.pick(&[One, One, with]),
            Kind::Trait(_) => self.pick(&[One, One, One, One, Optional, named, List, List, Group, with, Ref]),
        };
        Query { kind, shape }
    }

    /// Lookups in `containers`, and uses of the handles that they give.
    pub fn actions(&mut self, containers: Range<usize>, count: usize) -> Vec<Action> {
        let mut actions = Vec::new();
        while actions.len() < count {
            let container = self.rng.usize(containers.clone()).max(self.rng.usize(containers.clone()));
            let chance = if self.is_for_rebuilds { 15 } else { 50 };
            let lookup =
                Lookup { container, with_context: self.maybe(chance, &Person::ALL), query: self.query() };
            actions.push(Action::LookUp(lookup));
            // The same again under another context, which is how sharing between contexts shows.
            if self.percent(chance / 2) {
                actions.push(Action::LookUp(Lookup { with_context: self.maybe(85, &Person::ALL), ..lookup }));
            }
            while (self.has_handles || self.has_family)
                && self.percent(if self.has_handles { 45 } else { 15 })
            {
                let passed = if self.has_family && self.percent(15) { self.passed() } else { Passed::NONE };
                let child = self.percent(30).then(|| self.rng.usize(containers.clone()));
                actions.push(Action::Follow(Follow { age: self.rng.usize(..4), passed, child }));
            }
        }
        actions
    }

    pub fn ending(&mut self) -> Ending {
        let outcome = self.pick(&[Outcome::Success, Outcome::Success, Outcome::Failure]);
        self.pick(&[Ending::Close(outcome), Ending::CloseAsync(outcome), Ending::Drop])
    }
}

fn add(spec: Spec) -> Step {
    Step::Add(Arc::new(spec))
}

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
