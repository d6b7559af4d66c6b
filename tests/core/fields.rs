//! What each shape of field receives, and that `build` checks the same.

use std::marker::PhantomData;
use std::sync::Arc;

use container::{
    Annotated, Builder, Container, Dependency, Error, ErrorKind, Group, Injectable, Lazy, Needs, Operator,
    Provider, Registration, Resolver, Result, injectable,
};

use crate::support::*;

#[derive(Clone)]
struct Site {
    owner: Owner,
}

#[derive(Clone)]
struct Owner {
    name: &'static str,
}

impl Site {
    fn title(&self) -> String {
        format!("{}'s shop", self.owner.name)
    }
}

fn site(name: &'static str) -> Site {
    Site { owner: Owner { name } }
}

#[test]
fn get_clones_plucks_and_converts() -> Result<()> {
    #[derive(Injectable)]
    struct Header {
        #[inject(get)]
        site: Site,
        #[inject(get(Site, attr = owner.name))]
        owner: String,
        #[inject(get(Site, attr = title()))]
        title: Arc<str>,
        #[inject(get(Site, attr = owner.name), name = "partner")]
        partner: String,
    }
    let partner = Registration::instance(Arc::new(site("Bo"))).name("partner");
    let header = Container::builder().instance(site("Ann")).add(partner).build()?.inject::<Header>()?;
    assert_eq!(
        [header.site.owner.name, &header.owner, &header.title, &header.partner],
        ["Ann", "Ann", "Ann's shop", "Bo"]
    );
    Ok(())
}

