//! Which registrations each container sees, and which of them a lookup prefers.

use std::cell::OnceCell;
use std::sync::Arc;

use container::Rule;

use super::verdict::Verdict;
use crate::case::{Activation, ContainerSpec, Kind, Name, Person, Predicate, Spec, Step, Style};
use crate::real::family::Member;

/// A registration, as some container sees it.
#[derive(Clone)]
pub struct Seen {
    pub spec: Arc<Spec>,
    /// Containers are numbered parents first, so along one line a higher holder is nearer.
    pub holder: usize,
    /// Its place among the holder's steps.
    pub position: usize,
    /// Those of its kinds that have not been removed.
    pub kinds: Vec<Kind>,
}

impl Seen {
    fn new(spec: &Arc<Spec>, holder: usize, position: usize) -> Self {
        Self { spec: Arc::clone(spec), holder, position, kinds: spec.kinds.clone() }
    }
}

/// The rules for the best match, in their order. The lowest wins.
pub type Rank = [i64; 6];

pub const RULES: [Rule; 6] = [
    Rule::NearerContainer,
    Rule::CloserContext,
    Rule::Predicate,
    Rule::Instance,
    Rule::Priority,
    Rule::Later,
];

/// A container under a context.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub container: usize,
    pub context: Option<Person>,
}

impl Place {
    pub fn customer(self) -> Option<usize> {
        self.context?.customer_number()
    }

    /// How far the spec's context is from this one, if it applies at all.
    pub fn distance(self, spec: &Spec) -> Option<usize> {
        match spec.context {
            None => Some(99),
            Some(class) => self.context?.classes().iter().position(|&own| own == class),
        }
    }

    pub fn admits(self, spec: &Spec) -> bool {
        self.distance(spec).is_some()
    }

    pub fn rank(self, seen: &Seen) -> Rank {
        let spec = &seen.spec;
        [
            -(seen.holder as i64),
            self.distance(spec).unwrap() as i64,
            spec.when.is_none().into(),
            (!spec.is_ready()).into(),
            // An input stands only where nothing else does.
            if spec.style == Style::Input { i64::MAX } else { -i64::from(spec.priority) },
            -(seen.position as i64),
        ]
    }

    /// The same container under each context, and under none.
    pub fn in_every_context(self) -> impl Iterator<Item = Self> {
        Person::ALL.map(Some).into_iter().chain([None]).map(move |context| Self { context, ..self })
    }
}

/// What one container sees.
#[derive(Default)]
struct View {
    visible: Vec<Seen>,
    /// The positions in `visible` of each kind's suppliers and decorators, by `Kind::number`.
    by_kind: Vec<Vec<usize>>,
    /// A `replace` of this container has found nothing to replace.
    has_idle_replacement: bool,
    verdict: OnceCell<Verdict>,
}

pub struct World {
    /// The first is the root, and a parent comes before its children.
    pub containers: Vec<ContainerSpec>,
    views: Vec<View>,
    /// What is built for a field `Arc<Leaf>` where none is registered.
    pub implicit_leaf: Arc<Spec>,
}

impl World {
    pub fn new(containers: Vec<ContainerSpec>) -> Self {
        let mut world =
            Self { containers, views: Vec::new(), implicit_leaf: Arc::new(Member::Leaf.spec(usize::MAX)) };
        for holder in 0..world.containers.len() {
            world.views.push(world.view_of(holder));
        }
        world
    }

    fn view_of(&self, holder: usize) -> View {
        let container = &self.containers[holder];
        let mut visible = container.parent.map_or(Vec::new(), |parent| self.visible(parent).to_vec());
        let mut replacements = Vec::new();
        for (position, step) in container.steps.iter().enumerate() {
            match step {
                Step::Add(spec) if !self.is_active(holder, spec) => {}
                Step::Add(spec) if spec.style == Style::Replacement => {
                    replacements.push(Seen::new(spec, holder, position))
                }
                _ => replay(&mut visible, step, holder, position),
            }
        }
        // `replace` wins wherever the call stands, and what it replaces is gone under all its kinds.
        let replaces = |new: &Seen, old: &Seen| {
            old.kinds.contains(&new.kinds[0]) && old.spec.name == new.spec.name && !old.spec.decorates
        };
        let is_idle =
            |new: &Seen| !visible.iter().any(|old| replaces(new, old) && old.spec.style != Style::Input);
        let has_idle_replacement = replacements.iter().any(is_idle);
        for replacement in replacements {
            visible.retain(|old| !replaces(&replacement, old));
            visible.push(replacement);
        }
        let positions =
            |kind: Kind| (0..visible.len()).filter(|&index| visible[index].kinds.contains(&kind)).collect();
        let by_kind = Kind::all().map(positions).collect();
        View { visible, by_kind, has_idle_replacement, verdict: OnceCell::new() }
    }

