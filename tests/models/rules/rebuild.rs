//! What a rebuild is equal to, and which singletons it shares.

use std::collections::HashMap;
use std::fmt::Write;

use super::lookup::{Asker, Expected, Keeper, LEAF, Walk, Want};
use super::world::{Place, Seen, World};
use crate::case::{ContainerSpec, Kind, NAMES, Name, Need, Passed, Predicate, Query, Shape, Spec, Step};

/// The steps that give from scratch what `change` gives in a rebuild of the container `target`, and
/// the change without the steps whose effect the manual leaves open.
pub fn merge(world: &World, target: usize, change: &ContainerSpec) -> (ContainerSpec, ContainerSpec) {
    let mut containers = world.containers[..=target].to_vec();
    let first_new = containers[target].steps.len();
    let (mut replaced, mut kept) = (Vec::new(), ContainerSpec { steps: Vec::new(), ..*change });
    containers[target].context = change.context.or(containers[target].context);
    if change.steps.iter().any(|step| matches!(step, Step::Settings(_))) {
        for step in containers[target].steps.iter_mut().filter(|step| matches!(step, Step::Settings(_))) {
            *step = Step::Settings([None; 3]);
        }
    }
    for step in &change.steps {
        let position = match step {
            Step::Add(new) if new.is_ready() => {
                let so_far = World::new(containers.clone());
                let is_old = |seen: &&Seen| {
                    seen.holder == target && seen.position < first_new && !replaced.contains(&seen.position)
                };
                match predecessor(new, so_far.suppliers(target, new.kinds[0], new.name).filter(is_old)) {
                    Predecessor::Open => continue,
                    Predecessor::At(position) => Some(position),
                    Predecessor::None => None,
                }
            }
            _ => None,
        };
        match position {
            Some(position) => containers[target].steps[position] = step.clone(),
            None => containers[target].steps.push(step.clone()),
        }
        replaced.extend(position);
        kept.steps.push(step.clone());
    }
    (containers.swap_remove(target), kept)
}

enum Predecessor {
    None,
    At(usize),
    Open,
}

/// A new instance replaces the old one with its kind, name and context that is most like it: the
/// same priority, and a predicate or none.
fn predecessor<'a>(new: &Spec, old: impl Iterator<Item = &'a Seen>) -> Predecessor {
    let mut old: Vec<_> = old.filter(|old| old.spec.is_ready() && old.spec.context == new.context).collect();
    if new.marker.is_some() || old.iter().any(|old| old.spec.marker.is_some()) {
        // An id has its own rule, and the manual does not say how the two combine.
        let only_by_id = old.iter().all(|old| old.spec.marker == new.marker);
        return if only_by_id { Predecessor::None } else { Predecessor::Open };
    }
    let likeness = |old: &Seen| {
        usize::from(old.spec.priority == new.priority)
            + usize::from(old.spec.when.is_some() == new.when.is_some())
    };
    let most = old.iter().map(|old| likeness(old)).max();
    old.retain(|old| Some(likeness(old)) == most);
    match old[..] {
        [] => Predecessor::None,
        [only] => Predecessor::At(only.position),
        _ => Predecessor::Open,
    }
}

/// How one of a container's singletons, or a wrapper around one, comes about.
#[derive(Default)]
pub struct Derivation {
    /// Its whole content. If that differs between generations, it must be built anew.
    pub value: String,
    /// All that was consulted on the way. If that is the same too, it must be shared.
    pub consulted: String,
    /// It holds a handle, which leads to the old generation.
    pub holds_a_handle: bool,
    /// The manual does not settle what it is.
    pub is_open: bool,
}

/// How often the calls have been made that build their readers anew though the value may be the same.
#[derive(Clone, Copy, Default)]
pub struct Repeats {
    pub contexts: usize,
}

