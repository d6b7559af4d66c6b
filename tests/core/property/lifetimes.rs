//! The model's second half: what a lookup builds, and where each object is kept.
//!
//! It has no cache. It works out every object afresh, and says which must be the same one.

use container::{ErrorKind, Lifetime};

use super::case::{Case, NAMES, Name, Query, Shape, Spec, Style};
use super::precedence::{
    Place, Seen, line, matching, orders, passes_an_order_on, ranked, sort_as_list, visible,
};

/// Lists within lists can make a lookup too big to be worth its time.
const MOST_OBJECTS: usize = 200;

/// Where an object is kept, and so where its needs come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Home {
    Nowhere,
    Scope,
    Holder(usize),
}

impl Home {
    pub fn of(seen: &Seen<'_>) -> Self {
        match seen.spec.lifetime {
            _ if seen.spec.style.is_ready() => Self::Holder(seen.holder),
            Lifetime::Singleton => Self::Holder(seen.holder),
            Lifetime::Scoped => Self::Scope,
            _ => Self::Nowhere,
        }
    }

    /// The home of a wrapper around an object with this one.
    pub fn wrapped_by(self, decorator: &Seen<'_>) -> Self {
        match self {
            Self::Holder(_) if decorator.spec.lifetime == Lifetime::Scoped => Self::Scope,
            Self::Holder(holder) => Self::Holder(holder.max(decorator.holder)),
            shorter => shorter,
        }
    }
}

/// Whether a scoped object is kept for each context.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Eq, Ord)]
pub enum Variance {
    Shared,
    /// Variants are near it but play no part, so the engine may share it or not.
    Open,
    PerContext,
}

/// An object that a lookup must give.
#[derive(Debug)]
pub struct Expected {
    /// Its registration, after those of the objects that it wraps.
    pub ids: Vec<usize>,
    pub home: Home,
    pub place: Place,
    pub variance: Variance,
    pub customer: Option<usize>,
    pub inner: Option<Box<Expected>>,
    pub needs: Vec<Vec<(Name, Expected)>>,
}

/// Who is asking.
#[derive(Clone, Copy)]
pub struct Asker {
    pub place: Place,
    pub is_in_singleton: bool,
}

/// One lookup. It goes on after a fault, since any of several may be the one reported.
pub struct Walk<'a> {
    case: &'a Case,
    path: Vec<(Vec<usize>, Place)>,
    objects: usize,
    pub faults: Vec<ErrorKind>,
    /// The rules do not settle the result, or it is too big.
    pub is_undecided: bool,
    pub met_factory: bool,
    pub was_reordered: bool,
}

impl<'a> Walk<'a> {
    pub fn new(case: &'a Case) -> Self {
        let (path, faults) = (Vec::new(), Vec::new());
        Self { case, path, objects: 0, faults, is_undecided: false, met_factory: false, was_reordered: false }
    }

