//! The model of `build`: the faults that lookups could meet through declared needs, under any
//! context and whatever the predicates say.

use std::collections::HashSet;

use container::ErrorKind;

use super::case::{Case, KINDS, NAMES, Name, Person, Query, Shape, Spec, Style};
use super::lifetimes::{Asker, Home};
use super::precedence::{
    Place, Seen, every_allowed_order, matching, orders, passes_an_order_on, ranked, visible,
};

/// The faults of one container.
pub struct Verdict {
    /// Those that some lookup of a kind would meet. `build` must refuse if there is one.
    pub certain: HashSet<ErrorKind>,
    /// Also those in registrations that no such lookup reaches. `build` may refuse for no other.
    pub possible: HashSet<ErrorKind>,
    /// A lookup would meet a fault in what an ancestor builds, where that ancestor's own lookups
    /// never go. Neither `build` checks it.
    pub inherits_a_fault: bool,
}

/// A need, by its registration's id and its position.
type Site = (usize, usize);

pub fn verdict(case: &Case, container: usize) -> Verdict {
    let views: Vec<_> = (0..=container).map(|index| visible(case, index)).collect();
    let mut survey = Survey::new(case, &views);
    let contexts = Person::ALL.map(Some).into_iter().chain([None]);
    let askers: Vec<_> = contexts
        .map(|context| Asker { place: Place { container, context }, is_in_singleton: false })
        .collect();
    for &asker in &askers {
        for kind in 0..KINDS {
            let shape = if checks_list(case, container, kind) { Shape::List } else { Shape::Optional };
            survey.ask(asker, Query { kind, shape }, None);
            survey.ask(asker, Query { kind, shape: Shape::Group }, None);
        }
    }
    let (certain, inherits_a_fault) = (survey.certain.clone(), survey.inherits_a_fault);
    survey.is_speculative = true;
    survey.done.clear();

    let visible = &views[container];
    for &asker in &askers {
        for seen in visible.iter().filter(|seen| asker.place.distance(seen.spec).is_some()) {
            survey.enter(asker, seen.spec, Home::of(seen), vec![seen.spec.id]);
            for &kind in &seen.kinds {
                let decorators = matching(visible, kind, seen.spec.name, true);
                // With no order to go by, no wrapper has a certain lifetime either.
                if orders(&decorators).is_empty() {
                    survey.possible.extend([ErrorKind::Cycle, ErrorKind::Captive]);
                }
                if !seen.spec.decorates {
                    survey.wrap(asker, seen, &decorators);
                }
            }
        }
    }
    let mut possible = &survey.possible | &survey.certain;
    possible.extend((!survey.missed.is_subset(&survey.met)).then_some(ErrorKind::NotFound));
    Verdict { certain, possible, inherits_a_fault }
}

/// Whether all of a list is checked though nothing declares a need for it. What a ready instance
/// replaces is not, and nor are the wrappers of the members that lose a single lookup.
pub fn checks_list(case: &Case, container: usize, kind: usize) -> bool {
    let visible = visible(case, container);
    let is_fake = |seen: &Seen<'_>| seen.spec.style.is_ready() && !seen.spec.is_conditional();
    !matching(&visible, kind, None, false).iter().any(is_fake)
        && matching(&visible, kind, None, true).is_empty()
}

struct Survey<'a> {
    case: &'a Case,
    /// What each container sees.
    views: &'a [Vec<Seen<'a>>],
    path: Vec<(Vec<usize>, Place)>,
    done: HashSet<(Vec<usize>, Place, bool)>,
    certain: HashSet<ErrorKind>,
    possible: HashSet<ErrorKind>,
    /// The required needs that had no supplier under some context, and those that had one.
    missed: HashSet<Site>,
    met: HashSet<Site>,
    inherits_a_fault: bool,
    /// It also tries each order of decorators that the rules leave open.
    is_speculative: bool,
}

