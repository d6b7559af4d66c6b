//! A transient inside another object gets its own fields, whether or not it has a plan of its own.

use std::sync::Arc;

use container::{Container, ErrorKind, Registration, injectable};

use crate::support::*;

#[injectable]
struct Stamp(#[inject(default = 7)] u8);

#[injectable]
struct Seal(#[inject(default = 9)] u8);

/// Its fields ask for annotated types only, at positions where `Letter` asks for something else.
#[injectable]
struct Envelope {
    #[inject(get(Seal, attr = 0))]
    seal: u8,
    stamp: Arc<Stamp>,
    post: Arc<Post>,
}

#[injectable]
struct Letter {
    #[inject(name = "urgent")]
    seal: Arc<Seal>,
    #[inject(name = "urgent")]
    stamp: Arc<Stamp>,
    envelope: Arc<Envelope>,
}

struct Round(u8);

#[injectable(scoped)]
struct Post(Arc<Round>);

fn app(round: Registration<Round>) -> Container {
    Container::builder()
        .scan(module_path!())
        .add(Registration::instance(Arc::new(Seal(1))).name("urgent"))
        .add(Registration::instance(Arc::new(Stamp(2))).name("urgent"))
        .add(round.scoped())
        .build()
        .unwrap()
}

fn numbers(letter: &Letter) -> [u8; 5] {
    let Envelope { seal, stamp, post } = &*letter.envelope;
    [letter.seal.0, letter.stamp.0, *seal, stamp.0, post.0.0]
}

#[test]
fn it_does_not_follow_the_routes_of_the_object_around_it() {
    let app = app(Registration::from_fn(|| Arc::new(Round(3))));
    // The second lookup finds what the first has left in the routes.
    for _ in 0..2 {
        assert_eq!(numbers(&child_of(&app).get::<Letter>().unwrap()), [1, 2, 9, 7, 3]);
        assert_eq!(numbers(&child_of(&app).inject::<Letter>().unwrap()), [1, 2, 9, 7, 3]);
    }
    let overriding = app.child().instance(Stamp(4)).build().unwrap();
    assert_eq!(numbers(&overriding.get::<Letter>().unwrap()), [1, 2, 9, 4, 3]);
}

#[injectable]
struct Sack(Arc<Post>);

#[test]
fn an_async_injection_builds_the_async_object_once_and_reports_it_as_a_lookup_does() {
    let built = app(Registration::from_fn_async(async || {
        pause().await;
        Arc::new(Round(3))
    }));
    let request = child_of(&built);
    let sack = block_on(request.inject_async::<Sack>()).unwrap();
    assert_eq!(sack.0.0.0, 3);
    assert!(Arc::ptr_eq(&sack.0, &block_on(request.inject_async::<Sack>()).unwrap().0));

    let broken = app(Registration::try_from_fn_async(async || Err::<Arc<Round>, _>("the van broke down")));
    let injected = error_of(block_on(child_of(&broken).inject_async::<Sack>()));
    assert_eq!(injected.kind(), ErrorKind::Factory);
    assert_mentions(&injected, &["the van broke down", "Post.0", "Sack.0"]);
    assert_eq!(injected.to_string(), error_of(block_on(child_of(&broken).get_async::<Sack>())).to_string());
}
