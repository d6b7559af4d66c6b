//! What a lookup builds, and where each object is kept.
//!
//! The model has no cache. It works out every object afresh, and says which must be the same one.

use container::{ErrorKind, Lifetime};

use super::decorators::{orders, passes_an_order_on};
use super::variance::{self, Variance};
use super::world::{Place, Seen, World, sort_as_list};
use crate::case::{Kind, Label, NAMES, Name, Need, Passed, Query, Shape, Spec, Step, Style};
use crate::real::family::Member;

/// Lists within lists can make a lookup too big to be worth its time.
const MOST_OBJECTS: usize = 120;

pub const LEAF: Query = Query { kind: Kind::Struct(Member::Leaf), shape: Shape::One };

/// Who keeps an object.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Keeper {
    /// It is built at each lookup, with what the container that was asked has.
    Nobody,
    /// It is built once for each child, with what that child has.
    AskedChild,
    /// It is built once, with what this container has, under this container's context.
    Container(usize),
}

impl Keeper {
    pub fn of(seen: &Seen) -> Self {
        match seen.spec.lifetime {
            _ if seen.spec.is_ready() => Self::Container(seen.holder),
            Lifetime::Singleton => Self::Container(seen.holder),
            Lifetime::Scoped => Self::AskedChild,
            _ => Self::Nobody,
        }
    }

    /// "A wrapper lives as long as the object inside it", but "a child's decorator stays in that
    /// child", and with `scoped` "each child gets its own wrapper around the one shared object".
    pub fn wrapped_by(self, decorator: &Seen) -> Self {
        match self {
            Self::Container(_) if decorator.spec.lifetime == Lifetime::Scoped => Self::AskedChild,
            Self::Container(holder) => Self::Container(holder.max(decorator.holder)),
            shorter => shorter,
        }
    }

    /// Whether an object of `spec` belongs to a child. A hook must run when some child closes, even
    /// that of a wrapper which is not kept.
    pub fn needs_a_child(self, spec: &Spec) -> bool {
        self == Self::AskedChild || self == Self::Nobody && spec.hook.is_some()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Asker {
    pub place: Place,
    pub is_singleton: bool,
}

impl Asker {
    pub fn outside(place: Place) -> Self {
        Self { place, is_singleton: false }
    }

    /// Who asks for the needs of an object with this keeper.
    pub fn within(self, world: &World, keeper: Keeper) -> Self {
        match keeper {
            Keeper::Container(holder) => Self { place: world.place(holder), is_singleton: true },
            _ => self,
        }
    }
}

/// An object that a lookup must give.
pub struct Expected<'a> {
    pub spec: &'a Spec,
    /// Its registration, after those of the objects that it wraps.
    pub ids: Vec<usize>,
    pub keeper: Keeper,
    pub place: Place,
    pub variance: Variance,
    pub inner: Option<Box<Expected<'a>>>,
    pub fields: Vec<Want<'a>>,
}

/// What a field must hold, or a lookup give.
pub enum Want<'a> {
    Objects(Vec<(Name, Expected<'a>)>),
    Value(Option<usize>),
    PassedObject,
    Handles(Vec<(Name, Later)>),
}

/// The lookup that a handle makes.
#[derive(Clone, Copy, Debug)]
pub struct Later {
    pub asker: Asker,
    pub query: Query,
    /// For a `Supplier`, the id of its registration.
    pub supplier: Option<usize>,
}

impl<'a> Want<'a> {
    pub fn objects(&self) -> impl Iterator<Item = &Expected<'a>> {
        let members = if let Self::Objects(members) = self { members.as_slice() } else { &[] };
        members.iter().map(|(_, object)| object)
    }
}

impl<'a> Expected<'a> {
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        self.inner.as_deref().into_iter().chain(self.fields.iter().flat_map(Want::objects))
    }

    /// It and everything beneath it.
    pub fn tree(&self) -> Vec<&Self> {
        std::iter::once(self).chain(self.parts().flat_map(Self::tree)).collect()
    }
}

