//! A registered kind that is easily taken for the missing one.

use std::sync::{Arc, Mutex, RwLock};

use container::{Registration, Result};

use crate::support::*;

trait Printer: Send + Sync {}
struct Laser;
impl Printer for Laser {}

#[test]
fn a_value_that_was_registered_inside_something() -> Result<()> {
    advises(get::<String>(root().instance("text")), "pass a `String`");
    get::<String>(root().instance("text".to_owned()))?;

    advises(
        get::<u8>(root().instance(Arc::new(1_u8))),
        "pass the value itself to `instance`, or the `Arc` to `instance_as`",
    );
    get::<u8>(root().instance(1_u8))?;
    get::<u8>(root().instance_as(Arc::new(1_u8)))?;

    let boxed = || Box::new(Laser) as Box<dyn Printer>;
    advises(get::<dyn Printer>(root().instance(boxed())), "pass `Arc::from(..)` of the box to `instance_as`");
    get::<dyn Printer>(root().instance_as::<dyn Printer>(Arc::from(boxed())))?;

    advises(get::<u8>(root().instance("1".parse::<u8>())), "take the value out with `?`");
    get::<u8>(root().instance("1".parse::<u8>().map_err(container::Error::other)?))?;

    advises(get::<u8>(root().instance(Some(1_u8))), "for one that is not always there, use `when`");
    get::<u8>(root().add(Registration::instance(Arc::new(1_u8)).when(|_| Ok(true))))?;

    let held = request(root().instance::<&u8>(&1).instance(Mutex::new(1_u16)).instance(RwLock::new(1_u32)));
    advises(held.get::<u8>(), "`&u8`: ask for that type");
    advises(held.get::<u16>(), "`Mutex<u16>`: ask for that type");
    advises(held.get::<u32>(), "`RwLock<u32>`: ask for that type");
    held.call(|_: Arc<&'static u8>, _: Arc<Mutex<u16>>, _: Arc<RwLock<u32>>| ())
}

#[test]
fn a_value_that_was_asked_for_inside_something() -> Result<()> {
    let app = request(root().instance(1_u8));
    advises(app.get::<Arc<u8>>(), "so ask for `u8`");
    advises(app.get::<Mutex<u8>>(), "so ask for `u8`");
    advises(app.get::<Vec<Arc<u8>>>(), "call `get_all::<u8>`, or make the field a `Vec<Arc<u8>>`");
    advises(app.get::<Option<u8>>(), "call `get_optional::<u8>`, or make the field an `Option<Arc<u8>>`");
    assert_eq!(
        (*app.get::<u8>()?, app.get_all::<u8>()?.len(), app.get_optional::<u8>()?.is_some()),
        (1, 1, true)
    );
    app.call(|all: Vec<Arc<u8>>, one: Option<Arc<u8>>| assert_eq!(all.first(), one.as_ref()))
}

#[test]
fn another_type_of_the_same_name() -> Result<()> {
    mod other {
        pub struct Laser;
    }
    let app = request(root().instance_as::<dyn Printer>(Arc::new(Laser)).instance(Laser));
    advises(app.get::<dyn Printer + Send>(), "write the same bounds in both places");
    advises(app.get::<other::Laser>(), "lookalikes::Laser` is registered, but");
    app.call(|_: Arc<dyn Printer>, _: Arc<Laser>| ())
}
