//! Turns a case's steps into calls to a real builder.

use std::sync::Arc;

use container::{Builder, Container, Lint, Registration, RegistrationInfo};

use super::constructors::{self, Product};
use super::contexts::{self, Customer, French, Guest, Parisian, Vip};
use super::family::{self, Member, StandIn};
use super::objects::{Made, Object, Parts};
use super::{executor, journal};
use crate::case::{
    Activation, Class, ContainerSpec, Kind, Mode, Name, Passed, Predicate, SETTINGS, Spec, Step, Style,
};

struct Marker<const NUMBER: usize>;
struct Switch(bool);
struct Unrelated;

macro_rules! with_marker {
    ($number:expr, |$M:ident| $body:expr) => {
        with_marker!($number, $M, $body, 0 1 2 3)
    };
    ($number:expr, $M:ident, $body:expr, $($each:literal)*) => {
        match $number {
            $($each => {
                type $M = Marker<$each>;
                $body
            })*
            other => panic!("there is no marker {other}"),
        }
    };
}

/// Evaluates `$body` with `$T` as the annotated item of `$member`.
macro_rules! with_member {
    ($member:expr, $is_async:expr, |$T:ident| $body:expr) => {
        with_member!($member, $is_async, $T, $body, Leaf Pool Session Reader Cart Outbox Reports Service Page Cached)
    };
    ($member:expr, $is_async:expr, $T:ident, $body:expr, $($each:ident)*) => {
        match $member {
            $(Member::$each => {
                type $T = family::$each;
                $body
            })*
            Member::Feed if $is_async => {
                type $T = family::AsyncFeed;
                $body
            }
            Member::Feed => {
                type $T = family::SyncFeed;
                $body
            }
        }
    };
}

/// Evaluates `$body` with `$S` as the struct of `$member`, which must have a stand-in.
macro_rules! with_stand_in {
    ($member:expr, |$S:ident| $body:expr) => {
        with_stand_in!($member, $S, $body, Leaf Pool Session)
    };
    ($member:expr, $S:ident, $body:expr, $($each:ident)*) => {
        match $member {
            $(Member::$each => {
                type $S = family::$each;
                $body
            })*
            other => panic!("{other:?} has no stand-in"),
        }
    };
}

pub fn root(mode: Mode) -> Builder {
    let builder = Container::builder().spawner(executor::spawn).allow(Lint::All);
    match mode {
        Mode::Sync => builder,
        _ => builder.add(Registration::from_fn_async(|| async { Arc::new(Unrelated) })),
    }
}

pub fn fill(mut builder: Builder, spec: &ContainerSpec, mode: Mode) -> Builder {
    if let Some(person) = spec.context {
        builder = builder.context(contexts::object_of(person));
    }
    spec.steps.iter().fold(builder, |builder, step| apply(builder, step, mode))
}

fn apply(builder: Builder, step: &Step, mode: Mode) -> Builder {
    match *step {
        Step::Add(ref spec) => add(builder, spec, mode),
        Step::Remove(kind, name) => with_kind!(kind, |K| remove::<K>(builder, name)),
        Step::RemoveMarked(marker, name) => with_marker!(marker, |M| remove::<M>(builder, name)),
        Step::Profile(profile) => builder.profile(profile),
        Step::RequireOne(kind) => with_kind!(kind, [], |K| builder.require_one::<K>()),
        Step::Nothing => builder,
        Step::Settings(values) => builder.config(settings(values)),
        Step::Switch { is_on, is_ready: true } => builder.instance(Switch(is_on)),
        Step::Switch { is_on, .. } if mode.has_async_parts() => {
            builder.add(Registration::from_fn_async(move || async move {
                executor::pause().await;
                Arc::new(Switch(is_on))
            }))
        }
        Step::Switch { is_on, .. } => builder.add(Registration::from_fn(move || Arc::new(Switch(is_on)))),
    }
}

fn settings(values: [Option<usize>; 3]) -> config::Config {
    let mut builder = config::Config::builder();
    for (key, value) in SETTINGS.into_iter().zip(values) {
        builder = builder.set_override_option(key, value.map(|value| value as u64)).unwrap();
    }
    builder.build().unwrap()
}

fn remove<K: ?Sized + 'static>(builder: Builder, name: Name) -> Builder {
    match name {
        Some(name) => builder.remove_named::<K>(name),
        None => builder.remove::<K>(),
    }
}

fn replace<K: ?Sized + Object>(builder: Builder, name: Name, value: Arc<K>) -> Builder {
    match name {
        Some(name) => builder.replace_named(name, value),
        None => builder.replace(value),
    }
}

fn ready(spec: &Spec) -> Arc<Made> {
    journal::make(spec.label(), None, Parts::default())
}

