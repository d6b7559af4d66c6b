//! The registrations that are made by hand, each sync or async.

use std::cell::RefCell;
use std::sync::Arc;

use container::{BoxFuture, Dependency, Group, Lazy, Needs, Provider, Registration, Resolver, Result};

use super::objects::{Field, Made, Object, Parts};
use super::{ask, executor, journal};
use crate::case::{Query, Shape, Spec, Style};
use crate::generate::DECLARED;

/// A registration supplies its own type too. With one type for all, a single conditional
/// registration would give every other one variants.
pub struct Product<const IS_CONDITIONAL: bool>(pub Arc<Made>);

impl<const C: bool> Object for Product<C> {
    fn made(&self) -> Arc<Made> {
        Arc::clone(&self.0)
    }
}

type Constructed<const C: bool> = Result<Arc<Product<C>>, String>;

fn construct<const C: bool>(spec: &Spec, parts: Parts) -> Constructed<C> {
    if spec.fails {
        journal::with(|journal| journal.calls.push(spec.label()));
        return Err(format!("{} is out of order", spec.id));
    }
    Ok(Arc::new(Product(journal::make(spec.label(), spec.hook, parts))))
}

fn construct_async<const C: bool>(spec: &Arc<Spec>, parts: Parts) -> BoxFuture<'static, Constructed<C>> {
    let spec = Arc::clone(spec);
    Box::pin(async move {
        executor::pause().await;
        construct(&spec, parts)
    })
}

pub fn plain(spec: Arc<Spec>, is_async: bool) -> Registration<Product<false>> {
    match spec.style {
        Style::Closure => closure(spec, is_async),
        Style::Declared(number) => declared_plain(number, spec, is_async),
        _ => factory(spec, is_async),
    }
}

pub fn conditional(spec: Arc<Spec>, is_async: bool) -> Registration<Product<true>> {
    match spec.style {
        Style::Declared(number) => declared_conditional(number, spec, is_async),
        _ => factory(spec, is_async),
    }
}

fn inner(spec: &Spec, resolver: &Resolver) -> Result<Option<Arc<Made>>> {
    let inner = || with_kind!(spec.kinds[0], [Leaf Pool Session], |K| Ok(resolver.inner::<K>()?.made()));
    spec.decorates.then(inner).transpose()
}

fn gather(spec: &Spec, resolver: &Resolver) -> Result<Parts> {
    let fields = spec.needs.iter().map(|&need| ask::resolve(need, resolver));
    Ok(Parts { inner: inner(spec, resolver)?, fields: fields.collect::<Result<_>>()? })
}

fn factory<const C: bool>(spec: Arc<Spec>, is_async: bool) -> Registration<Product<C>> {
    if !is_async {
        return Registration::factory(move |resolver| Ok(construct(&spec, gather(&spec, resolver)?)?));
    }
    Registration::factory_async(move |resolver| {
        let spec = Arc::clone(&spec);
        Box::pin(async move {
            let mut parts = Parts { inner: inner(&spec, resolver)?, fields: Vec::new() };
            for &need in &spec.needs {
                parts.fields.push(Box::pin(ask::resolve_async(need, resolver)).await?);
            }
            Ok(construct_async(&spec, parts).await?)
        })
    })
}

/// A closure with one parameter, from which `parts` takes what it was given.
fn taking<D: Dependency, const C: bool>(
    spec: Arc<Spec>,
    is_async: bool,
    parts: fn(D) -> Parts,
) -> Registration<Product<C>> {
    if is_async {
        Registration::try_from_fn_async(move |need: D| construct_async(&spec, parts(need)))
    } else {
        Registration::try_from_fn(move |need: D| construct(&spec, parts(need)))
    }
}

fn closure(spec: Arc<Spec>, is_async: bool) -> Registration<Product<false>> {
    fn of<D: Dependency + Field>(spec: Arc<Spec>, is_async: bool) -> Registration<Product<false>> {
        taking(spec, is_async, |need: D| Parts { inner: None, fields: vec![need.got()] })
    }
    let Some(Query { kind, shape }) = spec.queries().next() else {
        return if is_async {
            Registration::try_from_fn_async(move || construct_async(&spec, Parts::default()))
        } else {
            Registration::try_from_fn(move || construct(&spec, Parts::default()))
        };
    };
    with_kind!(kind, [], |K| match shape {
        Shape::One => of::<Arc<K>>(spec, is_async),
        Shape::Optional => of::<Option<Arc<K>>>(spec, is_async),
        Shape::List => of::<Vec<Arc<K>>>(spec, is_async),
        Shape::Group => of::<Group<K>>(spec, is_async),
        Shape::Lazy => of::<Lazy<K>>(spec, is_async),
        Shape::Provider => of::<Provider<K>>(spec, is_async),
        other => panic!("a closure's parameter cannot be {other:?}"),
    })
}

thread_local! {
    /// `Dependency::declare` takes no `self`, so a `Declared` finds its spec here.
    static SPECS: RefCell<[Option<Arc<Spec>>; DECLARED]> = RefCell::default();
}

fn spec_of(number: usize) -> Arc<Spec> {
    SPECS.with_borrow(|specs| specs[number].clone()).unwrap()
}

fn declare(number: usize, needs: &mut Needs) {
    spec_of(number).needs.iter().for_each(|&need| ask::declare(need, needs));
}

/// All the needs of one spec, as a user's own dependency.
struct Declared<const NUMBER: usize>(Parts);

impl<const NUMBER: usize> Dependency for Declared<NUMBER> {
    fn declare(needs: &mut Needs) {
        declare(NUMBER, needs);
    }

    fn resolve(resolver: &Resolver) -> Result<Self> {
        gather(&spec_of(NUMBER), resolver).map(Self)
    }
}

macro_rules! declared {
    ($function:ident, $is_conditional:literal, $($number:literal)*) => {
        fn $function(number: usize, spec: Arc<Spec>, is_async: bool) -> Registration<Product<$is_conditional>> {
            SPECS.with_borrow_mut(|specs| specs[number] = Some(Arc::clone(&spec)));
            match number {
                $($number => taking(spec, is_async, |Declared::<$number>(parts)| parts),)*
                other => panic!("there is no dependency {other}"),
            }
        }
    };
}

declared!(declared_plain, false, 0 1 2 3 4 5 6 7 8 9 10 11 12 13);
declared!(declared_conditional, true, 14 15 16 17 18 19);
