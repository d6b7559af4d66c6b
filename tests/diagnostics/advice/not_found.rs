//! A kind that nothing provides.

use std::marker::PhantomData;
use std::sync::Arc;

use container::{Context, Injectable, Registration, Result, injectable};

use crate::support::*;

trait Printer: Send + Sync {}

#[derive(Injectable)]
struct LaserPrinter;
impl Printer for LaserPrinter {}

#[test]
fn an_input_that_the_child_forgot() -> Result<()> {
    let app = root().input::<u8>().input::<dyn Printer>().build()?;
    advises(app.child().build()?.get::<u8>(), "add `.instance(..)` where the child is built");
    advises(app.child().build()?.get::<dyn Printer>(), "add `.instance_as::<dyn Printer>(..)`");
    let request = app.child().instance(1_u8).instance_as::<dyn Printer>(Arc::new(LaserPrinter)).build()?;
    request.call(|_: Arc<u8>, _: Arc<dyn Printer>| ())
}

#[test]
fn a_supplier_that_is_inactive() -> Result<()> {
    #[derive(Injectable)]
    #[injectable(profile = "prod")]
    struct Smtp;
    #[derive(Injectable)]
    struct Signup(Arc<Smtp>);

    let app = || root().register::<Smtp>().register::<Signup>();
    let message = advises(app().profile("dev").build(), "switch one on, or register a default");
    mentions(&message, &["`Smtp`", "is inactive", "\"prod\""]);
    omits(&message, "not scanned");
    get::<Signup>(app().profile("prod"))?;
    get::<Signup>(app().add(Registration::from_fn(|| Arc::new(Smtp))))?;

    advises(get::<u8>(root().add(made(1_u8).active(|_| Ok(false)))), "is inactive");
    get::<u8>(root().add(made(1_u8).active(|_| Ok(true)))).map(drop)
}

#[test]
fn a_supplier_that_is_removed_or_replaced() -> Result<()> {
    let removed = || root().add(made(1_u8)).remove::<u8>();
    advises(get::<u8>(removed()), "it was removed, and nothing has been registered for it since");
    get::<u8>(removed().add(made(2_u8)))?;

    let real = || root().add(Registration::of::<LaserPrinter>().kind::<dyn Printer>(|it| it));
    for builder in [real, || real_parent().child()] {
        let faked = || builder().replace::<dyn Printer>(Arc::new(LaserPrinter));
        let message = advises(
            get::<LaserPrinter>(faked()),
            "supply `LaserPrinter` as well, or ask for the replaced kind",
        );
        omits(&message, "removed");
        get::<LaserPrinter>(faked().instance(LaserPrinter))?;
        get::<dyn Printer>(faked())?;
    }
    fn real_parent() -> container::Container {
        root().add(Registration::of::<LaserPrinter>().kind::<dyn Printer>(|it| it)).build().unwrap()
    }
    Ok(())
}

#[test]
fn a_supplier_that_a_context_or_a_predicate_rules_out() -> Result<()> {
    let variant = || root().add(made(1_u8).context::<Order>());
    advises(get::<u8>(variant()), "give such a context, or register a default");
    advises(get::<u8>(variant().instance(Order(1))), "pass it to `Builder::context`");
    get::<u8>(variant().context(Order(1)))?;
    get::<u8>(variant().add(made(2_u8)))?;

    let refused = || root().add(made(1_u8).when(|_| Ok(false)));
    advises(get::<u8>(refused()), "register a default without one");
    get::<u8>(refused().add(made(2_u8))).map(drop)
}

