//! Types and assertions that the tests share.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use container::{Container, Context, Error, ErrorKind, Injectable, Registration, Result};

/// The position, as messages give it, of the one line in the calling file that has `$text`.
macro_rules! at {
    ($text:literal) => {{
        let source = include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/../../", file!()));
        let is_it = |(line, _): &(&str, usize)| line.contains($text) && !line.contains("at!(");
        let lines: Vec<_> = source.lines().zip(1..).filter(is_it).collect();
        assert_eq!(lines.len(), 1, "{:?} must be on one line", $text);
        &*format!("{}:{}", file!(), lines[0].1).leak()
    }};
}

/// Implements `Service` for each type, with the type's name as its label.
macro_rules! services {
    ($($type:ident),*) => {$(
        impl $crate::support::Service for $type {
            fn label(&self) -> String {
                stringify!($type).into()
            }
        }
    )*};
}

/// A kind whose objects say who they are.
pub trait Service: Send + Sync {
    fn label(&self) -> String;
}

pub struct Labelled(pub String);

impl Service for Labelled {
    fn label(&self) -> String {
        self.0.clone()
    }
}

pub fn service(label: impl Into<String>) -> Arc<dyn Service> {
    Arc::new(Labelled(label.into()))
}

#[track_caller]
pub fn built(label: &'static str) -> Registration<dyn Service> {
    Registration::from_fn(move || service(label))
}

#[track_caller]
pub fn ready(label: &'static str) -> Registration<dyn Service> {
    Registration::instance(service(label))
}

#[track_caller]
pub fn winner(container: &Container) -> String {
    container.get::<dyn Service>().unwrap().label()
}

#[track_caller]
pub fn list(container: &Container) -> Vec<String> {
    container.get_all::<dyn Service>().unwrap().iter().map(|member| member.label()).collect()
}

#[track_caller]
pub fn child_of(parent: &Container) -> Container {
    parent.child().build().unwrap()
}

/// Whether two lookups of `K` give one object.
#[track_caller]
pub fn share<K: ?Sized + Send + Sync + 'static>(a: &Container, b: &Container) -> bool {
    Arc::ptr_eq(&a.get::<K>().unwrap(), &b.get::<K>().unwrap())
}

/// Asserts that `result` is an error of `kind`, whose message has each of `parts` in that order.
#[track_caller]
pub fn fails<T>(result: Result<T>, kind: ErrorKind, parts: &[&str]) -> Error {
    let Err(error) = result else { panic!("expected {kind:?}, but it worked") };
    assert_eq!(error.kind(), kind, "{error}");
    says(&error, parts);
    error
}

#[track_caller]
pub fn says(error: &Error, parts: &[&str]) {
    let message = error.to_string();
    println!("{message}\n");
    let mut rest = message.as_str();
    for part in parts {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no {part:?} at its place in:\n{message}")).1;
    }
}

/// What has happened, in order.
#[derive(Clone, Default)]
pub struct Log(Arc<Mutex<Vec<String>>>);

impl Log {
    pub fn push(&self, event: impl Into<String>) {
        self.0.lock().unwrap().push(event.into());
    }

    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }
}

/// Counts the objects that are made and dropped.
#[derive(Clone, Default)]
pub struct Census(Arc<[AtomicUsize; 2]>);

/// A field that a `Census` counts.
pub struct Counted(Census);

impl Census {
    pub fn enrol(&self) -> Counted {
        self.0[0].fetch_add(1, Ordering::SeqCst);
        Counted(self.clone())
    }

    pub fn made(&self) -> usize {
        self.0[0].load(Ordering::SeqCst)
    }

    pub fn dropped(&self) -> usize {
        self.0[1].load(Ordering::SeqCst)
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        self.0.0[1].fetch_add(1, Ordering::SeqCst);
    }
}

/// One for each request.
#[derive(Injectable)]
#[injectable(scoped)]
pub struct Session;

pub trait Buyer: Context {
    fn name(&self) -> &str;
}

#[derive(Context)]
pub struct Guest;

#[derive(Clone, Context)]
#[context(is = dyn Buyer)]
pub struct Retail(pub &'static str);

#[derive(Clone, Context)]
#[context(is = dyn Buyer)]
pub struct Wholesale(pub &'static str);

#[derive(Context)]
pub struct Exporter(#[context(base)] pub Wholesale);

impl Buyer for Retail {
    fn name(&self) -> &str {
        self.0
    }
}

impl Buyer for Wholesale {
    fn name(&self) -> &str {
        self.0
    }
}