    /// A child has its parent's profiles, and its own apply to its own registrations.
    pub fn is_active(&self, holder: usize, spec: &Spec) -> bool {
        let is_set =
            |name: &str| self.history(holder).any(|step| matches!(step, Step::Profile(set) if *set == name));
        let (profile, setting) = spec.activation.map_or((None, None), Activation::parts);
        profile.is_none_or(|name| name.strip_prefix('!').map_or_else(|| is_set(name), |name| !is_set(name)))
            && (setting.is_none() || self.setting(holder, 0) == setting)
    }

    pub fn visible(&self, container: usize) -> &[Seen] {
        &self.views[container].visible
    }

    pub fn has_idle_replacement(&self, container: usize) -> bool {
        self.views[container].has_idle_replacement
    }

    pub fn verdict(&self, container: usize) -> &Verdict {
        self.views[container].verdict.get_or_init(|| Verdict::of(self, container))
    }

    /// The container and its ancestors, the nearest first.
    pub fn line(&self, container: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(container), |&index| self.containers[index].parent)
    }

    /// Every step that shaped the container, the latest first.
    pub fn history(&self, container: usize) -> impl Iterator<Item = &Step> {
        self.line(container).flat_map(|index| self.containers[index].steps.iter().rev())
    }

    /// The container under its own context, or the one it inherits.
    pub fn place(&self, container: usize) -> Place {
        Place { container, context: self.line(container).find_map(|index| self.containers[index].context) }
    }

    pub fn setting(&self, container: usize, key: usize) -> Option<usize> {
        self.history(container)
            .find_map(|step| if let Step::Settings(values) = step { values[key] } else { None })
    }

    fn switch(&self, container: usize) -> bool {
        let best_of = |index: usize| {
            let switches = self.containers[index].steps.iter().filter_map(|step| match *step {
                Step::Switch { is_on, is_ready } => Some((is_ready, is_on)),
                _ => None,
            });
            switches.max_by_key(|&(is_ready, _)| is_ready)
        };
        self.line(container).find_map(best_of).is_some_and(|(_, is_on)| is_on)
    }

    pub fn predicate_holds(&self, place: Place, spec: &Spec) -> bool {
        match spec.when {
            None => true,
            Some(Predicate::Fixed(answer)) => answer,
            Some(Predicate::CustomerIs(number)) => place.customer() == Some(number),
            Some(Predicate::SwitchIs(wanted)) => self.switch(place.container) == wanted,
        }
    }

    /// The suppliers and decorators of a kind and name, in any context and in their order.
    pub fn registered(&self, container: usize, kind: Kind, name: Name) -> impl Iterator<Item = &Seen> {
        let view = &self.views[container];
        view.by_kind[kind.number()]
            .iter()
            .map(|&index| &view.visible[index])
            .filter(move |seen| seen.spec.name == name)
    }

    pub fn suppliers(&self, container: usize, kind: Kind, name: Name) -> impl Iterator<Item = &Seen> {
        self.registered(container, kind, name).filter(|seen| !seen.spec.decorates)
    }

    pub fn decorators(&self, container: usize, kind: Kind, name: Name) -> Vec<&Seen> {
        self.registered(container, kind, name).filter(|seen| seen.spec.decorates).collect()
    }

    /// The suppliers for the place's context, best first, before any predicate is asked.
    pub fn ranked(&self, place: Place, kind: Kind, name: Name) -> Vec<&Seen> {
        let mut suppliers: Vec<_> =
            self.suppliers(place.container, kind, name).filter(|seen| place.admits(&seen.spec)).collect();
        suppliers.sort_by_key(|seen| place.rank(seen));
        suppliers
    }

    /// Those that win a single lookup for some answers of the predicates.
    pub fn contenders(&self, place: Place, kind: Kind, name: Name) -> Vec<&Seen> {
        let mut ranked = self.ranked(place, kind, name);
        let sure = ranked.iter().position(|seen| seen.spec.when.is_none());
        ranked.truncate(sure.map_or(usize::MAX, |sure| sure + 1));
        ranked
    }

    pub fn winner(&self, place: Place, kind: Kind, name: Name) -> Option<&Seen> {
        self.ranked(place, kind, name).into_iter().find(|seen| self.predicate_holds(place, &seen.spec))
    }

    /// Whether `Leaf` is "registered nowhere" and not removed, so that a field builds its own.
    pub fn builds_leaf_implicitly(&self, container: usize) -> bool {
        let leaf = Kind::Struct(Member::Leaf);
        !self.history(container).any(|step| match step {
            Step::Add(spec) => spec.kinds.contains(&leaf) && !spec.decorates,
            Step::Remove(kind, _) => *kind == leaf,
            _ => false,
        })
    }

    /// Whether `Leaf` has been registered in some form that gives no match here. The manual does not
    /// say whether that counts as "registered nowhere", unless the type was removed outright.
    pub fn leaves_leaf_open(&self, place: Place) -> bool {
        let leaf = Kind::Struct(Member::Leaf);
        let is_removed = |step: &Step| matches!(step, Step::Remove(kind, None) if *kind == leaf);
        let was_registered =
            |step: &Step| matches!(step, Step::Add(spec) if spec.style == Style::Annotated(Member::Leaf));
        self.winner(place, leaf, None).is_none()
            && !self.history(place.container).skip_while(|step| !is_removed(step)).any(was_registered)
    }

    /// Whether a ready instance competes with `seen`, or it has lost a kind to `remove`. `build` may
    /// then leave it unchecked.
    pub fn may_be_faked(&self, container: usize, seen: &Seen) -> bool {
        let is_contested =
            |&kind: &Kind| self.suppliers(container, kind, seen.spec.name).any(|rival| rival.spec.is_ready());
        !seen.spec.is_ready() && (seen.kinds != seen.spec.kinds || seen.kinds.iter().any(is_contested))
    }

    /// Whether a ready instance takes the place of `seen` under all the traits that it supplies.
    pub fn is_faked(&self, container: usize, seen: &Seen) -> bool {
        let is_fake = |rival: &Seen| {
            rival.spec.is_ready() && !rival.spec.is_conditional() && rival.holder == seen.holder
        };
        let is_taken = |&kind: &Kind| self.suppliers(container, kind, seen.spec.name).any(is_fake);
        let has_traits = seen.spec.member().is_some() && seen.spec.kinds.len() > 1;
        let kinds = &seen.spec.kinds[usize::from(has_traits)..];
        let is_built = !seen.spec.is_ready() && !seen.spec.decorates;
        is_built && !seen.spec.is_conditional() && seen.kinds == seen.spec.kinds && kinds.iter().all(is_taken)
    }
}