    pub fn ask(&mut self, asker: Asker, Query { kind, shape }: Query) -> Vec<(Name, Expected)> {
        let visible = visible(self.case, asker.place.container);
        let matches = |name: Name| {
            ranked(&visible, asker.place, kind, name)
                .into_iter()
                .filter(|seen| asker.place.satisfies(seen.spec))
        };
        let mut chosen: Vec<_> = match shape {
            Shape::One | Shape::Optional => matches(None).take(1).collect(),
            Shape::Named(name) => matches(Some(name)).take(1).collect(),
            Shape::List => matches(None).collect(),
            Shape::Group => NAMES.iter().filter_map(|&name| matches(Some(name)).next()).collect(),
        };
        sort_as_list(&mut chosen);
        if asker.is_in_singleton && matches!(&chosen[..], [only] if only.spec.style == Style::Input) {
            self.faults.push(ErrorKind::Captive);
            return Vec::new();
        }
        chosen.retain(|seen| seen.spec.style != Style::Input);
        if chosen.is_empty() && matches!(shape, Shape::One | Shape::Named(_)) {
            let name = if let Shape::Named(name) = shape { Some(name) } else { None };
            let needs_another_context = !matching(&visible, kind, name, false).is_empty()
                && ranked(&visible, asker.place, kind, name).is_empty();
            let is_captive = asker.is_in_singleton && needs_another_context;
            self.faults.push(if is_captive { ErrorKind::Captive } else { ErrorKind::NotFound });
        }
        let mut member = |seen: &Seen<'a>| {
            let decorators = self.decorators(asker.place, matching(&visible, kind, seen.spec.name, true));
            let mut object = self.build(asker, seen.spec, Home::of(seen), None);
            for decorator in &decorators {
                object = self.build(asker, decorator.spec, object.home.wrapped_by(decorator), Some(object));
            }
            (seen.spec.name.filter(|_| shape == Shape::Group), object)
        };
        chosen.iter().map(&mut member).collect()
    }

    /// Those that apply, innermost first.
    fn decorators(&mut self, place: Place, all: Vec<Seen<'a>>) -> Vec<Seen<'a>> {
        let (applied, idle): (Vec<_>, Vec<_>) = all
            .iter()
            .cloned()
            .partition(|seen| place.distance(seen.spec).is_some() && place.satisfies(seen.spec));
        self.is_undecided |= passes_an_order_on(&idle, &all);
        let mut orders = orders(&applied);
        self.is_undecided |= orders.len() > 1;
        let Some(order) = orders.pop() else {
            self.faults.push(ErrorKind::Cycle);
            return Vec::new();
        };
        self.was_reordered |= !order.is_sorted_by_key(|seen| seen.spec.id);
        order
    }

    fn build(&mut self, asker: Asker, spec: &Spec, home: Home, inner: Option<Expected>) -> Expected {
        let asker = match home {
            Home::Holder(holder) => Asker { place: Place::of(self.case, holder), is_in_singleton: true },
            _ => asker,
        };
        let place = asker.place;
        let mut ids = inner.as_ref().map_or(Vec::new(), |inner| inner.ids.clone());
        ids.push(spec.id);
        let customer = place.customer().filter(|_| spec.reads_context);
        let (inner, variance) = (inner.map(Box::new), Variance::Shared);
        let mut object = Expected { ids, home, place, variance, customer, inner, needs: Vec::new() };

        self.objects += 1;
        self.is_undecided |= self.objects > MOST_OBJECTS;
        self.met_factory |= spec.style == Style::Factory;
        let step = (object.ids.clone(), place);
        if home == Home::Scope && asker.is_in_singleton {
            self.faults.push(ErrorKind::Captive);
        } else if home == Home::Scope && place.container == 0 {
            self.faults.push(ErrorKind::OutsideScope);
        } else if self.path.contains(&step) {
            self.faults.push(ErrorKind::Cycle);
        } else if !self.is_undecided {
            self.path.push(step);
            object.needs = spec.needs.iter().map(|&need| self.ask(asker, need)).collect();
            self.path.pop();
            self.faults.extend(spec.fails.then_some(ErrorKind::Factory));
        }
        object.variance = self.variance(spec, &object);
        object
    }

    /// What the object passes on to those that hold it. A singleton passes on only how it was chosen.
    fn variance(&self, spec: &Spec, object: &Expected) -> Variance {
        if spec.is_conditional() {
            return Variance::PerContext;
        }
        let inner = object.inner.as_ref().map_or(Variance::Shared, |inner| inner.variance);
        if matches!(object.home, Home::Holder(_)) {
            return inner;
        }
        if spec.reads_context {
            return Variance::PerContext;
        }
        let is_near =
            |kind: &usize| spec.kinds.contains(kind) || spec.needs.iter().any(|need| need.kind == *kind);
        let has_variants = line(self.case, object.place.container)
            .into_iter()
            .flat_map(|container| visible(self.case, container))
            .any(|seen| seen.spec.is_conditional() && seen.spec.kinds.iter().any(is_near));
        // Around one long-lived object, it is no matter how that was chosen.
        let wraps_a_kept_one =
            object.inner.as_ref().is_some_and(|inner| matches!(inner.home, Home::Holder(_)));
        let inner = if wraps_a_kept_one { inner.min(Variance::Open) } else { inner };
        let own = if has_variants { Variance::Open } else { Variance::Shared };
        object.needs.iter().flatten().map(|(_, need)| need.variance).fold(own.max(inner), Ord::max)
    }
}
