//! Errors of registrations that do not fit together.

use super::warnings::subject;
use crate::base::listing;
use crate::base::{Error, ErrorKind, Label, TypeKey};
use crate::model::{Lifetime, Recipe};
use crate::plan::{Binding, Parent, Slate};

#[cold]
pub(crate) fn ambiguous(registry: &impl Parent, slate: &Slate, tied: [Binding; 2]) -> Error {
    let [a, b] = tied.map(|binding| registry.node_of(&binding));
    let module = b.placement.place.as_ref().map_or("", |place| place.module);
    let peers = slate.candidates.iter().filter(|other| {
        (other.level, other.precedence()) == (tied[1].level, tied[1].precedence())
            && !tied.iter().any(|own| own.is(other))
    });
    let rivals = peers.map(|other| registry.node_of(other)).filter(|other| {
        let places = other.placement.place.as_ref().zip(b.placement.place.as_ref());
        other.recipe.applies_alike(&b.recipe)
            && places.is_some_and(|(own, other)| own.is_unordered_with(other))
    });
    let rivals = listing(rivals.map(|rival| rival.recipe.label().placed()));
    let headline = format!(
        "{} and {} both provide {}, from different modules of one scan{}{rivals}",
        a.recipe.label().placed(),
        b.recipe.label().placed(),
        subject(slate),
        if rivals.is_empty() { "" } else { "; they also tie with " },
    );
    Error::new(ErrorKind::Ambiguous, headline)
        .help(format!("scan the module of the one that should win later, as in `.scan({module:?})`"))
        .help(format!(
            "or give it a higher priority, as in `priority = {}`",
            b.recipe.priority.saturating_add(1)
        ))
}

/// `members` each need the next, and the last needs the first. `entangled` are on other cycles
/// through the same registrations.
pub(crate) fn cycle(members: &[Label], context: Option<TypeKey>, entangled: &[Label]) -> Error {
    let first = members.first().map(Label::quoted).unwrap_or_default();
    let through = match members {
        [] | [_] => String::new(),
        [_, rest @ ..] => format!(", through {}", listing(rest.iter().map(Label::quoted))),
    };
    let when = context.map(|context| format!(", when the context is a `{context}`")).unwrap_or_default();
    let others = match entangled {
        [] => String::new(),
        _ => {
            format!(
                "; cycles that cross this one hold {} more: {}",
                entangled.len(),
                listing(entangled.iter().map(Label::placed))
            )
        }
    };
    Error::new(ErrorKind::Cycle, format!("{first} needs itself{through}{when}{others}"))
}

/// The fix for a cycle that has a field which asks for one object.
pub(crate) const DEFER_A_FIELD: &str =
    "break the cycle: make one of its fields a `Lazy` or a `Provider`, and use that only after construction";

/// The fix for a cycle of lists and groups, which have no lazy form.
pub(crate) fn defer_a_list(kind: &TypeKey) -> String {
    format!("make the field a `Vec<Supplier<{kind}>>`, which builds nothing and leaves out its own holder")
}

#[cold]
pub(crate) fn cycle_at_run_time(members: &[Label]) -> Error {
    cycle(members, None, &[])
        .help(DEFER_A_FIELD)
        .help("to wrap another registration of the same kind, use `decorates`")
}

/// Completes `problem`, a missing kind or setting that only registrations with a predicate need.
pub(crate) fn despite_predicate(problem: Error, owner: &Label) -> Error {
    problem.without_help(|help| help.contains("make it optional")).help(format!(
        "`build` checks {} even where its predicate does not hold: for a choice that is made once, \
         write `profile = ..` or `active = ..` in place of `when`",
        owner.quoted()
    ))
}

/// The fix for a registration that needs a kind which it supplies or wraps itself.
pub(crate) fn wrap_instead(kind: &TypeKey, is_decorator: bool) -> String {
    if is_decorator {
        "a decorator gets the object that it wraps through `#[inject(inner)]`, not by a lookup".to_owned()
    } else {
        format!(
            "to wrap another `{kind}`, write `decorates = {kind}` in place of `kind`, and mark the field `#[inject(inner)]`"
        )
    }
}