fn replay(view: &mut Vec<Seen>, step: &Step, holder: usize, position: usize) {
    match step {
        Step::Add(spec) => {
            let identity = |spec: &Spec| (spec.marker, spec.member(), spec.name, spec.context);
            let is_item = spec.marker.is_some() || spec.member().is_some();
            view.retain(|seen| !is_item || identity(&seen.spec) != identity(spec));
            view.push(Seen::new(spec, holder, position));
        }
        Step::Remove(kind, name) => {
            for seen in view.iter_mut().filter(|seen| !seen.spec.decorates && seen.spec.name == *name) {
                let is_implementation = seen.spec.member().map(Kind::Struct) == Some(*kind);
                seen.kinds.retain(|own| own != kind && !is_implementation);
            }
            // `Feed` also supplies its own type, which no case asks for. A child that removes its trait
            // leaves that in use.
            let is_gone = |seen: &Seen| match seen.spec.member() {
                Some(Member::Feed) => seen.holder == holder,
                member => member.is_some() || seen.spec.is_ready(),
            };
            view.retain(|seen| !(seen.kinds.is_empty() && is_gone(seen) && seen.spec.kinds[0] == *kind));
        }
        Step::RemoveMarked(marker, name) => {
            let is_named = |spec: &Spec| spec.name == *name || spec.decorates && name.is_none();
            view.retain(|seen| !(seen.spec.marker == Some(*marker) && is_named(&seen.spec)));
        }
        Step::Settings(_) | Step::Profile(_) | Step::RequireOne(_) | Step::Nothing | Step::Switch { .. } => {}
    }
}

pub fn sort_as_list(members: &mut [&Seen]) {
    members.sort_by_key(|seen| (seen.holder, seen.spec.priority, seen.position));
}
