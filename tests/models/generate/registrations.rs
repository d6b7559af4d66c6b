//! One random registration.

use container::Lifetime;

use super::{Generator, INPUT};
use crate::case::*;
use crate::real::family::Member;

/// The structs that a registration by hand can supply or need. Each needs only earlier ones.
const STAND_INS: [Member; 3] = [Member::Leaf, Member::Pool, Member::Session];
/// The ids from here on are those of `Builder::register`, which has one for each item and container.
const ANNOTATED_IDS: usize = 1000;

impl Generator {
    pub(super) fn next_spec(&mut self, style: Style, kind: Kind) -> Spec {
        self.specs += 1;
        Spec::plain(self.specs - 1, style, kind)
    }

    pub(super) fn annotated(&mut self, member: Member, container: usize, chance_of_options: u8) -> Spec {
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

    pub(super) fn replacement(&mut self) -> Spec {
        let (kind, name) = match self.supplied.len() {
            count if count > 0 && self.percent(50) => self.supplied[self.rng.usize(..count)],
            _ => (self.supplied_kind(TRAITS), None),
        };
        Spec { name, ..self.next_spec(Style::Replacement, kind) }
    }

    pub(super) fn given(&mut self) -> Spec {
        let kind =
            if self.has_input && self.percent(50) { Kind::Trait(INPUT) } else { self.supplied_kind(TRAITS) };
        self.next_spec(Style::Given, kind)
    }

    pub(super) fn supplier(&mut self, is_root: bool) -> Spec {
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

    pub(super) fn decorator(&mut self) -> Spec {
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

    pub(super) fn with_body(&mut self, mut spec: Spec) -> Spec {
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

    pub(super) fn hook(&mut self) -> Hook {
        let (has_sync, has_async) = self.pick(&[(true, false), (true, false), (false, true), (true, true)]);
        Hook { has_sync, has_async, fails: self.percent(15) && !self.is_for_rebuilds }
    }

    /// Each style takes types of its own, and only so many are compiled.
    pub(super) fn available_style(&mut self, spec: &Spec) -> Style {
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
}
