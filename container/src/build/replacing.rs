//! Fakes that always win.

use std::collections::HashMap;
use std::sync::Arc;

use super::Builder;
use super::draft::Step;
use super::hints::{MOST_HINTED, Registered, subject};
use super::sorting::Fate;
use crate::base::{Error, ErrorKind, Name, Site, Supply};
use crate::model::Recipe;
use crate::plan::{Absence, LastRemovals, Node, Parent, Placed, targets_of};
use crate::run::Scope;

impl Builder {
    /// Puts `value` in the place of every unnamed supplier of `K`, here and in ancestors, whatever
    /// their contexts, predicates and priorities, and wherever this call stands.
    ///
    /// What it replaces is gone under all its kinds, so it is neither checked nor built. `build`
    /// fails if there is nothing to replace. Decorators still wrap `value`, and a lookup's props
    /// are ignored. A later `replace` wins, and so does a descendant's supplier.
    ///
    /// ```
    /// use container::{Container, Registration};
    /// use std::sync::Arc;
    ///
    /// let real = Registration::<str>::instance(Arc::from("real money")).when(|_| Ok(true));
    /// let test = Container::builder().replace::<str>(Arc::from("play money")).add(real).build()?;
    /// assert_eq!(&*test.get::<str>()?, "play money");
    /// # Ok::<(), container::Error>(())
    /// ```
    #[track_caller]
    pub fn replace<K: ?Sized + Send + Sync + 'static>(self, value: Arc<K>) -> Self {
        self.replacement(None, value)
    }

    /// As [`replace`](Self::replace), for the suppliers called `name`.
    #[track_caller]
    pub fn replace_named<K: ?Sized + Send + Sync + 'static>(
        self,
        name: impl AsRef<str>,
        value: Arc<K>,
    ) -> Self {
        self.replacement(Some(name.as_ref().into()), value)
    }

    #[track_caller]
    fn replacement<K: ?Sized + Send + Sync + 'static>(self, name: Option<Name>, value: Arc<K>) -> Self {
        let mut recipe = Recipe::instance(const { &Supply::wrapped::<K>() }, Arc::new(value), Site::caller());
        recipe.is_replacement = true;
        recipe.edit(|details| details.terms.name = name);
        self.step(Step::Add(Box::new(recipe)))
    }
}

/// Makes absent what the replacements among `placed` replace. Each that replaces nothing is a problem.
pub(super) fn apply(placed: &Placed, above: Option<&Arc<Scope>>, fates: &mut [Fate]) -> Vec<Error> {
    let replacements = latest_replacements(&placed.nodes, fates);
    if replacements.is_empty() {
        return Vec::new();
    }
    let level = above.map_or(0, |above| above.level() + 1);
    let removals = LastRemovals::of(&placed.removals);
    let lasting = LastRemovals::of(placed.removals.iter().filter(|removal| removal.is_lasting()));
    let targets = targets_of(&replacements, above, placed, |index| fates[index].exists());
    let mut idle = Vec::new();
    for (position, targets) in replacements.into_iter().zip(targets) {
        let recipe = &placed.nodes[position].recipe;
        for own in targets.iter().filter(|target| target.level == level) {
            fates[own.node as usize] = Fate::Absent(Absence::Replaced(*recipe.label()));
        }
        // A later removal that leaves no supplier takes the replacement too.
        match targets.is_empty() {
            true if lasting.take_all_of(recipe, position) => fates[position] = Fate::Dropped,
            true if removals.take_all_of(recipe, position) => fates[position] = Fate::SetAside,
            true => idle.push(recipe),
            false => {}
        }
    }
    let registered = Registered { nodes: &placed.nodes, above };
    let problem =
        |(count, recipe)| replaces_nothing(recipe, (count < MOST_HINTED).then_some((&registered, &*fates)));
    idle.into_iter().enumerate().map(problem).collect()
}

/// The position of the last replacement for each kind and name. It takes the place of the others.
fn latest_replacements(nodes: &[Node], fates: &mut [Fate]) -> Vec<usize> {
    let mut latest = Vec::new();
    // For each kind and name, whether a later replacement is one that no rebuild can switch off.
    let mut later = HashMap::new();
    for (position, node) in nodes.iter().enumerate().rev().filter(|(_, node)| node.recipe.is_replacement) {
        let key = (node.recipe.supplies[0].kind.id, &node.recipe.terms().name);
        match later.get(&key) {
            None => latest.push(position),
            Some(true) => fates[position] = Fate::Dropped,
            Some(false) => fates[position] = Fate::SetAside,
        }
        *later.entry(key).or_insert(false) |= node.gate().is_none();
    }
    latest.reverse();
    latest
}

fn replaces_nothing(replacement: &Recipe, hints: Option<(&Registered<'_>, &[Fate])>) -> Error {
    let (kind, name) = (&replacement.supplies[0].kind, replacement.terms().name.as_deref());
    let headline = format!(
        "`replace` at {} replaces nothing, because nothing provides {}",
        replacement.label().site,
        subject(kind, name)
    );
    let error = Error::new(ErrorKind::NotFound, headline);
    let Some((registered, fates)) = hints else { return error };
    let own = registered.nodes.iter().zip(fates).filter_map(|(node, fate)| match fate {
        Fate::Absent(why) => Some((&node.recipe, why)),
        _ => None,
    });
    let instead = match name {
        None => format!("`instance_as::<{kind}>(..)`"),
        Some(name) => format!("`add(Registration::instance(..).name({name:?}))`"),
    };
    let hints =
        registered.absent_suppliers(kind, name, own).into_iter().chain(registered.near_misses(kind, name));
    hints.fold(error, Error::help).help(format!("to supply it where nothing else does, use {instead}"))
}
