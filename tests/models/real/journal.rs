//! What the constructors and hooks of a case have done. A case runs on one thread.

use std::cell::RefCell;
use std::sync::{Arc, Weak};

use container::Outcome;

use super::executor;
use super::objects::{Got, Handle, Made, Parts};
use crate::case::{Hook, Label};

#[derive(Default)]
pub struct Journal {
    /// Each call of a constructor, also those that failed.
    pub calls: Vec<Label>,
    /// An object's serial is its position here.
    pub objects: Vec<Record>,
    pub closings: Vec<Closing>,
    /// The serials that each `Lazy` has given.
    pub lazies: Vec<(Weak<dyn Handle>, Vec<usize>)>,
}

pub struct Record {
    pub label: Label,
    pub hook: Option<Hook>,
    /// The serials of the objects that its constructor was given.
    pub holds: Vec<usize>,
    /// The serials of the objects that its handles have given since.
    pub fetched: Vec<usize>,
    /// The same for its `PerChild` fields, which move on to the next generation at a reload.
    pub borrowed: Vec<usize>,
    pub has_handle: bool,
    pub is_closed: bool,
    object: Weak<Made>,
}

impl Record {
    pub fn is_dropped(&self) -> bool {
        self.object.strong_count() == 0
    }
}

/// One call of a hook.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Closing {
    pub serial: usize,
    pub outcome: Outcome,
    pub was_awaited: bool,
    pub failed: bool,
}

thread_local! {
    static JOURNAL: RefCell<Journal> = RefCell::default();
}

pub fn with<T>(work: impl FnOnce(&mut Journal) -> T) -> T {
    JOURNAL.with_borrow_mut(work)
}

/// Starts a new journal, once what an earlier case left behind has run.
pub fn reset() {
    executor::run_spawned();
    JOURNAL.take();
}

pub fn next_serial() -> usize {
    with(|journal| journal.objects.len())
}

pub fn closings_since(start: usize) -> Vec<Closing> {
    with(|journal| journal.closings[start..].to_vec())
}

pub fn given_by(lazy: &Arc<dyn Handle>) -> Option<Vec<usize>> {
    let lazy = Arc::downgrade(lazy);
    with(|journal| journal.lazies.iter().find(|(other, _)| other.ptr_eq(&lazy)).map(|(_, got)| got.clone()))
}

pub fn make(label: Label, hook: Option<Hook>, parts: Parts) -> Arc<Made> {
    let holds = parts.objects().filter(|made| made.label != Label::Passed).map(|made| made.serial).collect();
    let has_handle = parts.fields.iter().any(|got| matches!(got, Got::Handles(_)));
    let made = Arc::new(Made { label, serial: next_serial(), parts });
    let (object, fetched, borrowed) = (Arc::downgrade(&made), Vec::new(), Vec::new());
    with(|journal| {
        journal.calls.push(label);
        journal.objects.push(Record {
            label,
            hook,
            holds,
            fetched,
            borrowed,
            has_handle,
            is_closed: false,
            object,
        });
    });
    made
}

/// The body of every hook. None fails in a drop, where the error would only be printed.
pub fn close(made: &Made, outcome: Outcome, was_awaited: bool) -> Result<(), &'static str> {
    with(|journal| {
        let record = &mut journal.objects[made.serial];
        let failed = outcome != Outcome::Dropped && record.hook.is_some_and(|hook| hook.fails);
        record.is_closed = true;
        journal.closings.push(Closing { serial: made.serial, outcome, was_awaited, failed });
        if failed { Err("cannot flush") } else { Ok(()) }
    })
}

pub async fn close_async(made: Arc<Made>, outcome: Outcome) -> Result<(), &'static str> {
    executor::pause().await;
    close(&made, outcome, true)
}
