//! Errors of scope, context and depth.

use super::not_found::instance_method;
use crate::base::{ContextTypes, Error, ErrorKind, Label, Lint, Subject, TypeKey};
use crate::model::{Field, Query, Recipe};

/// Something that belongs to a request.
#[derive(Clone, Copy)]
pub(crate) enum State<'a> {
    Scoped(&'a Label),
    /// A decorator with a close hook, around a transient.
    HookedWrapper(&'a Label),
    Input(&'a Query<'a>),
    Context(&'a TypeKey),
    /// A kind that has variants by context.
    Variants(&'a Query<'a>),
}

/// The field of a singleton through which it reaches request state.
pub(crate) struct Route<'a> {
    pub(crate) field: &'a Field,
    /// The kind that it asks for, if that is one object.
    pub(crate) kind: Option<&'a TypeKey>,
    /// It is a `Lazy` or a `Provider`.
    pub(crate) is_handle: bool,
}

/// At run time the singleton is not known yet; the path comes to name it.
#[cold]
pub(crate) fn captive(singleton: Option<&Recipe>, state: Option<State<'_>>) -> Error {
    captive_through(singleton, state, None)
}

pub(crate) fn captive_through(
    singleton: Option<&Recipe>,
    state: Option<State<'_>>,
    route: Option<Route<'_>>,
) -> Error {
    let needed = match state {
        Some(State::Scoped(label)) => format!("{}, which is scoped", label.placed()),
        Some(State::HookedWrapper(label)) => {
            format!("the decorator {}, whose close hook makes each child keep its wrapper", label.placed())
        }
        Some(State::Input(query)) => format!("{query}, which each child supplies"),
        Some(State::Context(wanted)) => format!("a `{wanted}` context, which its container does not have"),
        Some(State::Variants(query)) => {
            format!("{query}, which is provided only under a context that its container does not have")
        }
        None => "request state".to_owned(),
    };
    let error = Error::new(ErrorKind::Captive, format!("{} needs {needed}", holder(singleton)));
    if singleton.is_some_and(|recipe| recipe.decorates) {
        return error.help(shorten_life(singleton));
    }
    // A service, or a holder of a handle, means to live long and to get a new object each time.
    let is_worker = singleton.is_some_and(|recipe| recipe.terms().is_service())
        || route.as_ref().is_some_and(|route| route.is_handle);
    let per_child = own_children(state, route);
    match is_worker {
        true => error.help(per_child),
        false => error.help(shorten_life(singleton)).help(per_child),
    }
}

/// The fix for a singleton that does work of its own, outside any request.
fn own_children(state: Option<State<'_>>, route: Option<Route<'_>>) -> String {
    let change = match route {
        Some(Route { field, kind: Some(kind), .. }) if !field.name.starts_with('(') => {
            format!("make `{}` a `PerChild<{kind}>`", field.name)
        }
        Some(Route { kind: Some(kind), .. }) => format!("take a `PerChild<{kind}>`"),
        _ => "move the work into a type of its own, and hold a `PerChild` of that".to_owned(),
    };
    let supply = match state {
        Some(State::Input(query)) => {
            format!(", and `with(|child| child.{}(..))` supplies the input", instance_method(query.kind))
        }
        Some(State::Context(_) | State::Variants(_)) => {
            ", and `with(|child| child.context(..))` gives the context".to_owned()
        }
        _ => String::new(),
    };
    format!(
        "for work of its own, such as a background job, {change}: each `run(|it| container::Result::Ok(..))` opens and closes a child{supply}"
    )
}

pub(crate) fn singleton_varies(singleton: &Recipe, state: Option<State<'_>>) -> Error {
    let state = match state {
        Some(State::Variants(query)) => format!("{query}, which varies by context"),
        _ => "the context".to_owned(),
    };
    let headline = format!(
        "{} depends on {state}, but is built once, under the context of its own container",
        holder(Some(singleton))
    );
    Error::warning(Lint::FixedContext, singleton.label().site, headline).help(shorten_life(Some(singleton)))
}

fn holder(singleton: Option<&Recipe>) -> String {
    let Some(recipe) = singleton else { return "a singleton".to_owned() };
    let joint = if matches!(recipe.label().subject, Subject::Closure(_)) { "from " } else { "" };
    let name = recipe.label().quoted();
    if recipe.decorates {
        format!(
            "the decorator {joint}{name}, which lives as long as the singleton or instance that it wraps,"
        )
    } else {
        format!("the singleton {joint}{name}")
    }
}

fn shorten_life(singleton: Option<&Recipe>) -> &'static str {
    match singleton {
        Some(recipe) if recipe.decorates => {
            "mark the decorator `scoped`, so that each child has its own wrapper"
        }
        _ => {
            "a singleton outlives requests: make it `scoped`, or pass what belongs to the request to its methods"
        }
    }
}

#[cold]
pub(crate) fn outside_scope(label: &Label) -> Error {
    Error::new(
        ErrorKind::OutsideScope,
        format!("{} is scoped, but the root container was asked", label.placed()),
    )
    .help("ask a child: `container.child().build()?`")
}

pub(crate) fn no_context(wanted: &TypeKey, context: ContextTypes<'_>) -> Error {
    let actual =
        context.exact().map_or_else(|| "there is none".to_owned(), |actual| format!("it is a `{actual}`"));
    let error = Error::new(ErrorKind::NoContext, format!("the context must be a `{wanted}`, but {actual}"))
        .help("give one with `Builder::context` or `Container::with_context`; `instance` does not set it");
    undeclared_ancestor(wanted, context.exact())
        .into_iter()
        .fold(error, Error::help)
        .help(format!("if it is not always there, register the type with `context = {wanted}`, or give the field an `Option` or a `default`"))
}

/// The fix for a context that may implement the trait `wanted`, but does not say so.
pub(super) fn undeclared_ancestor(wanted: &TypeKey, context: Option<TypeKey>) -> Option<String> {
    let actual = context.filter(|_| wanted.full_name().starts_with("dyn "))?;
    Some(format!("if `{actual}` implements the trait, give it `#[context(is = {wanted})]`"))
}

pub(crate) fn not_lendable(query: &Query<'_>) -> Error {
    Error::new(
        ErrorKind::WrongType,
        format!("{query} cannot be borrowed, since it is neither an instance nor a singleton"),
    )
    .help("use `get`")
}

#[cold]
pub(crate) fn too_deep(label: &Label, max_depth: usize) -> Error {
    Error::new(ErrorKind::TooDeep, format!("dependencies nest more than {max_depth} deep, at {}", label.placed()))
        .help("look for a recursion that never ends, or raise `Builder::max_depth` along with the size of the stack")
}

#[cold]
pub(crate) fn too_many_children(max_depth: usize) -> Error {
    Error::new(ErrorKind::TooDeep, format!("containers nest more than {max_depth} deep"))
        .help("open each child from a long-lived container, not from the child before, or raise `Builder::max_depth`")
}
