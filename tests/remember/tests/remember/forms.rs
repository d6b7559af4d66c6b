//! Every form of result can be remembered and persisted.

use std::sync::Arc;

use container::remember::{Fingerprint, Hashed};
use container::{Container, Group, Injectable, injectable, props};
use serde::{Deserialize, Serialize};

use crate::support::{NOTHING, log, memory, memory_in, ran};

trait Shape: Fingerprint + Send + Sync {
    fn name(&self) -> String;
}

#[derive(Fingerprint, Serialize, Deserialize)]
struct Circle(u32);

#[derive(Fingerprint)]
struct Square(u32);

impl Shape for Circle {
    fn name(&self) -> String {
        format!("circle {}", self.0)
    }
}

impl Shape for Square {
    fn name(&self) -> String {
        format!("square {}", self.0)
    }
}

mod persisted {
    use super::*;

    #[injectable(persist, kind = dyn Shape, init = |circle: &mut Circle| circle.0 += 1)]
    fn circle() -> Circle {
        log("circle");
        Circle(1)
    }

    #[injectable(persist)]
    fn text() -> Arc<str> {
        log("text");
        "text".into()
    }

    #[injectable(persist)]
    fn bytes() -> std::io::Result<Box<[u8]>> {
        log("bytes");
        Ok([1, 2].into())
    }

    #[injectable(persist, kind = u64)]
    fn converted() -> u8 {
        log("converted");
        7
    }

    #[injectable(persist)]
    fn hashed(shape: Arc<dyn Shape>) -> Hashed<String> {
        log("hashed");
        Hashed::new(shape.name())
    }

    #[derive(Clone, Fingerprint, Serialize, Deserialize)]
    pub struct Label(pub String);

    #[injectable(persist)]
    impl Label {
        fn new(text: Arc<str>) -> Self {
            log("label");
            Self(text.to_uppercase())
        }
    }

    #[derive(Injectable)]
    pub struct Holder {
        pub label: Arc<Label>,
    }
}

#[test]
fn each_form_of_result_comes_back_from_disk() {
    let folder = tempfile::tempdir().unwrap();
    let run = || {
        let builder = Container::builder().scan(concat!(module_path!(), "::persisted"));
        let app = builder.memory(memory_in(folder.path())).build().unwrap();
        assert_eq!(app.get::<dyn Shape>().unwrap().name(), "circle 2");
        assert_eq!(&*app.get::<str>().unwrap(), "text");
        assert_eq!(*app.get::<[u8]>().unwrap(), [1, 2]);
        assert_eq!(*app.get::<u64>().unwrap(), 7);
        assert_eq!(**app.get::<Hashed<String>>().unwrap(), "circle 2");
        assert_eq!(app.inject::<persisted::Label>().unwrap().0, "TEXT");
        assert_eq!(app.get::<persisted::Holder>().unwrap().label.0, "TEXT");
        ran()
    };
    assert_eq!(run(), ["circle", "text", "bytes", "converted", "hashed", "label"]);
    assert_eq!(run(), NOTHING);
}

#[test]
fn trait_objects_and_groups_are_keyed_by_their_real_types_and_names() {
    #[injectable(remember, id = Pick)]
    fn pick(#[inject(prop)] round: bool) -> Arc<dyn Shape> {
        if round { Arc::new(Circle(1)) } else { Arc::new(Square(1)) }
    }
    #[injectable(remember, id = Listing)]
    fn listing(shapes: Group<dyn Shape>) -> String {
        log("listing");
        shapes.iter().map(|(name, shape)| format!("{name}={}", shape.name())).collect()
    }
    let memory = memory();
    let picker = Container::builder().register::<Pick>().memory(memory.clone()).build().unwrap();
    let app = Container::builder().register::<Listing>().memory(memory).build().unwrap();
    let list = |name: &'static str, round: bool| {
        let shape = picker.get_with::<dyn Shape>(props! { round: round }).unwrap();
        let member = container::Registration::instance(shape).name(name);
        String::clone(&app.child().add(member).build().unwrap().get().unwrap())
    };
    let lists = [list("a", true), list("a", false), list("b", false), list("a", true)];
    assert_eq!(lists, ["a=circle 1", "a=square 1", "b=square 1", "a=circle 1"]);
    assert_eq!(ran().len(), 3);
}

#[test]
fn each_instance_of_a_generic_constructor_has_its_own_results() {
    #[derive(Clone, Fingerprint)]
    struct Width<T>(usize, std::marker::PhantomData<T>);

    #[injectable(remember)]
    impl<T> Width<T> {
        fn new() -> Self {
            log("width");
            Self(size_of::<T>(), std::marker::PhantomData)
        }
    }
    let app = Container::builder().memory(memory()).build().unwrap();
    for _ in 0..2 {
        assert_eq!((app.inject::<Width<u8>>().unwrap().0, app.inject::<Width<u32>>().unwrap().0), (1, 4));
    }
    assert_eq!(ran().len(), 2);
}

#[test]
fn a_type_that_is_only_spelled_like_a_handle_is_accepted() {
    #[derive(Fingerprint)]
    struct Provider(u8);

    #[injectable(remember, id = Double)]
    fn double(provider: Arc<Provider>) -> u8 {
        provider.0 * 2
    }
    let app =
        Container::builder().instance(Provider(2)).register::<Double>().memory(memory()).build().unwrap();
    assert_eq!(*app.get::<u8>().unwrap(), 4);
}