/// One lookup. It goes on after a fault, since any of several may be the one reported.
pub struct Walk<'a> {
    world: &'a World,
    /// The objects being built, each with whether it is for a singleton.
    path: Vec<(Vec<usize>, Place, bool)>,
    objects: usize,
    /// How the object being built depends on the context, by what it has asked so far.
    pub variance: Variance,
    /// The handles whose targets are being looked into, so that a cycle through them ends.
    pub previewed: Vec<Query>,
    pub faults: Vec<ErrorKind>,
    /// The manual does not settle the result, or it is too big.
    pub is_open: bool,
    /// Some constructor looks things up by hand, or passes props, so `build` cannot vouch for it.
    pub met_unchecked: bool,
    /// Something is built that is no part of the result, or is built despite a cache.
    pub builds_extra: bool,
    pub was_reordered: bool,
    /// The registrations that have been met.
    pub met: Vec<&'a Spec>,
}

impl<'a> Walk<'a> {
    pub fn new(world: &'a World) -> Self {
        let (path, objects, previewed, faults, met) = Default::default();
        let (is_open, met_unchecked, builds_extra, was_reordered) = Default::default();
        let variance = Variance::Shared;
        Self {
            world,
            path,
            objects,
            variance,
            previewed,
            faults,
            is_open,
            met_unchecked,
            builds_extra,
            was_reordered,
            met,
        }
    }

    pub fn is_too_big(&self) -> bool {
        self.objects > MOST_OBJECTS
    }

    pub fn labels(&self) -> impl Iterator<Item = Label> {
        self.met.iter().map(|spec| spec.label())
    }