/// The derivation of each object that `target` could keep, by its registrations.
pub fn derivations(world: &World, target: usize, repeats: Repeats) -> HashMap<Vec<usize>, Derivation> {
    let mut derivations = HashMap::new();
    let asker = Asker::outside(world.place(target));
    let is_kept = |seen: &&Seen| matches!(Keeper::of(seen), Keeper::Container(_));
    for seen in world.visible(target).iter().filter(is_kept) {
        for &kind in &seen.kinds {
            let mut walk = Walk::new(world);
            let outermost = walk.supply(asker, seen, kind, Passed::NONE);
            let layers = std::iter::successors(Some(&outermost), |object| object.inner.as_deref());
            for object in layers.filter(|object| object.keeper == Keeper::Container(target)) {
                let is_open = walk.is_open || !walk.faults.is_empty();
                let mut tracer =
                    Tracer { world, target, repeats, found: Derivation { is_open, ..Derivation::default() } };
                tracer.object(object);
                derivations.insert(object.ids.clone(), tracer.found);
            }
        }
    }
    derivations
}

struct Tracer<'a> {
    world: &'a World,
    target: usize,
    repeats: Repeats,
    found: Derivation,
}

impl Tracer<'_> {
    fn consult(&mut self, fact: impl std::fmt::Debug) {
        write!(self.found.consulted, "{fact:?};").unwrap();
    }

    fn object(&mut self, object: &Expected<'_>) {
        write!(self.found.value, "{:?}(", object.ids).unwrap();
        // An ancestor's singleton is the same for every generation.
        if object.place.container == self.target {
            let spec = object.spec;
            if !spec.is_ready() {
                spec.kinds.iter().for_each(|&kind| self.removals(kind, spec.name));
            }
            if let Some(inner) = &object.inner {
                let decorators = self.world.decorators(self.target, spec.kinds[0], spec.name);
                let is_ordered = decorators.iter().any(|seen| seen.spec.over.or(seen.spec.under).is_some());
                let inside = decorators.iter().take_while(|seen| is_ordered || seen.spec.id != spec.id);
                self.consult(inside.map(|seen| seen.spec.id).collect::<Vec<_>>());
                self.object(inner);
            }
            spec.needs
                .iter()
                .zip(&object.fields)
                .for_each(|(&need, want)| self.field(object.place, need, want));
        }
        self.found.value.push(')');
    }

    fn field(&mut self, place: Place, need: Need, want: &Want<'_>) {
        match want {
            Want::Objects(members) => members.iter().for_each(|(_, member)| self.object(member)),
            Want::Value(value) => write!(self.found.value, "{value:?}").unwrap(),
            Want::Handles(_) => self.found.holds_a_handle = true,
            Want::PassedObject => {}
        }
        self.found.value.push(',');
        match need {
            Need::Ask(query) => self.lookup(place, query, want),
            Need::Leaf => self.lookup(place, LEAF, want),
            Need::Customer => self.consult(self.repeats.contexts),
            Need::Setting(_) | Need::Tag | Need::RequiredTag => {}
        }
    }

    fn lookup(&mut self, place: Place, Query { kind, shape }: Query, want: &Want<'_>) {
        // A failure that was tolerated has read things that are in no result.
        self.found.is_open |= shape == Shape::Tolerant && want.objects().next().is_none();
        let names = if shape == Shape::Group { NAMES.map(Some).to_vec() } else { vec![shape.name()] };
        for name in names {
            self.removals(kind, name);
            let mut asked = self.world.ranked(place, kind, name);
            if !matches!(shape, Shape::List | Shape::With(_)) {
                let winner = asked.iter().position(|seen| self.world.predicate_holds(place, &seen.spec));
                asked.truncate(winner.map_or(usize::MAX, |winner| winner + 1));
            }
            for seen in asked.into_iter().chain(self.world.decorators(self.target, kind, name)) {
                self.consult(seen.spec.id);
                match seen.spec.when {
                    Some(Predicate::CustomerIs(_)) => self.consult(self.repeats.contexts),
                    Some(Predicate::SwitchIs(_)) => self.count(|step| matches!(step, Step::Switch { .. })),
                    _ => {}
                }
            }
        }
    }

    /// `remove::<K>()` builds anew what read `K`, even if the same item is registered again.
    fn removals(&mut self, kind: Kind, name: Name) {
        self.count(
            |step| matches!(*step, Step::Remove(removed, called) if (removed, called) == (kind, name)),
        );
    }

    fn count(&mut self, is_counted: impl Fn(&Step) -> bool) {
        self.consult(self.world.history(self.target).filter(|step| is_counted(step)).count());
    }
}
