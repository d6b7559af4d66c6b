//! Warnings: wiring that works, but probably not as it was meant.

use crate::base::listing;
use crate::base::{Error, Label, Lint, Site, Subject, TypeKey};
use crate::model::{Entry, Field, Query};
use crate::plan::Slate;

/// A slate's kind and name, for use inside a sentence.
pub(crate) fn subject(slate: &Slate) -> String {
    let name = slate.name.as_ref().map(|name| format!(" named {name:?}"));
    format!("`{}`{}", slate.kind, name.unwrap_or_default())
}

/// The call of the builder's `method` for a slate's kind and name, with `rest` as its last arguments.
fn call(method: &str, slate: &Slate, rest: &str) -> String {
    match &slate.name {
        None => format!("{method}::<{}>({rest})", slate.kind),
        Some(name) if rest.is_empty() => format!("{method}_named::<{}>({name:?})", slate.kind),
        Some(name) => format!("{method}_named::<{}>({name:?}, {rest})", slate.kind),
    }
}

fn placed<'a>(labels: impl IntoIterator<Item = &'a Label>) -> String {
    listing(labels.into_iter().map(Label::placed))
}

pub(crate) fn instance_hides(slate: &Slate, instance: &Label, later: &Label) -> Error {
    let headline = format!(
        "{} hides {}, which was registered later for {}",
        instance.placed(),
        later.placed(),
        subject(slate)
    );
    Error::warning(Lint::HiddenRegistration, later.site, headline).help(format!(
        "a ready instance beats anything that must be built: call `{}` between the two, or register the instance last if it is meant to win",
        call("remove", slate, "")
    ))
}

/// `instance` is an `Arc` or a `Box` of `meant`.
pub(crate) fn wrapped_instance(instance: &Label, meant: &TypeKey) -> Error {
    let headline = format!("{} does not supply `{meant}`, which is another type", instance.placed());
    Error::warning(Lint::WrappedInstance, instance.site, headline)
        .help(format!("pass an `Arc` to `instance_as::<{meant}>`"))
}

pub(crate) fn outranked_instance(slate: &Slate, instance: &Label, winners: &[&Label]) -> Error {
    let headline = format!(
        "{} loses {} to {}, whenever that predicate holds",
        instance.placed(),
        subject(slate),
        placed(winners.iter().copied())
    );
    Error::warning(Lint::OutrankedInstance, instance.site, headline)
        .help(format!(
            "to win over every supplier, as a fake should, call `{}`",
            call("replace", slate, "..")
        ))
        .help("if the instance is the fallback, register it before the supplier with the predicate")
}

pub(crate) fn misleading_field(slate: &Slate, site: Site, loser: &Label, winner: &Label) -> Error {
    let headline = format!(
        "a field is named after {}, but gets {}, the last supplier of {} in that file",
        loser.placed(),
        winner.placed(),
        subject(slate)
    );
    Error::warning(Lint::MisleadingField, site, headline)
        .help(format!(
            "a field's name chooses nothing: for that implementation, make the field an `Arc<{loser}>`"
        ))
        .help(format!("to have it win everywhere, add `priority = 1` to the annotation of `{loser}`"))
}

pub(crate) fn list_skips_named(kind: &TypeKey, site: Site, skipped: &[&Label]) -> Error {
    let headline =
        format!("a list of `{kind}` has no named members, so it skips {}", placed(skipped.iter().copied()));
    Error::warning(Lint::SkippedMember, site, headline).help(format!(
        "for named and unnamed members alike, make the field a `Vec<Supplier<{kind}>>` and call `get` on each"
    ))
}

pub(crate) fn group_skips_unnamed(kind: &TypeKey, site: Site, skipped: &[&Label]) -> Error {
    let headline = format!(
        "a group of `{kind}` has only named members, so it is empty and skips {}",
        placed(skipped.iter().copied())
    );
    Error::warning(Lint::SkippedMember, site, headline)
        .help(format!("give each a `name`, or make the field a `Vec<Arc<{kind}>>`"))
}