fn add(builder: Builder, spec: &Arc<Spec>, mode: Mode) -> Builder {
    // A sync factory cannot await what it looks up by hand.
    let must_await = spec.style == Style::Factory && spec.queries().next().is_some();
    let is_async = mode.has_async_parts() && (spec.may_await || must_await);
    let product = || Arc::new(Product::<false>(ready(spec)));
    match (spec.style, &spec.kinds[..]) {
        (Style::Input, &[kind]) => with_kind!(kind, [], |K| builder.input::<K>()),
        (Style::Given, &[Kind::Trait(number)]) => {
            with_trait!(number, |K| builder.instance_as::<K>(product()))
        }
        (Style::Given, &[Kind::Struct(member)]) => {
            with_stand_in!(member, |S| builder.instance(S::stand_in(ready(spec))))
        }
        (Style::Replacement, &[Kind::Trait(number)]) => {
            with_trait!(number, |K| replace::<K>(builder, spec.name, product()))
        }
        (Style::Replacement, &[Kind::Struct(member)]) => {
            with_stand_in!(member, |S| replace(builder, spec.name, Arc::new(S::stand_in(ready(spec)))))
        }
        (Style::Instance, &[Kind::Trait(number)]) => with_trait!(number, |K| {
            builder.add(marked(with_terms(Registration::<K>::instance(product()), spec), spec))
        }),
        (Style::Instance, _) if spec.is_conditional() => {
            builder.add(by_hand(Registration::instance(Arc::new(Product::<true>(ready(spec)))), spec))
        }
        (Style::Instance, _) => builder.add(by_hand(Registration::instance(product()), spec)),
        (Style::Annotated(member), _) => {
            with_member!(member, mode.has_async_parts(), |T| builder.register::<T>())
        }
        (Style::Adjusted(member), _) => with_member!(member, mode.has_async_parts(), |T| {
            builder.add(with_terms(Registration::of::<T>(), spec))
        }),
        _ if spec.is_conditional() => {
            builder.add(by_hand(constructors::conditional(Arc::clone(spec), is_async), spec))
        }
        _ => builder.add(by_hand(constructors::plain(Arc::clone(spec), is_async), spec)),
    }
}

fn by_hand<const C: bool>(mut it: Registration<Product<C>>, spec: &Spec) -> Registration<Product<C>> {
    let supply = |it: Registration<Product<C>>, kind: Kind| match (kind, spec.decorates) {
        (Kind::Trait(number), false) => with_trait!(number, |K| it.kind::<K>(|it| it)),
        (Kind::Trait(number), true) => with_trait!(number, |K| it.decorates::<K>(|it| it)),
        (Kind::Struct(member), false) => with_stand_in!(member, |S| it.kind(stand_in::<S, C>)),
        (Kind::Struct(member), true) => with_stand_in!(member, |S| it.decorates(stand_in::<S, C>)),
    };
    it = spec.kinds.iter().copied().fold(it, supply);
    if let Some(marker) = spec.over {
        it = with_marker!(marker, |M| it.over::<M>());
    }
    if let Some(marker) = spec.under {
        it = with_marker!(marker, |M| it.under::<M>());
    }
    if spec.hook.is_some_and(|hook| hook.has_sync) {
        it = it.close(|product, outcome| journal::close(&product.0, outcome, false));
    }
    if spec.hook.is_some_and(|hook| hook.has_async) {
        it = it.close_async(|product, outcome| journal::close_async(product.made(), outcome));
    }
    marked(with_terms(it, spec), spec)
}

fn stand_in<S: StandIn, const C: bool>(product: Arc<Product<C>>) -> Arc<S> {
    Arc::new(S::stand_in(product.made()))
}

fn marked<K: ?Sized + Object>(it: Registration<K>, spec: &Spec) -> Registration<K> {
    match spec.marker {
        Some(marker) => with_marker!(marker, |M| it.id::<M>()),
        None => it,
    }
}

fn with_terms<K: ?Sized + Object>(mut it: Registration<K>, spec: &Spec) -> Registration<K> {
    it = match spec.context {
        None => it,
        Some(Class::Guest) => it.context::<Guest>(),
        Some(Class::Customer) => it.context::<dyn Customer>(),
        Some(Class::French) => it.context::<French>(),
        Some(Class::Vip) => it.context::<dyn Vip>(),
        Some(Class::Parisian) => it.context::<Parisian>(),
    };
    if let Some(predicate) = spec.when {
        it = it.when(move |resolver| holds(predicate, resolver));
    }
    if let Some(name) = spec.name {
        it = it.name(name);
    }
    let (profile, setting) = spec.activation.map_or((None, None), Activation::parts);
    if let Some(profile) = profile {
        it = it.profile(profile);
    }
    if let Some(value) = setting {
        it = it.active(move |startup| Ok(startup.param::<Option<usize>>(SETTINGS[0])? == Some(value)));
    }
    if spec.bound != Passed::NONE {
        let bound = spec.bound;
        it = it.props(move || family::props_of(bound));
    }
    if !spec.is_ready() {
        it = it.lifetime(spec.lifetime);
    }
    it.priority(spec.priority)
}

fn holds(predicate: Predicate, resolver: &container::Resolver) -> container::Result<bool> {
    Ok(match predicate {
        Predicate::Fixed(answer) => answer,
        Predicate::CustomerIs(number) => {
            resolver.context::<dyn Customer>().is_some_and(|customer| customer.number() == number)
        }
        Predicate::SwitchIs(wanted) => {
            resolver.get_optional::<Switch>()?.is_some_and(|switch| switch.0) == wanted
        }
    })
}

/// Whether `info` fits the registration of `spec`.
pub fn describes(info: &RegistrationInfo, spec: &Spec) -> bool {
    spec.marker.is_none_or(|marker| with_marker!(marker, |M| info.is::<M>()))
        && spec.member().is_none_or(|member| with_member!(member, false, |T| info.is::<T>()))
        && (spec.is_ready() || info.lifetime() == Some(spec.lifetime))
        && (info.is_instance(), info.name(), info.priority()) == (spec.is_ready(), spec.name, spec.priority)
        && (info.has_predicate(), info.context().is_some()) == (spec.when.is_some(), spec.context.is_some())
}
