//! Compares real objects with expected ones, and remembers which must turn up again.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use crate::Checked;
use crate::case::{Label, Passed, Person, Style};
use crate::real::journal;
use crate::real::objects::{Got, Handle, Made};
use crate::rules::lookup::{Expected, Keeper, Later, Want};
use crate::rules::variance::Variance;
use crate::seeds::reach;

/// A cached object: its registrations, and the container that keeps it.
pub type Slot = (Vec<usize>, usize);

/// A handle that has been met in a result.
#[derive(Clone)]
pub struct Held {
    pub handle: Arc<dyn Handle>,
    pub later: Later,
    /// The serial of the object whose field it is.
    pub owner: Option<usize>,
}

#[derive(Clone, Default)]
pub struct Ledger {
    /// The object in each slot, for each context if it varies.
    pub serials: HashMap<(Slot, Option<Person>), usize>,
    /// For each cached object, its slot and the context under which it was first seen.
    slots: HashMap<usize, (Slot, Option<Person>)>,
    /// The serial of every object that has been part of a result.
    pub seen: HashSet<usize>,
    pub scoped: HashSet<usize>,
    /// For each object with a hook, the container whose close must run it.
    pub closed_by: BTreeMap<usize, usize>,
    /// The objects of an earlier generation that this one must not hand out.
    pub retired: HashSet<usize>,
    pub handles: Vec<Held>,
    /// The child that a `PerChild` has opened and closed for the result being compared.
    pub closed_child: Option<usize>,
}

impl Ledger {
    /// `is_revisit` is for the parts of an object that has been compared before.
    pub fn compare(&mut self, want: &Want<'_>, got: &Got, owner: Option<usize>, is_revisit: bool) -> Checked {
        match (want, got) {
            (Want::Value(want), Got::Value(got)) => ensure!(want == got, "wrong value: {got:?} for {want:?}"),
            (Want::PassedObject, Got::Objects(members)) => {
                ensure!(members[0].1.label == Label::Passed, "a prop was ignored: got {members:?}");
                reach("dependency replaced by a prop", true);
            }
            (Want::Objects(expected), Got::Objects(members)) => {
                let wanted: Vec<_> =
                    expected.iter().map(|(name, object)| (*name, object.spec.label())).collect();
                let got: Vec<_> = members.iter().map(|(name, made)| (name.as_deref(), made.label)).collect();
                ensure!(wanted == got, "wrong registrations: {got:?} for {wanted:?}");
                for ((_, object), (_, made)) in expected.iter().zip(members) {
                    self.object(object, made, is_revisit)?;
                }
            }
            (Want::Handles(expected), Got::Handles(handles)) => {
                let wanted: Vec<_> = expected.iter().map(|(name, _)| *name).collect();
                let got: Vec<_> = handles.iter().map(|(name, _)| name.as_deref()).collect();
                ensure!(wanted == got, "wrong handles: {got:?} for {wanted:?}");
                for (&(_, later), (_, handle)) in expected.iter().zip(handles) {
                    self.handles.push(Held { handle: Arc::clone(handle), later, owner });
                }
            }
            _ => return Err(format!("the model has another sort of field: {got:?}")),
        }
        Ok(())
    }

    pub fn forget_closed_child(&mut self) {
        let child = self.closed_child.take();
        self.serials.retain(|((_, container), _), _| Some(*container) != child);
        self.slots.retain(|_, ((_, container), _)| Some(*container) != child);
        self.closed_by.retain(|_, container| Some(*container) != child);
        self.handles.retain(|held| Some(held.later.asker.place.container) != child);
    }

    fn object(&mut self, expected: &Expected<'_>, made: &Made, is_revisit: bool) -> Checked {
        let (ids, serial) = (&expected.ids, made.serial);
        ensure!(expected.spec.label() == made.label, "wrong object inside a wrapper: {made:?} for {ids:?}");
        ensure!(!self.retired.contains(&serial), "an old generation's object was shared: {ids:?}");
        let is_closed = journal::with(|journal| journal.objects[serial].is_closed);
        ensure!(
            !is_closed || self.closed_child == Some(expected.place.container),
            "a closed object was handed out: {ids:?}"
        );
        let is_new = self.seen.insert(serial);
        match expected.keeper {
            Keeper::Nobody => ensure!(is_new || is_revisit, "a transient was used again: {ids:?}"),
            _ => self.cached(expected, serial)?,
        }
        if expected.spec.hook.is_some() {
            self.closed_by.insert(serial, expected.place.container);
        }
        reach(
            "annotated type built for a field",
            matches!(expected.spec.style, Style::Annotated(_)) && is_new,
        );
        reach("replacement used", expected.spec.style == Style::Replacement);
        reach("switched on", expected.spec.activation.is_some());
        reach("built with bound props", expected.spec.bound != Passed::NONE);
        reach(
            "hook on a singleton's decorator",
            ids.len() > 1 && expected.spec.hook.is_some() && matches!(expected.keeper, Keeper::Container(_)),
        );
        match (&expected.inner, &made.parts.inner) {
            (Some(expected), Some(made)) => self.object(expected, made, !is_new)?,
            (None, None) => {}
            _ => return Err(format!("wrong wrapping: {made:?} for {ids:?}")),
        }
        let mut fields = expected.fields.iter().zip(&made.parts.fields);
        fields.try_for_each(|(want, got)| self.compare(want, got, Some(serial), !is_new))
    }

    fn cached(&mut self, expected: &Expected<'_>, serial: usize) -> Checked {
        let Expected { ids, keeper, place, variance, .. } = expected;
        let slot = (ids.clone(), place.container);
        let is_scoped = *keeper == Keeper::AskedChild;
        let context = place.context.filter(|_| *variance != Variance::Shared);
        let first = *self.serials.entry((slot.clone(), context)).or_insert(serial);
        let sort = if is_scoped { "scoped object" } else { "singleton" };
        ensure!(first == serial, "a {sort} was built again: {ids:?} in {place:?}");

        self.scoped.extend(is_scoped.then_some(serial));
        let is_known = self.slots.contains_key(&serial);
        let has_twin = is_scoped && !is_known && self.slots.values().any(|(other, _)| *other == slot);
        let (own, first_context) = self.slots.entry(serial).or_insert((slot.clone(), place.context));
        ensure!(*own == slot, "an object is in two slots: {slot:?} and {own:?}");
        let crosses_contexts = is_scoped && *first_context != place.context;
        ensure!(
            !(*variance == Variance::PerContext && crosses_contexts),
            "contexts share what depends on them: {ids:?} in {place:?} is that of {first_context:?}"
        );

        reach("singleton used again", !is_scoped && is_known && !expected.spec.is_ready());
        reach("cached wrapper used again", ids.len() > 1 && is_known);
        reach("scoped shared between contexts", *variance == Variance::Shared && crosses_contexts);
        reach("scoped kept per context", *variance == Variance::PerContext && has_twin);
        Ok(())
    }
}
