//! What a builder has been told, and the stages that make a container of it.

use std::mem::take;
use std::sync::Arc;

use super::activation::Activation;
use super::placer::Placer;
use super::scan::Scan;
use super::sorting::{self, Sorted};
use super::{exactly_one, idle_removals, profiles};
use crate::base::{Error, Name, Result, SharedContext, Site, TypeKey};
use crate::model::Recipe;
use crate::plan::{Choices, Layer, Parent, Rules, arrange_in};
use crate::run::{Scope, share_unchanged_singletons};
use crate::{Container, check, messages};

#[derive(Default)]
pub(super) struct Draft {
    pub(super) steps: Vec<Step>,
    pub(super) rules: Rules,
    /// Each with the call that set it.
    pub(super) profiles: Vec<(Name, Site)>,
    /// The generation that `rebuild` started from.
    pub(super) previous: Option<Container>,
    /// A child of another parent, whose builder's calls count as if they came first on this one.
    pub(super) model: Option<Container>,
}

/// One call on a builder.
pub(crate) enum Step {
    Scan(Box<Scan>, Site),
    Add(Box<Recipe>),
    Remove(TypeKey, Option<Name>, Site),
    RequireOne(TypeKey, Site),
    /// A call that cannot be carried out. Builder calls do not fail, so `build` does.
    Fail(Error),
}

/// What planning gives besides the layer.
struct Planned {
    context: Option<SharedContext>,
    problems: Vec<Error>,
    /// An `active` function failed, so the check would miss what may well have been there.
    is_undecided: bool,
}

impl Draft {
    /// Makes a container of `scope`, which no one else has yet.
    pub(super) fn build(
        mut self,
        mut scope: Arc<Scope>,
        context: Option<SharedContext>,
        checked: bool,
    ) -> Result<Container> {
        let above = scope.above();
        above.map_or(Ok(()), |above| above.ensure_open())?;

        let previous = self.previous.take();
        // The successor of a handle from `with_context` is such a handle too.
        let handle_context =
            previous.as_ref().filter(|_| context.is_none()).and_then(|it| it.context.clone());
        let previous = previous.as_ref().map(|previous| &previous.scope);
        let context = context.or_else(|| own_context_without_layer(previous?));
        let mut layer = Box::<Layer>::default();
        let Planned { context, mut problems, is_undecided } = self.plan(&mut layer, above, previous, context);

        if let Some(scope) = Arc::get_mut(&mut scope) {
            scope.set_layer(context, layer);
        }
        let container = Container { scope, context: None };
        let scope = &container.scope;
        if scope.level as usize > scope.max_depth {
            return Err(messages::too_many_children(scope.max_depth));
        }
        if !checked {
            // Only the check would find an async type that is built without being registered.
            scope.note_hidden_async();
        } else if !is_undecided {
            problems.extend(exactly_one::check(scope));
            problems.extend(check::judge(scope));
        }
        Error::gather(problems).map_err(|error| {
            let graph = container.graph().including(&error);
            error.with_picture(graph)
        })?;
        if let Some(previous) = previous {
            share_unchanged_singletons(previous, scope);
        }
        Ok(Container { context: handle_context, ..container })
    }

    fn plan(
        &mut self,
        layer: &mut Layer,
        above: Option<&Arc<Scope>>,
        previous: Option<&Arc<Scope>>,
        context: Option<SharedContext>,
    ) -> Planned {
        let mut placer = self.resume(above, previous, context);
        placer.decide_setups_again();
        if previous.is_some() {
            placer.sequence.start_generation(&self.steps);
        }
        placer.place(take(&mut self.steps), None);
        placer.sum_up_setups();
        placer.warnings.extend(idle_removals::find(&placer.sequence.placed, &placer.history, above));
        // These are large, so they are used where they are.
        let Placer { sequence, history, activation, problems, warnings, .. } = &mut placer;
        let placed = sequence.finish();

        let sorted = if placed.nodes.iter().any(sorting::needs_sorting) {
            let layers = above.into_iter().flat_map(Parent::layers);
            let inherited = layers.flat_map(|(_, layer)| layer.every_registration());
            warnings.extend(profiles::misspelt(activation, &placed.nodes, inherited));
            sorting::sort(placed, above, activation)
        } else {
            Sorted { placed, ..Sorted::default() }
        };
        let is_undecided = !activation.problems.is_empty();
        problems.extend(if is_undecided { take(&mut activation.problems) } else { sorted.problems });

        arrange_in(layer, above, sorted.placed, sorted.absent, &history.emptied);
        #[cfg(feature = "host")]
        problems.extend(super::service::misplaced(layer, above.is_some()));
        let (mut rules, context) = history.outcome();
        if let Some(inherited) = above.and_then(|above| above.rules()) {
            rules.inherit(inherited);
        }
        layer.set_aside = sorted.set_aside;
        layer.early_warnings = placer.warnings;
        layer.history = placer.history;
        layer.rules = rules;
        Planned { context, problems: placer.problems, is_undecided }
    }

    /// A placer that has the calls of the builders before this one, and this one's options.
    fn resume<'a>(
        &mut self,
        above: Option<&'a Arc<Scope>>,
        previous: Option<&Arc<Scope>>,
        context: Option<SharedContext>,
    ) -> Placer<'a> {
        let (mut rules, mut profiles) = (take(&mut self.rules), take(&mut self.profiles));
        let start = previous.or(self.model.as_ref().map(|model| &model.scope));
        let (carried, mut history) = start.map(|start| start.layer().carry_over(above)).unwrap_or_default();
        if self.model.is_some() {
            // Unlike those of a rebuild, new settings and profiles add to the model's.
            rules.inherit(&history.by_builder.rules);
            profiles.append(&mut history.by_builder.profiles);
        }
        history.choose(Choices { rules, context, profiles });
        let activation = Activation::new(above, &history);
        Placer::new(carried, history, activation)
    }
}

/// A child without a layer has no history, so only its scope knows the context that it was given.
fn own_context_without_layer(scope: &Scope) -> Option<SharedContext> {
    let inherited = SharedContext::identity(scope.parent.as_ref().and_then(Container::current_context));
    let own = scope.context.as_ref().filter(|_| scope.own_layer.is_none());
    own.filter(|own| SharedContext::identity(Some(own)) != inherited).cloned()
}
