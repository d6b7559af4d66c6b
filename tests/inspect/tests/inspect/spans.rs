//! The `tracing` span around each construction.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Debug;
use std::pin::pin;
use std::sync::{Arc, Once};
use std::task::{Poll, Waker};

use container::{Container, Injectable, injectable};
use tracing::field::Field;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Level, Metadata, Subscriber};

use crate::support::{Store, wrapper};

#[derive(Default)]
struct Log {
    spans: Vec<Span>,
    entered: Vec<usize>,
    /// The span that was current at each event.
    events: Vec<Option<usize>>,
}

struct Span {
    fields: BTreeMap<&'static str, String>,
    parent: Option<usize>,
}

thread_local!(static LOG: RefCell<Log> = RefCell::default());

/// Global, since `tracing` caches for all threads whether anyone listens. Each has its own log.
struct Recorder;

impl Subscriber for Recorder {
    fn enabled(&self, _: &Metadata<'_>) -> bool {
        true
    }

    fn new_span(&self, span: &Attributes<'_>) -> Id {
        let about = span.metadata();
        assert_eq!((about.target(), about.name(), *about.level()), ("container", "construct", Level::DEBUG));
        let mut fields = BTreeMap::new();
        span.record(&mut |field: &Field, value: &dyn Debug| {
            _ = fields.insert(field.name(), format!("{value:?}"))
        });
        LOG.with_borrow_mut(|log| {
            log.spans.push(Span { fields, parent: log.entered.last().copied() });
            Id::from_u64(log.spans.len() as u64)
        })
    }

    fn enter(&self, span: &Id) {
        LOG.with_borrow_mut(|log| log.entered.push(span.into_u64() as usize - 1));
    }

    fn exit(&self, _: &Id) {
        LOG.with_borrow_mut(|log| log.entered.pop());
    }

    fn event(&self, _: &Event<'_>) {
        LOG.with_borrow_mut(|log| log.events.push(log.entered.last().copied()));
    }

    fn record(&self, _: &Id, _: &Record<'_>) {}

    fn record_follows_from(&self, _: &Id, _: &Id) {}
}

fn record(work: impl FnOnce()) -> Log {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| tracing::subscriber::set_global_default(Recorder).unwrap());
    LOG.take();
    work();
    LOG.take()
}

impl Log {
    /// Each span as `implementation for kind at depth`, with the implementation of its parent.
    fn outline(&self) -> Vec<String> {
        let line = |Span { fields, parent }: &Span| {
            let within = parent.map(|parent| format!(" in {}", self.spans[parent].fields["implementation"]));
            let (made, kind, depth) = (&fields["implementation"], &fields["kind"], &fields["depth"]);
            format!("{made} for {kind} at {depth}{}", within.unwrap_or_default())
        };
        self.spans.iter().map(line).collect()
    }
}

#[derive(Injectable)]
#[injectable(singleton)]
struct Pool;

#[derive(Injectable)]
#[injectable(kind = dyn Store)]
struct Disk(#[expect(dead_code, reason = "it is only built")] Arc<Pool>);
impl Store for Disk {}

struct Token;

#[injectable]
async fn token(_pool: Arc<Pool>) -> Token {
    let mut is_ready = false;
    std::future::poll_fn(|_| {
        if std::mem::replace(&mut is_ready, true) { Poll::Ready(()) } else { Poll::Pending }
    })
    .await;
    tracing::info!("resumed");
    Token
}

fn request() -> Container {
    Container::builder().scan(module_path!()).instance(1_u8).build().unwrap().child().build().unwrap()
}

#[test]
fn each_construction_has_a_span_inside_that_of_its_dependent() {
    let request = request();
    let log = record(|| {
        request.get::<dyn Store>().unwrap();
        request.inject::<Disk>().unwrap();
        request.get::<u8>().unwrap();
    });
    assert_eq!(
        log.outline(),
        ["Disk for dyn Store at 1", "Pool for Pool at 0 in Disk", "Disk for Disk at 1"]
    );
}

#[test]
fn the_container_field_tells_containers_apart() {
    let first = request();
    let second = first.parent().unwrap().child().build().unwrap();
    first.get::<Pool>().unwrap();
    let log = record(|| [&first, &second, &first].iter().for_each(|child| _ = child.get::<Disk>().unwrap()));
    let ids: Vec<_> = log.spans.iter().map(|span| &span.fields["container"]).collect();
    assert!(ids[0] != ids[1] && ids[0] == ids[2], "{ids:?}");
}

#[test]
fn a_decorator_has_its_own_span_which_a_panic_leaves() {
    let child = request().child().add(wrapper::<1>()).build().unwrap();
    let log = record(|| {
        let lookup = std::panic::AssertUnwindSafe(|| child.get::<dyn Store>().map(drop));
        std::panic::catch_unwind(lookup).unwrap_err();
    });
    assert_eq!(log.outline().last().unwrap(), "factory of Shelf<1> for dyn Store at 2");
    assert_eq!(log.entered, [0; 0]);
}

#[test]
fn an_async_construction_is_in_its_span_only_while_it_is_polled() {
    let request = request();
    let log = record(|| {
        let mut lookup = pin!(request.get_async::<Token>());
        let mut poll = || lookup.as_mut().poll(&mut std::task::Context::from_waker(Waker::noop()));
        assert!(poll().is_pending());
        tracing::info!("another task");
        assert!(matches!(poll(), Poll::Ready(Ok(_))));
    });
    assert_eq!(log.outline(), ["token for Token at 1", "Pool for Pool at 0 in token"]);
    assert_eq!(log.events, [None, Some(0)]);
}