#[test]
fn get_of_a_kind_expects_one_implementation_to_win() -> Result<()> {
    #[derive(Injectable)]
    #[injectable(kind = dyn Service)]
    struct Expected;
    services!(Expected);
    #[derive(Injectable)]
    struct User(#[inject(get(dyn Service))] Arc<Expected>);

    let app = Container::builder().register::<Expected>().build()?;
    assert_eq!(app.inject::<User>()?.0.label(), "Expected");
    let unknown = app.child().instance_as::<dyn Service>(Arc::new(Expected)).build()?;
    for child in [app.child().add(built("other")).build()?, unknown] {
        fails(child.inject::<User>(), ErrorKind::WrongType, &["`dyn Service`", "`Expected`", "User.0"]);
    }
    Ok(())
}

#[test]
fn a_default_is_the_last_resort() -> Result<()> {
    #[derive(Injectable)]
    struct Footer {
        #[inject(default = service("fallback"))]
        asks: Arc<dyn Service>,
        #[inject(default = "own")]
        never_asks: String,
        #[inject(get(Site, attr = owner.name), default = "nobody")]
        plucks: String,
        #[inject(skip)]
        skipped: Option<Arc<dyn Service>>,
    }
    let read = |app: Container| {
        app.inject::<Footer>().map(|it| (it.asks.label(), it.never_asks, it.plucks, it.skipped.is_some()))
    };
    assert_eq!(read(Container::empty())?, ("fallback".into(), "own".into(), "nobody".into(), false));
    let full = Container::builder().add(built("found")).instance(String::from("other")).instance(site("Ann"));
    assert_eq!(read(full.build()?)?, ("found".into(), "own".into(), "Ann".into(), false));
    Ok(())
}

#[test]
fn a_failure_beneath_an_optional_or_a_default_is_an_error() -> Result<()> {
    #[derive(Injectable)]
    struct Optional(Option<Arc<dyn Service>>);
    #[derive(Injectable)]
    struct Defaulted(#[inject(default = service("fallback"))] Arc<dyn Service>);

    assert!(Container::empty().inject::<Optional>()?.0.is_none());
    assert_eq!(Container::empty().inject::<Defaulted>()?.0.label(), "fallback");
    let caches = [
        (Registration::from_fn(|_: Arc<u8>| service("cache")), ErrorKind::NotFound),
        (Registration::factory(|r| Ok(r.get::<u8>().map(|_| service("cache"))?)), ErrorKind::NotFound),
        (Registration::factory(|_| Err("no connection".into())), ErrorKind::Factory),
    ];
    for (cache, kind) in caches {
        let app = Container::builder().add(cache).build_unchecked()?;
        fails(app.get_optional::<dyn Service>(), kind, &[]);
        fails(app.inject::<Optional>(), kind, &["Optional.0"]);
        fails(app.inject::<Defaulted>(), kind, &["Defaulted.0"]);
    }
    Ok(())
}

/// The label of the service with this name, in capitals.
struct Shouted(&'static str);

impl Operator for Shouted {
    type Output = String;

    fn declare(&self, needs: &mut Needs) {
        needs.get_named::<dyn Service>(self.0);
    }

    fn resolve(&self, resolver: &Resolver) -> Result<String> {
        let label = resolver.get_named::<dyn Service>(self.0)?.label();
        if label.is_empty() { Err(Error::other("nothing to shout")) } else { Ok(label.to_uppercase()) }
    }
}

#[test]
fn a_users_operator_fills_a_field_or_fails_at_it() -> Result<()> {
    #[derive(Injectable)]
    struct Banner {
        #[inject(with = Shouted("x"), default = "quiet")]
        shouted_text: String,
    }
    let with = |label| Container::builder().add(built(label).name("x")).build()?.inject::<Banner>();
    assert_eq!(with("sale")?.shouted_text, "SALE");
    assert_eq!(Container::empty().inject::<Banner>()?.shouted_text, "quiet");
    fails(
        with(""),
        ErrorKind::Factory,
        &["nothing to shout", "Banner.shouted_text", at!("shouted_text: String")],
    );
    Ok(())
}

#[test]
fn an_optional_inside_a_users_dependency_is_none_even_beside_a_default() -> Result<()> {
    struct Found(&'static str);

    impl Dependency for Found {
        fn declare(needs: &mut Needs) {
            Option::<Arc<dyn Service>>::declare(needs);
        }

        fn resolve(resolver: &Resolver) -> Result<Self> {
            Ok(Self(Option::<Arc<dyn Service>>::resolve(resolver)?.map_or("none", |_| "some")))
        }
    }

    #[derive(Injectable)]
    struct Report(#[inject(default = Found("default"))] Found);

    assert_eq!(Container::empty().inject::<Report>()?.0.0, "none");
    assert_eq!(Container::builder().add(built("any")).build()?.inject::<Report>()?.0.0, "some");
    Ok(())
}

struct Label;

impl Dependency for Label {
    fn declare(needs: &mut Needs) {
        needs.get::<dyn Service>();
    }

    fn resolve(resolver: &Resolver) -> Result<Self> {
        resolver.get::<dyn Service>().map(|_| Self)
    }
}

/// For each of three suppliers, `build` must agree with lookups on whether `T` requires it and
/// whether `T` reaches it. Gives the number that `T` asks for.
fn compare_check_with_lookup<T: Annotated>(finish: fn(&T::Product) -> Result<()>) -> usize {
    let supplier = |index: usize, scoped: bool, log: &Log| {
        let log = log.clone();
        let plain = Registration::from_fn(move || {
            log.push(index.to_string());
            service("found")
        });
        let named = if index == 0 { plain } else { plain.name(["x", "y"][index - 1]) };
        if scoped { named.scoped() } else { named }
    };
    let log = Log::default();
    let all_but = |absent: usize, scoped: usize| -> Builder {
        let present = (0..3).filter(|&index| index != absent);
        present
            .fold(Container::builder(), |builder, index| builder.add(supplier(index, index == scoped, &log)))
    };
    let use_it = |app: Container| finish(&*app.get::<T::Product>()?);
    use_it(all_but(9, 9).register::<T>().build().unwrap()).unwrap();
    let asked = log.take();
    let shape = std::any::type_name::<T>();
    for index in 0..3 {
        let without = || all_but(index, 9).register::<T>();
        let is_required = use_it(without().build_unchecked().unwrap()).is_err();
        assert_eq!(without().build().is_err(), is_required, "{shape}, without supplier {index}");
        let is_captive = all_but(9, index).add(Registration::of::<T>().singleton()).build().is_err();
        assert_eq!(is_captive, asked.contains(&index.to_string()), "{shape}, with supplier {index} scoped");
    }
    asked.len()
}

#[test]
fn build_checks_what_each_shape_of_field_really_asks_for() {
    macro_rules! shapes {
        ($($name:ident($($field:tt)*) asks $count:literal $(then $finish:expr)?;)*) => {$(
            #[derive(Injectable)]
            struct $name(#[allow(dead_code)] $($field)*);
            let finishes: &[fn(&$name) -> Result<()>] = &[$($finish,)? |_| Ok(())];
            assert_eq!(compare_check_with_lookup::<$name>(finishes[0]), $count, stringify!($name));
        )*};
    }
    shapes! {
        Required(Arc<dyn Service>) asks 1;
        Named(#[inject(name = "x")] Arc<dyn Service>) asks 1;
        Optional(Option<Arc<dyn Service>>) asks 1;
        NamedOptional(#[inject(name = "x")] Option<Arc<dyn Service>>) asks 1;
        List(Vec<Arc<dyn Service>>) asks 1;
        NamedList(#[inject(name = "y")] Vec<Arc<dyn Service>>) asks 1;
        Members(Group<dyn Service>) asks 2;
        Later(Lazy<dyn Service>) asks 1 then |it| it.0.get().map(drop);
        NamedLater(#[inject(name = "x")] Lazy<dyn Service>) asks 1 then |it| it.0.get().map(drop);
        EachTime(Provider<dyn Service>) asks 1 then |it| it.0.get().map(drop);
        NamedEachTime(#[inject(name = "y")] Provider<dyn Service>) asks 1 then |it| it.0.get().map(drop);
        Plucked(#[inject(get(dyn Service, attr = label()))] String) asks 1;
        NamedPlucked(#[inject(get(dyn Service, attr = label()), name = "x")] String) asks 1;
        PluckedOrDefault(#[inject(get(dyn Service, attr = label()), default)] String) asks 1;
        Defaulted(#[inject(default = service("fallback"))] Arc<dyn Service>) asks 1;
        Operated(#[inject(with = Shouted("y"))] String) asks 1;
        OperatedOrDefault(#[inject(with = Shouted("y"), default)] String) asks 1;
        UsersOwn(Label) asks 1;
        Implicit(Arc<Required>) asks 1;
        Skipped(#[inject(skip)] Option<Arc<dyn Service>>) asks 0;
        Plain(#[inject(default)] String) asks 0;
    }
}

#[derive(Injectable)]
struct Repo<Row: Send + Sync + 'static> {
    database: Arc<dyn Service>,
    #[inject(skip)]
    rows: PhantomData<Row>,
}

#[test]
fn an_unregistered_plain_type_is_built_for_its_field_alone() -> Result<()> {
    #[derive(Injectable)]
    struct Report(Arc<Repo<u8>>, Option<Arc<Repo<u16>>>);

    let app = Container::builder().add(built("main")).register::<Report>().build()?;
    let report = app.get::<Report>()?;
    assert_eq!((report.0.database.label(), report.1.is_some()), ("main".into(), false));
    assert!(app.get_optional::<Repo<u8>>()?.is_none());

    let fake = Repo::<u8> { database: service("fake"), rows: PhantomData };
    assert_eq!(app.child().instance(fake).build()?.get::<Report>()?.0.database.label(), "fake");
    let unchecked = Container::builder().register::<Report>().build();
    fails(unchecked, ErrorKind::NotFound, &["`dyn Service`", ".database", "Report.0"]);
    Ok(())
}

#[test]
fn a_type_with_options_is_never_built_unregistered() {
    macro_rules! refused {
        ($($name:ident($($option:tt)*) $reason:literal;)*) => {$({
            #[injectable($($option)*)]
            struct $name;
            #[derive(Injectable)]
            struct User(#[allow(dead_code)] Arc<$name>);
            fails(Container::builder().register::<User>().build(), ErrorKind::NotFound, &[$reason]);
            fails(Container::empty().inject::<User>(), ErrorKind::NotFound, &[$reason]);
        })*};
    }
    refused! {
        Kept(singleton) "is a singleton, so it must be registered";
        PerRequest(scoped) "is scoped, so it must be registered";
        ByHand(manual) "is `manual`";
        Supplied(input) "is an `input`";
        ForGuests(context = Guest) "has a context";
        Called(name = "x") "has a name";
        Sometimes(when = |_| Ok(true)) "has a predicate";
    }
    #[derive(Injectable)]
    struct Report(#[allow(dead_code)] Arc<Repo<u8>>);
    let removed = Container::builder().add(built("main")).register::<Report>().remove::<Repo<u8>>();
    fails(removed.build(), ErrorKind::NotFound, &["`Repo<u8>`", "it was removed"]);
}

#[test]
fn a_field_of_an_annotated_type_takes_whatever_supplies_that_type() -> Result<()> {
    #[derive(Injectable)]
    #[injectable(singleton)]
    struct Limit(#[inject(default = 1)] u8);

    #[derive(Injectable)]
    struct Gate {
        limit: Arc<Limit>,
    }

    let limit = |number: u8| Arc::new(Limit(number));
    let wiring = || Container::builder().register::<Limit>();
    let converted = container::Registration::instance(Arc::new(4_u8)).kind(|number| Arc::new(Limit(*number)));
    let suppliers =
        [wiring(), wiring().instance(Limit(2)), wiring().instance_as(limit(3)), wiring().add(converted)];
    for (expected, supplier) in (1..).zip(suppliers) {
        let app = supplier.build()?;
        // Neither a prop nor a child's instance may stay behind as the root's.
        for _ in 0..2 {
            assert_eq!(app.inject_with::<Gate>(container::props! { limit: limit(8) })?.limit.0, 8);
            assert_eq!(app.child().instance(Limit(9)).build()?.inject::<Gate>()?.limit.0, 9);
            assert_eq!(app.inject::<Gate>()?.limit.0, expected);
        }
        fails(app.inject_with::<Gate>(container::props! { limit: 8 }), ErrorKind::Prop, &["Arc<Limit>"]);
    }
    Ok(())
}
