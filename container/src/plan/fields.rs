//! What is known about one registration's fields before a lookup is made.

use super::layer::{Layer, Node};
use super::routes::{Route, Target};
use super::select::Caching;
use crate::model::{Need, Needs, Shape, Want};

/// Made when the registration is first built, so that `build` does not pay for what is never used.
pub(crate) struct Plan {
    /// One for each field.
    pub(crate) routes: Box<[Route]>,
    /// What an async lookup awaits. `None` if user code declares some of it, and must be asked each time.
    #[cfg(feature = "async")]
    pub(crate) needs: Option<Box<[Need]>>,
    /// Worked out by the first async lookup after the singletons beneath the registration are built.
    #[cfg(feature = "async")]
    pub(crate) only_async_dependency: std::sync::OnceLock<Option<OnlyAsyncDependency>>,
    /// The last try for `only_async_dependency` failed. The next waits until this number has changed.
    #[cfg(feature = "async")]
    pub(crate) singletons_built_at_last_try: std::sync::atomic::AtomicU32,
}

/// An async scoped node that is built before anything else beneath a registration, and is all that
/// the registration has to await.
#[cfg(feature = "async")]
pub(crate) struct OnlyAsyncDependency {
    pub(crate) node: u32,
    pub(crate) supply: u32,
    /// The fields that lead to it, outermost first, each with the node that has the field.
    pub(crate) path: Box<[(&'static crate::model::Field, u32)]>,
    /// The inputs that are read on the way. A lookup that lacks one fails before the node is built.
    pub(crate) inputs: Box<[&'static crate::base::TypeKey]>,
    /// The bits of the kinds that the fields of `path` ask for.
    pub(crate) kinds: u64,
}

/// What can be predicted about a registration, as an index into [`Node::predictions`].
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Question {
    MayAwait,
    MayDependOnContext,
}

impl Layer {
    /// The plan of `node`, which is one of this layer's.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn plan_of<'a>(&self, node: &'a Node) -> &'a Plan {
        match node.plan.get() {
            Some(plan) => plan,
            None => self.make_plan(node),
        }
    }

    #[cold]
    #[inline(never)]
    fn make_plan<'a>(&self, node: &'a Node) -> &'a Plan {
        node.plan.get_or_init(|| {
            let mut needs = Needs::without_user_code();
            let routes = node.recipe.fields().iter().map(|field| {
                let before = needs.list.len();
                needs.declare([field]);
                needs.list.get(before).map_or_else(Route::empty, |need| self.route_for(need))
            });
            Box::new(Plan {
                routes: routes.collect(),
                #[cfg(feature = "async")]
                needs: (!needs.take_by_hand()).then(|| needs.list.into()),
                #[cfg(feature = "async")]
                only_async_dependency: std::sync::OnceLock::new(),
                #[cfg(feature = "async")]
                singletons_built_at_last_try: u32::MAX.into(),
            })
        })
    }

    fn route_for(&self, need: &Need) -> Route {
        let query = match &need.want {
            Want::Kind(query) if query.shape != Shape::Group => query,
            #[cfg(feature = "config")]
            Want::Setting(..) => return Route::to_setting(),
            _ => return Route::empty(),
        };
        let Some(position) = self.position(query.kind, query.name()) else { return Route::empty() };
        let slate = &self.slates[position];
        // An input that is missing gives an empty list to a request, and `Captive` to a singleton's handle.
        let is_constant_list = || {
            slate.decorators.is_empty()
                && !(slate.input && slate.candidates.is_empty())
                && slate.candidates.iter().all(|member| {
                    member.level == self.level
                        && !member.is_conditional()
                        && matches!(
                            Caching::of(&self.nodes[member.node as usize].recipe, 0),
                            Caching::Singleton(_)
                        )
                })
        };
        let target = match query.shape {
            Shape::One => slate.target,
            _ if is_constant_list() => Target::Constant,
            _ => Target::MustChoose,
        };
        Route::new(query.kind, position, target)
    }
}
