//! Lists the suppliers of a kind without building them, and builds one of them later.

use std::sync::Arc;

use super::choose::{Chooser, DecoratedWinner};
use super::winner::get_decorated;
use crate::base::{Result, TypeKey, key_of};
use crate::model::{Query, Shape};
use crate::plan::{Binding, Slate};
use crate::run::cache::{LaterLookup, Read};
use crate::run::construct::{Dependent, Frame, PassedProps};
use crate::run::predict;
use crate::run::props::Props;
use crate::run::scope::Scope;

/// Every unnamed match for `kind` and the best match under each name, in no order, without the
/// registration that `frame` builds. `convert` also learns whether the supplier has decorators.
pub(crate) fn suppliers<T>(
    frame: &Frame<'_>,
    kind: &'static TypeKey,
    convert: impl Fn(&Binding, bool) -> T,
) -> Result<Vec<T>> {
    frame.scope.locate(kind, None)?;
    let mut list = Vec::with_capacity(slates(frame.scope, kind).map(|slate| candidates(slate).max(1)).sum());
    let mut add = |slate: &Slate, binding: &Binding| {
        if frame.scope.node(binding).recipe.id != frame.current_recipe {
            note_holding(frame, slate);
            list.push(convert(binding, !slate.decorators.is_empty()));
        }
    };
    match frame.args.awaited.and_then(|awaited| awaited.suppliers(kind)) {
        Some(awaited) => awaited?.iter().for_each(|binding| {
            slate_of(frame.scope, kind, binding).into_iter().for_each(|slate| add(slate, binding))
        }),
        None => {
            let mut chooser = Chooser::new(frame);
            for slate in slates(frame.scope, kind) {
                for position in 0..candidates(slate) {
                    chooser.supplier(slate, position)?.into_iter().for_each(|binding| add(slate, binding));
                }
            }
        }
    }
    frame.note(|| Read::Generation);
    frame.note_later_lookup(LaterLookup::Suppliers(kind));
    Ok(list)
}

/// As `suppliers`, with every predicate's async parts awaited.
#[cfg(feature = "async")]
pub(super) async fn choose_suppliers(frame: &Frame<'_>, kind: &'static TypeKey) -> Result<Vec<Binding>> {
    let mut chosen = Vec::new();
    for slate in slates(frame.scope, kind).collect::<Vec<_>>() {
        for position in 0..candidates(slate) {
            chosen
                .extend(super::find_async::choose(frame, |chooser| chooser.supplier(slate, position)).await?);
        }
    }
    Ok(chosen)
}

/// The unnamed slate of `kind`, then the nearest slate under each name. Finding them allocates nothing.
fn slates<'a>(scope: &'a Scope, kind: &'a TypeKey) -> impl Iterator<Item = &'a Slate> {
    let named = scope.own_layers().flat_map(move |layer| {
        let is_nearest = move |slate: &&Slate| {
            let mut nearer = scope.own_layers().take_while(|nearer| nearer.level > layer.level);
            nearer.all(|nearer| nearer.slate(kind, slate.name.as_deref()).is_none())
        };
        layer.named_slates(kind).filter(is_nearest)
    });
    scope.slate(kind, None).into_iter().chain(named)
}

/// How many suppliers `slate` can add to the list.
fn candidates(slate: &Slate) -> usize {
    if slate.name.is_some() { 1 } else { slate.candidates.len() }
}

fn slate_of<'a>(scope: &'a Scope, kind: &TypeKey, binding: &Binding) -> Option<&'a Slate> {
    scope.slate(kind, scope.node(binding).recipe.terms().name.as_deref())
}

/// A `Supplier` builds under its holder's context. If its target depends on that, so does the holder.
fn note_holding(frame: &Frame<'_>, slate: &Slate) {
    if matches!(frame.dependent, Dependent::Scoped(_))
        && predict::may_depend_on_context(frame.scope, slate, slate.name.is_none(), true)
    {
        frame.mark_per_context();
    }
}

/// The object of `binding` as a `K`, with the decorators that apply in `frame`.
#[inline]
pub(crate) fn get_supplier<K: ?Sized + 'static>(
    frame: &Frame<'_>,
    binding: &Binding,
    may_be_decorated: bool,
    props: Props,
) -> Result<Arc<K>> {
    if !may_be_decorated && props.is_empty() {
        return super::winner::get_undecorated(frame, binding, None)?.typed();
    }
    let props = (!props.is_empty()).then(|| PassedProps::new(props));
    let chosen = choose_one(&mut Chooser::new(frame), frame.scope, key_of::<K>(), binding, props.as_ref())?;
    get_decorated(frame, &chosen, props.as_ref())?.typed()
}

#[cfg(feature = "async")]
pub(crate) fn get_supplier_async<'a, K: ?Sized + Send + Sync + 'static>(
    frame: &Frame<'a>,
    binding: &'a Binding,
    props: Props,
) -> crate::run::maybe_ready::MaybeReady<'a, Arc<K>> {
    use super::find_async::{choose, get_decorated_async};
    use crate::run::maybe_ready;
    if !frame.scope.has_async_with(&props) {
        return maybe_ready::now(get_supplier(frame, binding, true, props));
    }
    let (frame, props) = (*frame, (!props.is_empty()).then(|| PassedProps::new(props)));
    maybe_ready::boxed(async move {
        let (scope, kind) = (frame.scope, key_of::<K>());
        let chosen =
            choose(&frame, |chooser| choose_one(chooser, scope, kind, binding, props.as_ref())).await?;
        get_decorated_async(&frame, &chosen, props.as_ref()).await?.typed()
    })
}

fn choose_one<'a>(
    chooser: &mut Chooser<'_, 'a>,
    scope: &'a Scope,
    kind: &'static TypeKey,
    binding: &Binding,
    props: Option<&PassedProps>,
) -> Result<DecoratedWinner<'a>> {
    scope.ensure_open_up_to(binding.level)?;
    let slate =
        slate_of(scope, kind, binding).ok_or_else(|| crate::messages::internal_type_mismatch(kind))?;
    let binding = current_binding_for(scope, slate, binding)?;
    match props.filter(|_| !binding.is_replacement) {
        Some(_) if binding.is_instance => {
            return Err(crate::messages::props_for_instance(&Query::new(
                kind,
                slate.name.as_deref(),
                Shape::One,
            )));
        }
        Some(props) => chooser.check_props(slate, binding, props)?,
        None => {}
    }
    chooser.decorate(slate, binding)
}

/// The binding to build now. If a child has taken `binding` off `slate`, that is the child's replacement,
/// or the child's own registration of the same item.
fn current_binding_for<'a>(scope: &Scope, slate: &'a Slate, binding: &Binding) -> Result<&'a Binding> {
    if let Ok(position) = slate.candidates.binary_search_by_key(&binding.list_order(), Binding::list_order) {
        return Ok(&slate.candidates[position]);
    }
    let listed = &scope.node(binding).recipe;
    let is_same_item = |other: &Binding| {
        let other = &scope.node(other).recipe;
        listed.item().is_some() && other.item() == listed.item() && other.applies_alike(listed)
    };
    let successor = slate.candidates.iter().rfind(|other| other.is_replacement || is_same_item(other));
    successor.ok_or_else(|| crate::messages::supplier_removed(listed.label()))
}