impl<'a> Survey<'a> {
    fn new(case: &'a Case, views: &'a [Vec<Seen<'a>>]) -> Self {
        let (path, done, certain, possible, missed, met, inherits_a_fault, is_speculative) =
            Default::default();
        Self { case, views, path, done, certain, possible, missed, met, inherits_a_fault, is_speculative }
    }

    fn fault(&mut self, asker: Asker, kind: ErrorKind) {
        if asker.place.container + 1 == self.views.len() {
            self.certain.insert(kind);
        } else {
            self.inherits_a_fault = true;
            self.possible.insert(kind);
        }
    }

    fn ask(&mut self, asker: Asker, Query { kind, shape }: Query, site: Option<Site>) {
        let visible = &self.views[asker.place.container];
        let contenders = |name: Name| {
            let mut ranked = ranked(visible, asker.place, kind, name);
            let sure = ranked.iter().position(|seen| seen.spec.when.is_none());
            ranked.truncate(sure.map_or(usize::MAX, |sure| sure + 1));
            ranked
        };
        let (chosen, required) = match shape {
            Shape::One => (contenders(None), Some(None)),
            Shape::Named(name) => (contenders(Some(name)), Some(Some(name))),
            Shape::Optional => (contenders(None), None),
            Shape::List => (ranked(visible, asker.place, kind, None), None),
            Shape::Group => (NAMES.iter().flat_map(|&name| contenders(Some(name))).collect(), None),
        };
        match (required, site) {
            (Some(_), Some(site)) if !chosen.is_empty() => _ = self.met.insert(site),
            (Some(name), _) if matching(visible, kind, name, false).is_empty() => {
                self.fault(asker, ErrorKind::NotFound);
            }
            // It is supplied only under a context that the singleton's container lacks.
            (Some(_), _) if asker.is_in_singleton => {
                self.fault(asker, ErrorKind::Captive);
                self.possible.insert(ErrorKind::NotFound);
            }
            (Some(_), Some(site)) => _ = self.missed.insert(site),
            _ => {}
        }
        for seen in &chosen {
            // There is nothing to build or wrap until a child supplies it.
            if seen.spec.style == Style::Input {
                match chosen.len() {
                    _ if !asker.is_in_singleton => {}
                    1 => self.fault(asker, ErrorKind::Captive),
                    _ => _ = self.possible.insert(ErrorKind::Captive),
                }
                continue;
            }
            self.enter(asker, seen.spec, Home::of(seen), vec![seen.spec.id]);
            self.wrap(asker, seen, &matching(visible, kind, seen.spec.name, true));
        }
    }

    /// Tries each answer of the decorators' predicates.
    fn wrap(&mut self, asker: Asker, core: &Seen<'_>, decorators: &[Seen<'_>]) {
        let mut selections: Vec<Vec<Seen<'_>>> = vec![Vec::new()];
        for decorator in decorators.iter().filter(|seen| asker.place.distance(seen.spec).is_some()) {
            let without = if decorator.spec.when.is_some() { selections.clone() } else { Vec::new() };
            selections.iter_mut().for_each(|selection| selection.push(decorator.clone()));
            selections.extend(without);
        }
        for selection in &selections {
            let is_idle = |seen: &&Seen<'_>| selection.iter().all(|applied| applied.spec.id != seen.spec.id);
            let idle: Vec<_> = decorators.iter().filter(is_idle).cloned().collect();
            let is_open = passes_an_order_on(&idle, decorators);
            let orders = if is_open { every_allowed_order(selection) } else { orders(selection) };
            if orders.is_empty() {
                self.fault(asker, ErrorKind::Cycle);
            }
            let is_tried = self.is_speculative || orders.len() == 1;
            for order in orders.iter().filter(|_| is_tried) {
                let (mut home, mut ids) = (Home::of(core), vec![core.spec.id]);
                for decorator in order {
                    home = home.wrapped_by(decorator);
                    ids.push(decorator.spec.id);
                    self.enter(asker, decorator.spec, home, ids.clone());
                }
            }
        }
    }

    fn enter(&mut self, asker: Asker, spec: &Spec, home: Home, ids: Vec<usize>) {
        let asker = match home {
            Home::Holder(holder) => Asker { place: Place::of(self.case, holder), is_in_singleton: true },
            _ => asker,
        };
        let step = (ids.clone(), asker.place);
        if home == Home::Scope && asker.is_in_singleton {
            self.fault(asker, ErrorKind::Captive);
        }
        if self.path.contains(&step) {
            self.fault(asker, ErrorKind::Cycle);
        } else if spec.style != Style::Factory && self.done.insert((ids, asker.place, asker.is_in_singleton))
        {
            self.path.push(step);
            for (position, &need) in spec.needs.iter().enumerate() {
                self.ask(asker, need, Some((spec.id, position)));
            }
            self.path.pop();
        }
    }
}
