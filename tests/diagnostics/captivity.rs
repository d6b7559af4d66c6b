//! `build` and the lookup agree on which wrappers a singleton may hold.

use std::sync::Arc;

use container::{ErrorKind, Lifetime, Registration};

use crate::support::*;

#[test]
fn build_refuses_a_singleton_exactly_when_its_lookup_would() {
    use Lifetime::{Scoped, Singleton, Transient};
    for inner in [Transient, Scoped, Singleton] {
        for (wrapper, has_hook) in [(Transient, false), (Transient, true), (Scoped, false), (Scoped, true)] {
            let app = || {
                let decorator = increment().lifetime(wrapper);
                root()
                    .add(made(1_u8).lifetime(inner))
                    .add(if has_hook { hooked(decorator) } else { decorator })
                    .add(increment())
                    .add(Registration::from_fn(|number: Arc<u8>| Arc::new(u16::from(*number))).singleton())
            };
            let is_captive = match inner {
                Transient => has_hook,
                Singleton => wrapper == Scoped,
                _ => true,
            };
            let expected = if is_captive { Err(ErrorKind::Captive) } else { Ok(3) };
            let case = format!("{wrapper:?} around {inner:?}, with a hook: {has_hook}");
            assert_eq!(app().build().map(|_| 3).map_err(|error| error.kind()), expected, "{case}");
            let found = app().build_unchecked().unwrap().child().build().unwrap().get::<u16>();
            assert_eq!(found.map(|number| *number).map_err(|error| error.kind()), expected, "{case}");
        }
    }
}

#[test]
fn the_wrapper_of_a_supplier_that_loses_is_left_for_the_lookup() {
    let app = || root().add(made(1_u8)).add(made(5_u8).singleton()).add(hooked(increment()));
    let single = Registration::from_fn(|number: Arc<u8>| Arc::new(u16::from(*number))).singleton();
    assert_eq!(*get::<u16>(app().add(single)).unwrap(), 6);
    let list = Registration::from_fn(|_: Vec<Arc<u8>>| Arc::new(0_u16)).singleton();
    mentions(&error_of(app().add(list).build()), &["whose close hook makes each child keep its wrapper"]);
}
