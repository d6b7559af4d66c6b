//! Makes the lookup that a `Query` describes.

use container::{
    BoxFuture, Container, Dependency, Lazy, Needs, PerChild, Provider, Resolver, Result, WeakContainer,
};

use super::contexts::Customer;
use super::family::props_of;
use super::objects::{Field, Got, Handle, Usage};
use crate::case::{Kind, Need, Query, SETTINGS, Shape};

/// Asks a container or a resolver, with one set of methods: the sync or the async ones.
macro_rules! ask {
    ($source:expr, $query:expr, $structs:tt, [$get:ident $optional:ident $named:ident $all:ident $group:ident
        $with:ident $lend:ident] $(.$await:tt)?) => {
        match ($query.shape, $query.kind) {
            (Shape::One, kind) => with_kind!(kind, $structs, |K| $source.$get::<K>()$(.$await)??.got()),
            (Shape::With(passed), kind) => {
                with_kind!(kind, $structs, |K| $source.$with::<K>(props_of(passed))$(.$await)??.got())
            }
            (Shape::Ref, kind) => with_kind!(kind, [Pool], |K| Got::object($source.$lend::<K>()$(.$await)??)),
            (shape, kind) => with_kind!(kind, [], |K| match shape {
                Shape::Optional => $source.$optional::<K>()$(.$await)??.got(),
                Shape::Tolerant => $source.$optional::<K>()$(.$await)?.ok().flatten().got(),
                Shape::Named(name) => $source.$named::<K>(name)$(.$await)??.got(),
                Shape::List => $source.$all::<K>()$(.$await)??.got(),
                Shape::Group => $source.$group::<K>()$(.$await)??.got(),
                other => panic!("{other:?} is only for fields"),
            }),
        }
    };
    (@sync $source:expr, $query:expr, $structs:tt) => {
        ask!($source, $query, $structs, [get get_optional get_named get_all get_group get_with get_ref])
    };
    (@awaited $source:expr, $query:expr, $structs:tt) => {
        ask!($source, $query, $structs, [get_async get_optional_async get_named_async get_all_async
            get_group_async get_with_async get_ref_async].await)
    };
}

pub fn look_up(container: &Container, query: Query) -> Result<Got> {
    Ok(ask!(@sync container, query, [Leaf Pool Session Reader Cart Outbox Reports Service Page]))
}

pub fn look_up_as(container: Container, query: Query, awaits: bool) -> BoxFuture<'static, Result<Got>> {
    Box::pin(async move {
        if !awaits {
            return look_up(&container, query);
        }
        Ok(ask!(@awaited container, query, [Leaf Pool Session Reader Cart Outbox Reports Service Page]))
    })
}

pub fn declare(need: Need, needs: &mut Needs) {
    match need {
        Need::Customer => _ = needs.optional_context::<dyn Customer>(),
        Need::Setting(key) => _ = needs.param::<Option<usize>>(SETTINGS[key]),
        Need::Ask(Query { kind, shape }) => with_kind!(kind, [Leaf Pool Session], |K| match shape {
                    Shape::One | Shape::Ref => _ = needs.get::<K>(),
                    Shape::Optional | Shape::Tolerant => _ = needs.get_optional::<K>(),
                    Shape::Named(name) => _ = needs.get_named::<K>(name),
                    Shape::List => _ = needs.get_all::<K>(),
                    Shape::Group => _ = needs.get_group::<K>(),
                    Shape::Lazy => Lazy::<K>::declare(needs),
                    Shape::Provider => Provider::<K>::declare(needs),
                    Shape::Suppliers => _ = needs.suppliers::<K>(),
        Shape::PerChild => PerChild::<K>::declare(needs),
        Shape::Weak => WeakContainer::declare(needs),
                    other => panic!("{other:?} cannot be declared"),
                }),
        other => panic!("only an annotated type has {other:?}"),
    }
}

pub fn resolve(need: Need, resolver: &Resolver) -> Result<Got> {
    Ok(match need {
        Need::Customer => resolver.context::<dyn Customer>().got(),
        Need::Setting(key) => resolver.param::<Option<usize>>(SETTINGS[key])?.got(),
        Need::Ask(query @ Query { kind, shape }) => match shape {
            Shape::Lazy => with_kind!(kind, [Pool], |K| Lazy::<K>::resolve(resolver)?.got()),
            Shape::Provider => with_kind!(kind, [], |K| Provider::<K>::resolve(resolver)?.got()),
            Shape::Suppliers => with_kind!(kind, [], |K| resolver.suppliers::<K>()?.got()),
            Shape::PerChild => with_kind!(kind, [], |K| PerChild::<K>::resolve(resolver)?.got()),
            Shape::Weak => Got::handle(WeakLookup(resolver.downgrade(), kind)),
            _ => ask!(@sync resolver, query, [Leaf Pool Session]),
        },
        other => panic!("only an annotated type has {other:?}"),
    })
}

pub async fn resolve_async(need: Need, resolver: &Resolver) -> Result<Got> {
    match need {
        Need::Ask(query) if !query.shape.is_handle() => {
            Ok(ask!(@awaited resolver, query, [Leaf Pool Session]))
        }
        Need::Ask(Query { kind, shape: Shape::Suppliers }) => {
            with_kind!(kind, [], |K| Ok(resolver.suppliers_async::<K>().await?.got()))
        }
        _ => resolve(need, resolver),
    }
}

struct WeakLookup(WeakContainer, Kind);

impl Handle for WeakLookup {
    fn follow(&self, Usage { passed, awaits, .. }: Usage) -> BoxFuture<'_, Result<Got>> {
        let query = Query { kind: self.1, shape: Shape::With(passed) };
        Box::pin(async move { look_up_as(self.0.upgrade()?, query, awaits).await })
    }
}
