//! `cfg_attr` and `cfg` inside an annotated function or `impl` block. `test` holds here.

use std::sync::Arc;

use container::{Container, Result, injectable};

use crate::failure;

fn app() -> Container {
    Container::builder().instance(7_u8).scan(module_path!()).build().unwrap()
}

#[test]
fn a_parameter_takes_the_options_whose_condition_holds() -> Result<()> {
    struct Client(u8, u8, u8, Arc<u8>);

    #[cfg_attr(test, container::injectable)]
    impl Client {
        fn new(
            #[cfg_attr(test, inject(default = 1))]
            #[cfg_attr(not(test), inject(default = 2))]
            retries: u8,
            #[cfg_attr(any(test, unix), inject(prop), allow(unused_mut), inject(default = 3))] mut delay: u8,
            #[cfg_attr(test, cfg_attr(not(test), inject(default = 4)), cfg_attr(test, inject(get)))]
            limit: u8,
            #[cfg_attr(not(test), inject(name = "absent"))] shared: Arc<u8>,
        ) -> Self {
            Self(retries, delay, limit, shared)
        }
    }

    let client = app().get::<Client>()?;
    assert_eq!((client.0, client.1, client.2, *client.3), (1, 3, 7, 7));
    Ok(())
}

#[test]
fn a_constructor_is_marked_only_if_the_condition_holds() -> Result<()> {
    struct Marked(&'static str);
    struct Unmarked(&'static str);

    #[injectable]
    impl Marked {
        fn new() -> Self {
            Self("new")
        }

        #[cfg_attr(test, inject)]
        fn open() -> Self {
            Self("open")
        }
    }

    #[injectable]
    impl Unmarked {
        fn new() -> Self {
            Self("new")
        }

        #[cfg_attr(not(test), inject)]
        fn open(#[cfg_attr(not(test), inject(prop))] name: &'static str) -> Self {
            Self(name)
        }
    }

    assert_eq!((app().get::<Marked>()?.0, Marked::new().0), ("open", "new"));
    assert_eq!((app().get::<Unmarked>()?.0, Unmarked::open("by hand").0), ("new", "by hand"));
    Ok(())
}

#[test]
fn a_type_whose_annotations_are_all_off_is_plain() {
    struct Client(u8);

    #[cfg_attr(not(test), container::injectable)]
    impl Client {
        #[cfg_attr(not(test), inject)]
        fn open(#[cfg_attr(not(test), inject(default = 3))] retries: u8) -> Self {
            Self(retries)
        }
    }

    assert_eq!(failure(app().get::<Client>()).kind(), container::ErrorKind::NotFound);
    assert_eq!(Client::open(1).0, 1);
}

#[test]
fn a_parameter_that_is_configured_out_is_not_asked_for() -> Result<()> {
    #[injectable(id = Doubled, name = "doubled")]
    fn doubled(#[cfg(not(test))] missing: Arc<String>, #[cfg(test)] number: Arc<u8>) -> u16 {
        u16::from(*number) * 2
    }

    assert_eq!(*app().get_named::<u16>("doubled")?, 14);
    Ok(())
}

#[test]
fn an_item_with_a_condition_keeps_its_place_in_a_list() -> Result<()> {
    trait Step: Send + Sync + ToString {}
    impl Step for i8 {}
    impl Step for i16 {}
    impl Step for i32 {}

    #[injectable(kind = dyn Step)]
    fn one() -> i8 {
        1
    }

    #[injectable(kind = dyn Step)]
    fn two(#[cfg_attr(test, inject(default = 2))] number: i16) -> i16 {
        number
    }

    #[injectable(kind = dyn Step)]
    fn three() -> i32 {
        3
    }

    let steps: String = app().get_all::<dyn Step>()?.iter().map(|step| step.to_string()).collect();
    assert_eq!(steps, "123");
    Ok(())
}
