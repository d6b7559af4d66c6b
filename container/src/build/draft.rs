//! What a builder has been told, and the stages that make a container of it.

use super::placer::Placer;
use super::scan::Scan;
use crate::base::{Error, Name, Result, SharedContext, Site, TypeKey};
use crate::model::Recipe;
use crate::plan::{Rules, arrange};
use crate::run::{Scope, share_singletons};
use crate::{Container, check, messages};

#[derive(Default)]
pub(super) struct Draft {
    pub(super) steps: Vec<Step>,
    pub(super) rules: Rules,
    /// The generation that `rebuild` started from.
    pub(super) previous: Option<Container>,
}

/// One call on a builder.
pub(crate) enum Step {
    Scan(Box<Scan>, Site),
    Add(Box<Recipe>),
    Remove(TypeKey, Option<Name>),
    /// A call that cannot be carried out. Builder calls do not fail, so `build` does.
    Fail(Error),
}

impl Draft {
    pub(super) fn build(
        self,
        parent: Option<&Container>,
        context: Option<SharedContext>,
        checked: bool,
    ) -> Result<Container> {
        let above = parent.map(|parent| &parent.scope);
        above.map_or(Ok(()), |above| above.ensure_open())?;

        let previous = self.previous.as_ref().map(|previous| &previous.scope);
        let mut placer = Placer::new(previous.map(|previous| previous.layer()));
        placer.place(self.steps, None);
        let placed = placer.take_placed();
        let Placer { mut history, mut problems, mut warnings, .. } = placer;
        // The successor of a handle from `with_context` is such a handle too.
        let handle_context = self
            .previous
            .as_ref()
            .filter(|_| context.is_none())
            .and_then(|previous| previous.context.clone());
        // A child that planned nothing has no history, and its context is its own or its parent's.
        let unplanned = previous.filter(|previous| previous.planned.is_none());
        let context = context.or_else(|| unplanned?.context.clone());
        let (mut rules, context) = history.choose(self.rules, context);
        if let Some(inherited) = above.and_then(|above| above.rules()) {
            rules.inherit(inherited);
        }

        #[cfg(feature = "host")]
        problems.extend(
            placed.nodes.iter().filter_map(|node| super::service::misplaced(&node.recipe, parent.is_some())),
        );
        let mut layer = arrange(above, placed);
        layer.history = history;
        layer.early_warnings = warnings.iter().map(Error::duplicate).collect();
        let is_strict = rules.strict;
        layer.rules = rules;
        let container = Container::new(Scope::planned(parent, context, layer));
        let scope = &container.scope;
        if scope.level as usize > scope.max_depth {
            return Err(messages::too_many_children(scope.max_depth));
        }

        if checked {
            let findings = check::check(scope);
            problems.extend(findings.problems);
            warnings.extend(findings.warnings);
            if is_strict {
                problems.append(&mut warnings);
            }
            scope.layer().warnings.get_or_init(|| warnings);
        } else {
            // Only the check would find an async type that is built without being registered.
            scope.set_may_suspend();
            // The check's warnings can be found later, but those of the scans would be lost.
            if !warnings.is_empty() {
                warnings.extend(check::check(scope).warnings);
                scope.layer().warnings.get_or_init(|| warnings);
            }
        }
        Error::gather(problems).map_err(|error| error.with_picture(container.graph()))?;
        if let Some(previous) = previous {
            share_singletons(previous, scope);
        }
        Ok(Container { context: handle_context, ..container })
    }
}
