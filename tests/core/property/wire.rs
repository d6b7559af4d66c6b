//! Turns a case's steps into calls to a real builder.

use std::cell::RefCell;
use std::sync::Arc;

use container::{Builder, Dependency, Group, Needs, Registration, RegistrationInfo, Resolver, injectable};

use super::case::{Case, Class, ITEMS, Name, Predicate, Query, Shape, Spec, Step, Style};
use super::objects::{Customer, French, Guest, IntoMembers, Object, Parisian, Parts, Product, Vip};

thread_local! {
    /// `Dependency::declare` takes no `self`, so it finds its spec here.
    static SPECS: RefCell<Vec<Spec>> = const { RefCell::new(Vec::new()) };
}

pub fn load(case: &Case) {
    SPECS.set(case.specs().cloned().collect());
}

fn spec_of(id: usize) -> Spec {
    SPECS.with_borrow(|specs| specs.iter().find(|spec| spec.id == id).cloned()).unwrap()
}

type Supplier<const C: bool> = Registration<Product<C>>;

struct Item<const NUMBER: usize>;

macro_rules! with_item {
    ($item:expr, |$I:ident| $body:expr) => {
        with_item!($item, $I, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23)
    };
    ($item:expr, $I:ident, $body:expr, $($number:literal)*) => {
        match $item {
            $($number => {
                type $I = Item<$number>;
                $body
            })*
            other => panic!("there is no item {other}"),
        }
    };
}

pub fn apply(builder: Builder, step: &Step) -> Builder {
    match step {
        Step::Remove(kind, name) => with_kind!(kind, |K| remove::<K>(builder, *name)),
        Step::RemoveItem(item, name) => with_item!(item, |I| remove::<I>(builder, *name)),
        Step::Add(spec) if spec.is_conditional() => add(builder, spec, conditional_function),
        Step::Add(spec) => add(builder, spec, plain_function),
    }
}

fn add<const C: bool>(builder: Builder, spec: &Spec, annotated: fn(usize) -> Supplier<C>) -> Builder {
    let ready = || Arc::new(Product::<C>::new(spec, Parts::default()).unwrap());
    let registration = match spec.style {
        Style::Input => return with_kind!(spec.kinds[0], |K| builder.input::<K>()),
        Style::Given => return with_kind!(spec.kinds[0], |K| builder.instance_as::<K>(ready())),
        Style::Instance => Registration::instance(ready()),
        Style::Closure => closure(spec.clone()).lifetime(spec.lifetime),
        Style::Annotated => annotated(spec.id).lifetime(spec.lifetime),
        Style::Factory => factory(spec.clone()).lifetime(spec.lifetime),
    };
    builder.add(with_options(registration, spec))
}

/// Whether `info` describes the registration of `spec`.
pub fn describes(info: &RegistrationInfo, spec: &Spec) -> bool {
    match spec.style {
        Style::Given => with_kind!(spec.kinds[0], |K| info.is_instance() && info.is::<K>()),
        _ => {
            with_item!(item_of(spec), |I| info.is::<I>())
                && info.context().is_some() == spec.context.is_some()
        }
    }
}

/// A spec without an item gets one of its own, so that a description can be traced to it.
fn item_of(spec: &Spec) -> usize {
    spec.item.unwrap_or(ITEMS + spec.id)
}

fn remove<K: ?Sized + 'static>(builder: Builder, name: Name) -> Builder {
    match name {
        Some(name) => builder.remove_named::<K>(name),
        None => builder.remove::<K>(),
    }
}