#[test]
fn a_context_that_does_not_declare_its_trait() -> Result<()> {
    trait Buyer: Context {}
    #[derive(Context)]
    struct Silent;
    #[derive(Context)]
    #[context(is = dyn Buyer)]
    struct Declared;
    impl Buyer for Silent {}
    impl Buyer for Declared {}
    #[derive(Injectable)]
    struct Greeter(#[inject(context)] Arc<dyn Buyer>);

    let app = request(root().add(made(1_u8).context::<dyn Buyer>()).register::<Greeter>());
    advises(app.with_context(Silent).get::<u8>(), "give it `#[context(is = dyn Buyer)]`");
    advises(app.with_context(Silent).get::<Greeter>(), "give it `#[context(is = dyn Buyer)]`");
    app.with_context(Declared).call(|_: Arc<u8>, _: Arc<Greeter>| ())
}

#[test]
fn a_wrong_or_missing_name() -> Result<()> {
    #[derive(Injectable)]
    struct ByName(#[inject(name = "archive")] Arc<u8>);

    let app = request(root().add(made(1_u8).name("archive")).instance(1_u16));
    advises(app.get_named::<u8>("archvie"), "did you mean \"archive\"?");
    advises(app.get_named::<u8>("tape"), "it is registered under the name \"archive\"");
    advises(app.get::<u8>(), "ask for one with `get_named` or `#[inject(name = ..)]`");
    app.get_named::<u8>("archive")?;
    app.inject::<ByName>()?;

    advises(app.get_named::<u16>("a"), "it is registered without a name");
    advises(app.child().instance(1_u64).build()?.get_named::<u64>("a"), "it is registered without a name");
    app.get::<u16>()?;
    advises(app.get_named::<u32>("a"), "call `Registration::name`");
    app.child().add(made(1_u32).name("a")).build()?.get_named::<u32>("a").map(drop)
}

#[test]
fn a_context_or_the_settings_asked_for_as_a_kind() -> Result<()> {
    #[derive(Injectable)]
    struct Reader(#[inject(context)] Arc<Order>, #[inject(param = "key")] String);

    let app = || root().context(Order(1)).config(settings(&[("key", "value")]));
    advises(get::<Order>(app()), "mark the field `#[inject(context)]`, or call `context::<Order>()`");
    advises(get::<config::Config>(app()), "read a key with `#[inject(param = \"key\")]`, or pass a clone");
    get::<Reader>(app().register::<Reader>())?;
    assert!(request(app()).context::<Order>().is_some());
    get::<config::Config>(app().instance(settings(&[]))).map(drop)
}

mod functions {
    use super::*;
    pub const PATH: &str = module_path!();

    #[injectable]
    fn address() -> std::net::Ipv6Addr {
        std::net::Ipv6Addr::LOCALHOST
    }

    #[injectable]
    fn bytes() -> Arc<[i64]> {
        Arc::new([1])
    }
}

#[test]
fn a_type_that_nothing_knows() -> Result<()> {
    struct Plain;
    #[derive(Injectable)]
    struct Repo<T>(#[inject(skip)] PhantomData<T>);

    // An annotated function would be named in the hint, so its twin shows that one works.
    advises(get::<std::net::Ipv4Addr>(root()), "annotate and scan a function that returns `Ipv4Addr`");
    get::<std::net::Ipv6Addr>(root().scan(functions::PATH))?;
    advises(
        get::<[i32]>(root()),
        "a function that returns `Arc<[i32]>`, pass one to `Builder::instance_as::<[i32]>`",
    );
    get::<[i64]>(root().scan(functions::PATH))?;
    get::<[i32]>(root().instance_as::<[i32]>(Arc::new([1])))?;

    advises(get::<Plain>(root()), "annotate and scan `Plain`");
    advises(
        root().require::<Plain>().build(),
        "pass one to `Builder::instance`, or declare that children supply it",
    );
    get::<Plain>(root().instance(Plain))?;
    root().require::<Plain>().input::<Plain>().build()?.child().instance(Plain).build()?.get::<Plain>()?;

    advises(get::<Repo<u8>>(root()), "name `Repo<u8>` in `Builder::register`");
    get::<Repo<u8>>(root().register::<Repo<u8>>()).map(drop)
}

#[test]
fn a_trait_that_nothing_supplies() -> Result<()> {
    advises(get::<dyn Printer>(root()), "give an implementation `#[injectable(kind = dyn Printer)]`");
    advises(get::<dyn Printer>(root().register::<LaserPrinter>()), "add `kind = dyn Printer`");
    get::<dyn Printer>(root().add(Registration::of::<LaserPrinter>().kind::<dyn Printer>(|it| it)))?;
    advises(get::<dyn Printer>(root().instance(LaserPrinter)), "use `instance_as::<dyn Printer>`");
    get::<dyn Printer>(root().instance_as::<dyn Printer>(Arc::new(LaserPrinter))).map(drop)
}

#[test]
fn a_registered_type_that_supplies_another_kind() -> Result<()> {
    trait Store: Send + Sync {}
    #[injectable(kind = dyn Store)]
    struct Disk;
    #[injectable(decorates = dyn Store)]
    struct Cached(#[inject(inner)] Arc<dyn Store>);
    impl Store for Disk {}
    impl Store for Cached {}
    #[injectable]
    struct Mistaken(Arc<Cached>);

    let stores = || root().register::<Disk>().register::<Cached>();
    omits(&advises(stores().register::<Mistaken>().build(), "ask for `dyn Store`"), "register");
    advises(get::<Cached>(stores()), "is a decorator");
    advises(
        root().register::<Mistaken>().build(),
        "use `Builder::register`, and the field must ask for `dyn Store`",
    );
    get::<dyn Store>(stores())?;

    struct Port;
    #[injectable(kind = Port)]
    struct DefaultPort;
    impl From<DefaultPort> for Port {
        fn from(_: DefaultPort) -> Self {
            Self
        }
    }
    advises(get::<DefaultPort>(root().register::<DefaultPort>()), "ask for `Port`");
    get::<Port>(root().register::<DefaultPort>()).map(drop)
}

#[test]
fn a_type_that_is_not_built_until_it_is_registered() -> Result<()> {
    #[injectable(singleton)]
    struct Cache<T>(#[inject(skip)] PhantomData<T>);
    #[injectable(name = "main")]
    struct Named;
    #[injectable(input)]
    struct User;
    #[injectable]
    struct Needs<T>(Arc<Cache<T>>);
    #[injectable]
    struct Unqualified(Arc<Named>);
    #[injectable]
    struct Qualified(#[inject(name = "main")] Arc<Named>);
    #[injectable]
    struct Cart(Arc<User>);

    advises(
        root().register::<Needs<u8>>().build(),
        "is a singleton, so it must be registered: use `Builder::register`",
    );
    get::<Needs<u8>>(root().register::<Needs<u8>>().register::<Cache<u8>>())?;

    advises(root().register::<Unqualified>().build(), "and the field needs `#[inject(name = \"main\")]`");
    omits(&error_of(root().register::<Unqualified>().register::<Named>().build()), "must be registered");
    get::<Qualified>(root().register::<Qualified>().register::<Named>())?;

    advises(root().register::<Cart>().build(), "and each child must supply it");
    root()
        .register::<Cart>()
        .register::<User>()
        .build()?
        .child()
        .instance(User)
        .build()?
        .get::<Cart>()
        .map(drop)
}
