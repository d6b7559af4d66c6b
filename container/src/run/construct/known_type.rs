//! Calls the constructor of a type that is known, which needs no cast and no call through a pointer.
//!
//! What is generic here is compiled for each type in a program. So it leaves all it can to functions
//! that are not generic, and uses `match` in place of `?` and combinators.

use std::sync::Arc;

use super::args::{Args, PassedProps};
use super::frame::{Frame, spans_are_wanted};
use super::guards::{check_before_inject, is_shallow};
use crate::base::{Result, TypeKey, key_of};
use crate::model::{Field, Injectable, PropUse};
use crate::plan::Node;
use crate::run::nesting;

/// A new `T` for `field`, if its route says that `T`'s own constructor is all it takes.
#[cfg_attr(not(debug_assertions), inline(always))]
#[expect(clippy::question_mark, reason = "it would be two more functions for each type")]
pub(crate) fn construct_field<T: Injectable>(
    frame: &Frame<'_>,
    field: &'static Field,
) -> Option<Result<Arc<T>>> {
    let Some(node) = own_node(frame, key_of::<T>(), field) else { return None };
    let own;
    let constructor_frame = if const { needs_plan(T::__ITEM.fields) } {
        let routes = &frame.layer.plan_of(node).routes;
        own = Frame { args: Args::NONE, routes, current_recipe: node.recipe.id, ..*frame };
        &own
    } else if frame.routes.is_empty() {
        frame
    } else {
        own = Frame { routes: &[], ..*frame };
        &own
    };
    let _nested = nesting::enter(None);
    Some(match T::__construct(constructor_frame) {
        Ok(built) => Ok(Arc::new(built)),
        Err(error) => Err(T::__ITEM.raised(error).at_field(field.name, field.site)),
    })
}

/// The registration of `kind`, if `field` can call its constructor directly.
#[cfg_attr(not(debug_assertions), inline(always))]
fn own_node<'a>(frame: &Frame<'a>, kind: &TypeKey, field: &Field) -> Option<&'a Node> {
    let node = frame.constructor_node(kind, field)?;
    let has_args = frame.args.props.is_some() || frame.args.awaited.is_some();
    if has_args || !is_shallow(frame) || spans_are_wanted() { None } else { Some(node) }
}

/// Whether some field may ask for more than an annotated type or a prop. If none does, the layer's own
/// routes serve them all, and the constructor can do without a frame of its own.
const fn needs_plan(mut fields: &[Field]) -> bool {
    while let [field, rest @ ..] = fields {
        if field.implicit.is_none() && !matches!(field.prop, PropUse::Required) {
            return true;
        }
        fields = rest;
    }
    false
}

/// A new `T` for the caller to own, whether or not it is registered.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn inject<T: Injectable>(frame: &Frame<'_>, props: Option<&PassedProps>) -> Result<T> {
    let _nested = nesting::enter(check_before_inject(frame, T::__ITEM, props.is_some())?);
    let constructor_frame =
        Frame { args: Args { props, ..Args::NONE }, routes: &[], current_recipe: Frame::INJECTING, ..*frame };
    #[cfg(feature = "tracing")]
    let _span = spans_are_wanted().then(|| Box::new(frame.span(&T::__ITEM.key, &T::__ITEM.label).entered()));
    match T::__construct(&constructor_frame) {
        Ok(built) => frame.ensure_still_open().map(|()| built),
        Err(error) => Err(T::__ITEM.raised(error)),
    }
}