#[cold]
pub(crate) fn decorator_cycle(registry: &impl Parent, slate: &Slate) -> Error {
    let members: Vec<_> = slate
        .decorator_cycle
        .iter()
        .map(|binding| registry.node_of(binding).recipe.label().placed())
        .collect();
    Error::new(
        ErrorKind::Cycle,
        format!(
            "the order of the decorators of {} contradicts itself: {}",
            subject(slate),
            members.join(", ")
        ),
    )
    .help("take out one of their `over` or `under` options")
}

pub(crate) fn other_implementation(kind: &TypeKey, expected: &TypeKey) -> Error {
    Error::new(ErrorKind::WrongType, format!("the best match for `{kind}` is not known to be of type `{expected}`"))
        .help(format!("another implementation won, or the winner was registered as a `{kind}` alone; ask for `Arc<{kind}>` or for `Arc<{expected}>` without `get`"))
}

pub(crate) fn no_inner(kind: &TypeKey) -> Error {
    Error::new(ErrorKind::WrongType, format!("there is no `{kind}` to wrap")).help(format!(
        "only a registration that `decorates = {kind}` has one, and only when `{kind}` is looked up"
    ))
}

/// A registration's supplies are made with its object's type, so users cannot cause this.
#[cold]
pub(crate) fn internal_type_mismatch(kind: &TypeKey) -> Error {
    Error::new(ErrorKind::WrongType, format!("the object built for `{kind}` is of another type"))
        .help("this is a fault in container-di; please report it")
}

pub(crate) fn init_of_shared(kind: &TypeKey) -> Error {
    Error::new(ErrorKind::WrongType, format!("`init` cannot change a `{kind}` that is shared already"))
        .help("return a new `Arc` from the factory, or do the work there")
}

/// What is wrong with the options of a hand-made registration, if anything.
pub(crate) fn conflicting_options(recipe: &Recipe, has_idle_init: bool) -> Option<Error> {
    use ErrorKind::{Close, Config};
    let is_built = !recipe.is_instance() && !recipe.is_input();
    let is_ordered = !recipe.terms().over.is_empty() || !recipe.terms().under.is_empty();
    let conflicts = [
        (
            recipe.has_hooks() && !is_built,
            Close,
            "has a close hook, but the container does not build it",
            "register a `singleton` factory that returns it",
        ),
        (
            recipe.has_hooks() && recipe.lifetime == Lifetime::Transient && !recipe.decorates,
            Close,
            "has a close hook, but is transient",
            "make it `scoped` or a `singleton`",
        ),
        (
            !is_built && recipe.lifetime == Lifetime::Scoped,
            Config,
            "is never built, so it cannot be scoped",
            "register a factory, or give the instance to each child",
        ),
        (
            has_idle_init,
            Config,
            "is never built, so `init` would not run",
            "do that work before registering it",
        ),
        (
            recipe.decorates && !is_built,
            Config,
            "is never built, so it cannot wrap anything",
            "register a factory that takes an `Inner`",
        ),
        (
            recipe.decorates && recipe.lifetime == Lifetime::Singleton,
            Config,
            "is a decorator, so it lives as long as what it wraps",
            "leave out `singleton`",
        ),
        (
            recipe.decorates && recipe.supplies.len() != 2,
            Config,
            "is a decorator, so it wraps one kind and supplies no other",
            "leave out `kind`, or register it twice",
        ),
        (
            is_ordered && !recipe.decorates,
            Config,
            "has `over` or `under`, but is not a decorator",
            "add `decorates`, or use `priority`",
        ),
    ];
    let (_, kind, problem, fix) = conflicts.into_iter().find(|conflict| conflict.0)?;
    Some(Error::new(kind, format!("{} {problem}", recipe.label().placed())).help(fix))
}