    pub fn ask(&mut self, asker: Asker, query @ Query { kind, shape }: Query) -> Want<'a> {
        let passed = match shape {
            Shape::Tolerant => return self.tolerate(asker, kind),
            Shape::With(passed) => passed,
            Shape::Suppliers => return self.list_suppliers(asker, query),
            _ if shape.is_handle() => {
                self.variance =
                    self.variance.max(variance::of_handle(self.world, &self.previewed, asker, query));
                let is_singleton = asker.is_singleton && matches!(shape, Shape::Lazy | Shape::Provider);
                return Want::Handles(vec![(
                    None,
                    Later { asker: Asker { is_singleton, ..asker }, query, supplier: None },
                )]);
            }
            _ => Passed::NONE,
        };
        self.variance = self.variance.max(variance::of_choice(self.world, asker.place, query));
        let chosen = self.choose(asker, query, passed);
        let members = chosen.into_iter().map(|seen| {
            let object = self.supply(asker, seen, kind, passed);
            if shape == Shape::Ref && !matches!(object.keeper, Keeper::Container(_)) {
                self.faults.push(ErrorKind::WrongType);
            }
            (seen.spec.name.filter(|_| shape == Shape::Group), object)
        });
        Want::Objects(members.collect())
    }

    /// Every unnamed match and the best under each name, without the registration that holds the list.
    fn list_suppliers(&mut self, asker: Asker, query: Query) -> Want<'a> {
        let holder = self.path.last().and_then(|(ids, ..)| ids.last().copied());
        let list = |shape| self.choose(Asker::outside(asker.place), Query { shape, ..query }, Passed::NONE);
        let mut listed = [Shape::List, Shape::Group].map(list).concat();
        sort_as_list(&mut listed);
        let own = listed.extract_if(.., |seen| Some(seen.spec.id) == holder).last();
        // The manual does not say whether the next best under that name takes its place.
        self.is_open |= own.is_some_and(|own| {
            own.spec.name.is_some() && self.world.ranked(asker.place, query.kind, own.spec.name).len() > 1
        });
        let variance = variance::of_handle(self.world, &self.previewed, asker, query);
        self.variance =
            self.variance.max(if own.is_some() { variance.min(Variance::Open) } else { variance });
        Want::Handles(
            listed
                .iter()
                .map(|seen| (seen.spec.name, Later { asker, query, supplier: Some(seen.spec.id) }))
                .collect(),
        )
    }

    /// What the `Supplier` for the registration `id` gives.
    pub fn ask_supplier(&mut self, asker: Asker, kind: Kind, id: usize, passed: Passed) -> Want<'a> {
        let seen = self
            .world
            .visible(asker.place.container)
            .iter()
            .find(|seen| seen.spec.id == id && seen.kinds.contains(&kind));
        // The manual says neither what a child gives that has hidden it, nor what props do to an instance.
        let Some(seen) = seen.filter(|seen| passed == Passed::NONE || !seen.spec.is_ready()) else {
            self.is_open = true;
            return Want::Objects(Vec::new());
        };
        let object = self.supply(asker, seen, kind, passed);
        // It is "an error that says so", of either kind.
        if asker.is_singleton && self.faults.contains(&ErrorKind::Captive) {
            self.faults.push(ErrorKind::OutsideScope);
        }
        Want::Objects(vec![(None, object)])
    }

    fn tolerate(&mut self, asker: Asker, kind: Kind) -> Want<'a> {
        let earlier = self.faults.len();
        let want = self.ask(asker, Query { kind, shape: Shape::Optional });
        let faults = self.faults.split_off(earlier);
        if faults.is_empty() {
            return want;
        }
        // These depend on who asks first, and the result may then be cached for the others.
        self.is_open |= faults.iter().any(|fault| matches!(fault, ErrorKind::Cycle | ErrorKind::Captive));
        // The failure may come before the reads that would have made it vary.
        self.is_open |= self.variance != Variance::Shared;
        self.builds_extra = true;
        Want::Objects(Vec::new())
    }

    fn choose(&mut self, asker: Asker, Query { kind, shape }: Query, passed: Passed) -> Vec<&'a Seen> {
        let (world, place, has_props) = (self.world, asker.place, passed != Passed::NONE);
        let matches = |name: Name| {
            let ranked = world.ranked(place, kind, name).into_iter();
            ranked.filter(|seen| {
                world.predicate_holds(place, &seen.spec)
                    && !(has_props && matches!(seen.spec.style, Style::Given | Style::Instance))
            })
        };
        let mut chosen: Vec<_> = match shape {
            Shape::List => matches(None).collect(),
            Shape::Group => NAMES.iter().filter_map(|&name| matches(Some(name)).next()).collect(),
            _ => matches(shape.name()).take(1).collect(),
        };
        sort_as_list(&mut chosen);
        if asker.is_singleton && matches!(chosen[..], [only] if only.spec.style == Style::Input) {
            self.faults.push(ErrorKind::Captive);
            // `build` does not check "a dependency that only some contexts or predicates supply".
            let rivals = world.ranked(place, kind, shape.name());
            self.met_unchecked |= rivals.iter().any(|seen| seen.spec.when.is_some());
            // Only the props kept the lookup from an instance.
            self.is_open |= has_props;
            return Vec::new();
        }
        chosen.retain(|seen| seen.spec.style != Style::Input);
        let is_required =
            !matches!(shape, Shape::Optional | Shape::OptionalNamed(_) | Shape::List | Shape::Group);
        if chosen.is_empty() && is_required {
            let needs_another_context = world.suppliers(place.container, kind, shape.name()).next().is_some()
                && world.ranked(place, kind, shape.name()).is_empty();
            let is_captive = asker.is_singleton && needs_another_context;
            self.faults.push(if is_captive { ErrorKind::Captive } else { ErrorKind::NotFound });
            // There may be nothing but an instance, which takes no props.
            self.faults.extend(has_props.then_some(ErrorKind::Prop));
        }
        chosen
    }

    /// The object of one supplier, with no decorator.
    pub fn alone(&mut self, asker: Asker, seen: &'a Seen) -> Expected<'a> {
        self.build(asker, &seen.spec, Keeper::of(seen), None, Passed::NONE)
    }

    /// The object of one supplier, inside the decorators of `kind`.
    pub fn supply(&mut self, asker: Asker, seen: &'a Seen, kind: Kind, passed: Passed) -> Expected<'a> {
        let mut object = if passed == Passed::NONE || seen.spec.style == Style::Replacement {
            self.alone(asker, seen)
        } else {
            self.build_afresh(asker, seen, kind, passed)
        };
        for decorator in self.decorators(asker.place, kind, seen.spec.name) {
            let keeper = object.keeper.wrapped_by(decorator);
            object = self.build(asker, &decorator.spec, keeper, Some(object), Passed::NONE);
        }
        object
    }

    fn build_afresh(&mut self, asker: Asker, seen: &'a Seen, kind: Kind, passed: Passed) -> Expected<'a> {
        type Takes = fn(&Need) -> bool;
        let takers: [(bool, Takes); 2] = [
            (passed.tag.is_some(), |need| matches!(need, Need::Tag | Need::RequiredTag)),
            (passed.leaf, |need| *need == Need::Leaf),
        ];
        for (_, takes) in takers.into_iter().filter(|(is_passed, _)| *is_passed) {
            let has_it = |spec: &Spec| spec.needs.iter().any(takes);
            let rivals = self.world.ranked(asker.place, kind, seen.spec.name);
            if !rivals.iter().any(|rival| has_it(&rival.spec)) {
                self.faults.push(ErrorKind::Prop);
                // "Another implementation of the kind" may or may not cover those that cannot match.
                self.is_open |= self.world.history(asker.place.container).any(|step| {
                    matches!(step, Step::Add(spec) if spec.kinds.contains(&kind) && !spec.decorates && has_it(spec))
                });
            }
        }
        self.faults.extend(seen.spec.hook.map(|_| ErrorKind::Prop));
        (self.builds_extra, self.met_unchecked) = (true, true);
        self.build(asker, &seen.spec, Keeper::Nobody, None, passed)
    }

    /// Those that apply, innermost first.
    fn decorators(&mut self, place: Place, kind: Kind, name: Name) -> Vec<&'a Seen> {
        let all = self.world.decorators(place.container, kind, name);
        let applies =
            |seen: &&Seen| place.admits(&seen.spec) && self.world.predicate_holds(place, &seen.spec);
        let (applied, idle): (Vec<_>, Vec<_>) = all.iter().copied().partition(applies);
        self.is_open |= passes_an_order_on(&idle, &all);
        let mut orders = orders(&applied);
        self.is_open |= orders.len() > 1;
        let Some(order) = orders.pop() else {
            self.faults.push(ErrorKind::Cycle);
            return Vec::new();
        };
        self.was_reordered |= !order.is_sorted_by_key(|seen| (seen.holder, seen.position));
        order
    }

    fn build(
        &mut self,
        asker: Asker,
        spec: &'a Spec,
        keeper: Keeper,
        inner: Option<Expected<'a>>,
        passed: Passed,
    ) -> Expected<'a> {
        let asker = asker.within(self.world, keeper);
        let place = asker.place;
        let mut ids = inner.as_ref().map_or(Vec::new(), |inner| inner.ids.clone());
        ids.push(spec.id);

        self.objects += 1;
        self.is_open |= self.is_too_big();
        self.met_unchecked |= spec.style == Style::Factory;
        self.met.push(spec);
        let outer_variance = std::mem::replace(&mut self.variance, Variance::Shared);
        let (step, mut fields) = ((ids.clone(), place, asker.is_singleton), Vec::new());
        if keeper.needs_a_child(spec) && asker.is_singleton {
            self.faults.push(ErrorKind::Captive);
        } else if keeper.needs_a_child(spec) && place.container == 0 {
            self.faults.push(ErrorKind::OutsideScope);
        }
        if self.path.iter().any(|(earlier, there, _)| (earlier, *there) == (&ids, place)) {
            self.faults.push(ErrorKind::Cycle);
            // Props can end a recursion, so a cycle through them need not be seen as one.
            self.is_open |= self.builds_extra;
        }
        // A cycle through a singleton may meet request state in its second round.
        if !self.path.contains(&step) && !self.is_open {
            self.path.push(step);
            fields = spec.needs.iter().map(|&need| self.fill(asker, need, passed.over(spec.bound))).collect();
            self.path.pop();
            self.faults.extend(spec.fails.then_some(ErrorKind::Factory));
        }
        let (inner, variance) = (inner.map(Box::new), self.variance);
        let mut object = Expected { spec, ids, keeper, place, variance, inner, fields };
        self.variance = outer_variance.max(variance::settle(self.world, &mut object));
        object
    }

    fn fill(&mut self, asker: Asker, need: Need, passed: Passed) -> Want<'a> {
        let (world, container) = (self.world, asker.place.container);
        match need {
            Need::Ask(query) => self.ask(asker, query),
            Need::Customer => {
                self.variance = Variance::PerContext;
                Want::Value(asker.place.customer())
            }
            Need::Setting(key) => Want::Value(world.setting(container, key)),
            Need::Tag => Want::Value(passed.tag.or(Some(0))),
            Need::RequiredTag => {
                self.faults.extend(passed.tag.is_none().then_some(ErrorKind::Prop));
                Want::Value(passed.tag)
            }
            Need::Leaf if passed.leaf => Want::PassedObject,
            Need::Leaf if world.builds_leaf_implicitly(container) => {
                // The manual does not say whether decorators wrap it.
                self.is_open |= !world.decorators(container, LEAF.kind, None).is_empty();
                let leaf = self.build(asker, &world.implicit_leaf, Keeper::Nobody, None, Passed::NONE);
                Want::Objects(vec![(None, leaf)])
            }
            Need::Leaf => {
                self.is_open |= world.leaves_leaf_open(asker.place);
                self.ask(asker, LEAF)
            }
        }
    }
}
