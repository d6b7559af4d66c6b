//! A field that names an annotated scoped type, whose constructor is then called directly.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Barrier};

use container::{BoxError, Container, ErrorKind, Injectable, Outcome, Resolver, Result, injectable};

use crate::support::*;

type Step = dyn Fn(usize, &Resolver) -> Result<(), BoxError> + Send + Sync;

/// What the session's constructor does, given the number of its earlier calls.
struct Script {
    step: Box<Step>,
    calls: AtomicUsize,
}

struct Session;

#[injectable(scoped, manual)]
impl Session {
    fn new(script: Arc<Script>, resolver: &Resolver) -> Result<Self, BoxError> {
        (script.step)(script.calls.fetch_add(1, SeqCst), resolver).map(|()| Self)
    }
}

#[derive(Injectable)]
struct Handler {
    session: Arc<Session>,
}

fn request(step: impl Fn(usize, &Resolver) -> Result<(), BoxError> + Send + Sync + 'static) -> Container {
    let script = Script { step: Box::new(step), calls: AtomicUsize::new(0) };
    // A low limit, so that a level of nesting which is never left would show.
    child_of(&Container::builder().max_depth(4).instance(script).register::<Session>().build().unwrap())
}

fn session(container: &Container) -> Result<Arc<Session>> {
    Ok(container.inject::<Handler>()?.session)
}

#[test]
fn a_failure_or_a_panic_keeps_nothing_and_the_next_lookup_tries_again() -> Result<()> {
    let request = request(|call, _| match call {
        0..8 if call % 2 == 0 => Err("refused".into()),
        0..8 => std::panic::resume_unwind(Box::new(())),
        _ => Ok(()),
    });
    for _ in 0..4 {
        fails(session(&request), ErrorKind::Factory, &["Session", "refused", "Handler.session"]);
        assert!(catch_unwind(AssertUnwindSafe(|| session(&request))).is_err());
    }
    assert!(Arc::ptr_eq(&session(&request)?, &request.get()?));
    Ok(())
}

#[test]
fn threads_that_ask_together_get_one_object() -> Result<()> {
    let request = request(|_, _| {
        (0..100).for_each(|_| std::thread::yield_now());
        Ok(())
    });
    let start = Barrier::new(8);
    let ask = || {
        start.wait();
        session(&request).unwrap()
    };
    let sessions = std::thread::scope(|threads| {
        [(); 8].map(|()| threads.spawn(ask)).map(|thread| thread.join().unwrap())
    });
    assert!(sessions.iter().all(|session| Arc::ptr_eq(session, &sessions[0])));
    assert_eq!(request.get::<Script>()?.calls.load(SeqCst), 1);
    Ok(())
}

#[test]
fn a_constructor_that_asks_for_its_own_type_is_a_cycle() {
    let request = request(|_, resolver| Ok(resolver.get::<Session>().map(drop)?));
    fails(session(&request), ErrorKind::Cycle, &["Session"]);
}

#[test]
fn one_that_reads_the_context_is_kept_for_each_context() -> Result<()> {
    let request = request(|_, resolver| resolver.context::<Retail>().map(drop).ok_or("no buyer".into()));
    let [ann, bob] = [Retail("Ann"), Retail("Bob")].map(|buyer| request.with_context(buyer));
    assert!(!Arc::ptr_eq(&session(&ann)?, &session(&bob)?));
    assert!(Arc::ptr_eq(&session(&ann)?, &session(&ann)?));
    Ok(())
}

#[test]
fn one_that_is_finished_after_the_close_is_not_handed_out() {
    let request = request(|_, resolver| {
        let container = resolver.call(|weak: container::WeakContainer| weak.upgrade())??;
        Ok(container.close(Outcome::Success)?)
    });
    fails(session(&request), ErrorKind::Closed, &["Handler.session"]);
}
