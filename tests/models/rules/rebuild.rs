//! What a rebuild is equal to, and which singletons it shares.

use std::collections::HashMap;
use std::fmt::Write;
use std::mem::discriminant;
use std::sync::Arc;

use super::lookup::{Asker, Expected, Keeper, LEAF, Walk, Want};
use super::world::{Place, Seen, World};
use crate::case::{
    ContainerSpec, Kind, Label, NAMES, Name, Need, Passed, Predicate, Query, Shape, Spec, Step, Style,
};

/// The steps that give from scratch what `change` gives in a rebuild of the container `target`, and
/// the change without the steps whose effect the manual leaves open.
pub fn merge(world: &World, target: usize, change: &ContainerSpec) -> (ContainerSpec, ContainerSpec) {
    let mut containers = world.containers[..=target].to_vec();
    let first_new = containers[target].steps.len();
    let (mut replaced, mut kept) = (Vec::new(), ContainerSpec { steps: Vec::new(), ..*change });
    containers[target].context = change.context.or(containers[target].context);
    // New settings take the place of the container's own, and new profiles that of the old set.
    for new in change.steps.iter().filter(|step| matches!(step, Step::Settings(_) | Step::Profile(_))) {
        let old = containers[target].steps.iter_mut().filter(|old| discriminant(*old) == discriminant(new));
        old.for_each(|old| *old = Step::Nothing);
    }
    for (index, step) in change.steps.iter().enumerate() {
        let position = match step {
            Step::Remove(..) if removes_a_replacement(&containers[target].steps, step) => continue,
            Step::Add(new) if matches!(new.style, Style::Given | Style::Instance) => {
                match predecessor(
                    &containers[target].steps,
                    first_new,
                    &replaced,
                    new,
                    &change.steps[index + 1..],
                ) {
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

/// Whether `step` removes a kind that `earlier` replaces. What is left is then a matter of history.
pub fn removes_a_replacement(earlier: &[Step], step: &Step) -> bool {
    let Step::Remove(kind, name) = *step else { return false };
    earlier.iter().any(|step| matches!(step, Step::Add(spec) if spec.style == Style::Replacement && (spec.kinds[0], spec.name) == (kind, name)))
}

enum Predecessor {
    None,
    At(usize),
    Open,
}

/// A new instance replaces the old one with its kind, name and context that is most like it: the
/// same priority, and a predicate or none. It leaves an old one to a `later` instance that is closer.
fn predecessor(
    steps: &[Step],
    first_new: usize,
    replaced: &[usize],
    new: &Spec,
    later: &[Step],
) -> Predecessor {
    // Seen by itself, since instances are replaced whether or not they are active or faked.
    let mut alone = steps.to_vec();
    for step in &mut alone {
        match step {
            Step::Add(spec) if spec.style == Style::Replacement => *step = Step::Nothing,
            Step::Add(spec) => Arc::make_mut(spec).activation = None,
            _ => {}
        }
    }
    let world = World::new(vec![ContainerSpec { steps: alone, ..ContainerSpec::default() }]);
    let is_alike =
        |old: &&Seen| old.spec.is_ready() && old.spec.context == new.context && old.position < first_new;
    let mut old: Vec<_> = world.suppliers(0, new.kinds[0], new.name).filter(is_alike).collect();
    let is_switched = |old: &&Seen| matches!(&steps[old.position], Step::Add(spec) if spec.activation.or(new.activation).is_some());
    // The manual does not say how several new instances share out the old ones.
    let is_one_of_several = old.len() > 1 && old.iter().any(|old| replaced.contains(&old.position));
    if is_one_of_several || old.iter().any(is_switched) {
        return Predecessor::Open;
    }
    old.retain(|old| !replaced.contains(&old.position));
    if new.marker.is_some() || old.iter().any(|old| old.spec.marker.is_some()) {
        // An id has its own rule, and the manual does not say how the two combine.
        let only_by_id = old.iter().all(|old| old.spec.marker == new.marker);
        return if only_by_id { Predecessor::None } else { Predecessor::Open };
    }
    if old.iter().any(|old| later.iter().any(|step| is_closer(step, new, &old.spec))) {
        return if old.len() == 1 { Predecessor::None } else { Predecessor::Open };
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

/// Whether `step` adds an instance that could replace `old` as `new` could, and is more like `old`.
fn is_closer(step: &Step, new: &Spec, old: &Spec) -> bool {
    let Step::Add(rival) = step else { return false };
    let target = |spec: &Spec| (spec.kinds[0], spec.name, spec.context, spec.activation, spec.marker);
    let closeness = |spec: &Spec| (spec.when.is_some() == old.when.is_some(), spec.priority == old.priority);
    matches!(rival.style, Style::Given | Style::Instance)
        && target(rival) == target(new)
        && closeness(rival) > closeness(new)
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

/// What the `PerChild` fields of an object of `holder` lead to, in the container `target`.
pub fn per_child_targets(world: &World, target: usize, holder: Label) -> Vec<Label> {
    let mut walk = Walk::new(world);
    let specs = world.visible(target).iter().filter(|seen| seen.spec.label() == holder);
    for query in specs.flat_map(|seen| seen.spec.queries()).filter(|query| query.shape == Shape::PerChild) {
        walk.ask(Asker::outside(world.place(target)), Query { shape: Shape::One, ..query });
    }
    walk.labels().collect()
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
        // A transient is the same whichever container registers its annotation.
        match object.spec.style {
            Style::Annotated(member) if object.keeper == Keeper::Nobody => {
                write!(self.found.value, "{member:?}(").unwrap()
            }
            _ => write!(self.found.value, "{}(", object.spec.id).unwrap(),
        }
        self.consult(object.spec.id);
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
            // It follows the generations, so that it gives no reason to build its holder again.
            Want::Handles(_) if matches!(need, Need::Ask(Query { shape: Shape::PerChild, .. })) => return,
            Want::Handles(_) => self.found.holds_a_handle = true,
            Want::PassedObject => {}
        }
        self.found.value.push(',');
        match need {
            Need::Ask(query) => self.lookup(place, query, want),
            Need::Leaf if matches!(want, Want::PassedObject) => {}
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