/// `change` completes "the child ..", as in "overrides `Db`".
pub(crate) fn unseen_override(change: &str, site: Site, singleton: &Label, is_shared: bool) -> Error {
    let headline = format!(
        "the child {change}, but {} is built once by an ancestor, and never sees that",
        singleton.placed()
    );
    let how = match singleton.subject {
        Subject::Type(own) => format!(", as in `.register::<{own}>()`"),
        _ => String::new(),
    };
    let which = if is_shared { "each of these singletons" } else { "the singleton" };
    Error::warning(Lint::UnseenOverride, site, headline)
        .help(format!("register {which} in the child too{how}, so that the child builds its own"))
        .help("if the child is meant to share the ancestor's, call `allow(Lint::UnseenOverride)`")
}

pub(crate) fn unregistered_match(query: &Query<'_>, site: Site, matches: &[(&Entry, &Label)]) -> Error {
    let headline = format!(
        "a field finds no {query}, though {} would fit",
        placed(matches.iter().map(|(_, label)| *label))
    );
    let scans = listing(matches.iter().map(|(entry, _)| format!("`.scan({:?})`", entry.module)));
    Error::warning(Lint::UnregisteredMatch, site, headline)
        .help(format!("no scan covers it: add {scans}, or use `Builder::register`"))
        .help("if it is left out on purpose, mark it `manual`")
}

/// A field asks for the kind `Option<V>`, where `inner` is the registered `V`.
pub(crate) fn option_as_kind(query: &Query<'_>, site: Site, inner: &TypeKey) -> Error {
    let headline = format!(
        "`get` looks for the field's own type, {query}, and finds nothing, though `{inner}` is registered"
    );
    Error::warning(Lint::UnregisteredMatch, site, headline)
        .help(format!("make the field an `Option<Arc<{inner}>>`, and leave `get` out"))
}

/// What makes a scoped object vary by context, though it may never read the context.
pub(crate) enum Variation<'a> {
    OwnPredicate,
    /// This field of this registration is a `WeakContainer`.
    Handle(&'a Label, &'a Field),
}

pub(crate) fn hook_per_context(owner: &Label, variation: &Variation<'_>) -> Error {
    let (reason, fix) = match variation {
        Variation::OwnPredicate => (
            "it has a predicate".to_owned(),
            "if the choice is made once, write `profile = ..` or `active = ..` in place of `when`",
        ),
        Variation::Handle(holder, field) => (
            format!("the `WeakContainer` in `{}` of {} keeps the context", field.name, holder.placed()),
            "in place of the `WeakContainer`, take a `Lazy` or a `Provider` of what is looked up",
        ),
    };
    let headline = format!(
        "{} is built and closed once for each context in a child, though it declares no use of the context: {reason}",
        owner.placed()
    );
    Error::warning(Lint::HookPerContext, owner.site, headline).help(fix)
}

pub(crate) fn unfilled_prop(singleton: &Label, field: &Field) -> Error {
    let name = field.name;
    let headline = format!(
        "{} is a singleton, but nothing binds its prop `{name}`: `get` fails, and each `get_with` builds a new object",
        singleton.placed()
    );
    Error::warning(Lint::UnfilledProp, singleton.site, headline).help(format!(
        "bind it with `Registration::props(|| {})`, or leave out `singleton`",
        super::props::passing(field)
    ))
}

/// `names` are those under which the decorated kind has suppliers.
pub(crate) fn idle_decorator(slate: &Slate, decorator: &Label, names: &[Option<&str>]) -> Error {
    let shown = |name: &Option<&str>| name.map_or_else(|| "no name".to_owned(), |name| format!("{name:?}"));
    let headline = format!(
        "the decorator {} wraps nothing: it applies to {}, and the suppliers have {}",
        decorator.placed(),
        slate.name.as_ref().map_or_else(|| format!("an unnamed `{}`", slate.kind), |_| subject(slate)),
        listing(names.iter().map(shown))
    );
    let fix = match names.first().copied().flatten() {
        Some(name) => {
            format!("give it the supplier's name, as in `name = {name:?}`, and register one for each name")
        }
        None => "leave out its `name`".to_owned(),
    };
    Error::warning(Lint::IdleDecorator, decorator.site, headline).help(fix)
}