fn with_options<const C: bool>(mut it: Supplier<C>, spec: &Spec) -> Supplier<C> {
    for kind in &spec.kinds {
        it = with_kind!(kind, |K| if spec.decorates {
            it.decorates::<K>(|it| it)
        } else {
            it.kind::<K>(|it| it)
        });
    }
    it = match spec.context {
        None => it,
        Some(Class::Guest) => it.context::<Guest>(),
        Some(Class::Customer) => it.context::<dyn Customer>(),
        Some(Class::French) => it.context::<French>(),
        Some(Class::Vip) => it.context::<dyn Vip>(),
        Some(Class::Parisian) => it.context::<Parisian>(),
    };
    it = match spec.when {
        None => it,
        Some(Predicate::Fixed(answer)) => it.when(move |_| Ok(answer)),
        Some(Predicate::CustomerIs(number)) => {
            it.when(move |resolver| Ok(customer(resolver) == Some(number)))
        }
    };
    if let Some(name) = spec.name {
        it = it.name(name);
    }
    if let Some(item) = spec.over {
        it = with_item!(item, |I| it.over::<I>());
    }
    if let Some(item) = spec.under {
        it = with_item!(item, |I| it.under::<I>());
    }
    with_item!(item_of(spec), |I| it.id::<I>()).priority(spec.priority)
}

fn customer(resolver: &Resolver) -> Option<usize> {
    resolver.context::<dyn Customer>().map(|customer| customer.number())
}

fn gather(spec: &Spec, resolver: &Resolver) -> container::Result<Parts> {
    let inner = || with_kind!(spec.kinds[0], |K| resolver.inner::<K>().map(Object::made));
    Ok(Parts {
        customer: spec.reads_context.then(|| customer(resolver)).flatten(),
        inner: spec.decorates.then(inner).transpose()?,
        needs: spec.needs.iter().map(|need| look_up!(resolver, need)).collect::<Result<_, _>>()?,
    })
}

fn factory<const C: bool>(spec: Spec) -> Supplier<C> {
    Registration::factory(move |resolver| Ok(Arc::new(Product::new(&spec, gather(&spec, resolver)?)?)))
}

fn closure<const C: bool>(spec: Spec) -> Supplier<C> {
    fn taking<D: Dependency + IntoMembers, const C: bool>(spec: Spec) -> Supplier<C> {
        Registration::try_from_fn(move |need: D| {
            Product::new(&spec, Parts { needs: vec![need.into_members()], ..Parts::default() }).map(Arc::new)
        })
    }
    let Some(&Query { kind, shape }) = spec.needs.first() else {
        return Registration::try_from_fn(move || Product::new(&spec, Parts::default()).map(Arc::new));
    };
    with_kind!(kind, |K| match shape {
        Shape::One => taking::<Arc<K>, C>(spec),
        Shape::Optional => taking::<Option<Arc<K>>, C>(spec),
        Shape::List => taking::<Vec<Arc<K>>, C>(spec),
        Shape::Group => taking::<Group<K>, C>(spec),
        Shape::Named(_) => panic!("a closure's parameter cannot have a name"),
    })
}

/// The needs of the spec with this id, as a user's own dependency.
struct Declared<const ID: usize>(Parts);

impl<const ID: usize> Dependency for Declared<ID> {
    fn declare(needs: &mut Needs) {
        declare(&spec_of(ID), needs);
    }

    fn resolve(resolver: &Resolver) -> container::Result<Self> {
        gather(&spec_of(ID), resolver).map(Self)
    }
}

fn declare(spec: &Spec, needs: &mut Needs) {
    if spec.reads_context {
        needs.optional_context::<dyn Customer>();
    }
    for need in &spec.needs {
        with_kind!(need.kind, |K| match need.shape {
            Shape::One => needs.get::<K>(),
            Shape::Optional => needs.get_optional::<K>(),
            Shape::Named(name) => needs.get_named::<K>(name),
            Shape::List => needs.get_all::<K>(),
            Shape::Group => needs.get_group::<K>(),
        });
    }
}

/// Defines `$function`, which gives an annotated function for each id.
macro_rules! annotated {
    ($function:ident, $is_conditional:literal) => {
        annotated!($function, $is_conditional, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19);
    };
    ($function:ident, $is_conditional:literal, $($id:literal)*) => {
        fn $function(id: usize) -> Supplier<$is_conditional> {
            match id {
                $($id => {
                    #[injectable(manual, id = Marker)]
                    fn make(declared: Declared<$id>) -> Result<Product<$is_conditional>, &'static str> {
                        Product::new(&spec_of($id), declared.0)
                    }
                    Registration::of::<Marker>()
                })*
                other => panic!("there is no function {other}"),
            }
        }
    };
}

annotated!(plain_function, false);
annotated!(conditional_function, true);
