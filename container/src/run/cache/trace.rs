//! What a singleton read while it was built, from which a rebuild tells whether it is still good.

use std::collections::HashSet;
use std::sync::Arc;

use parking_lot::Mutex;

use super::slots::Key;
use crate::base::{Name, TypeKey};
use crate::model::Query;
use crate::run::props::PropName;

/// A trace with fewer reads than this is not searched for repeats.
const FEW_READS: usize = 16;

/// Follows the building of one singleton, through all the transients beneath it.
pub(crate) struct Trace {
    /// The position of the singleton's slot.
    pub(crate) position: u32,
    reads: Mutex<Vec<Read>>,
}

/// The trace of a singleton that has been built.
#[derive(Clone)]
pub(crate) struct FinishedTrace {
    /// The position of its slot.
    pub(crate) position: u32,
    pub(crate) reads: Arc<[Read]>,
}

/// Identifies a registration across generations. A child and its parent can register the same item.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct NodeId {
    pub(crate) level: u32,
    pub(crate) recipe: usize,
}

/// One thing that a singleton read while it was built.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Read {
    /// A lookup, with the winner if it was a single one.
    Lookup {
        query: Query<'static>,
        winner: Option<NodeId>,
    },
    /// A type that was built because it is registered nowhere.
    Implicit(&'static TypeKey),
    /// Another singleton, cached by the container at this level.
    Singleton(u32, Key),
    /// The singleton is the wrapper that `decorator` put around what `base` supplies.
    Wraps {
        kind: TypeKey,
        name: Option<Name>,
        base: NodeId,
        decorator: NodeId,
    },
    /// Whether any implementation of the kind takes the prop. If none does, passing the prop is an error.
    Prop(TypeKey, PropName),
    Context,
    /// A key of the settings, whether or not it was set.
    #[cfg(feature = "config")]
    Setting(Name),
    /// Something that ties the singleton to its generation, such as a handle to the container.
    Generation,
}

impl Trace {
    pub(crate) fn new(position: u32) -> Self {
        Self { position, reads: Mutex::default() }
    }

    pub(crate) fn record(&self, read: Read) {
        let mut reads = self.reads.lock();
        if reads.len() == reads.capacity() {
            remove_repeats(&mut reads);
            // Room for as many again, so that the searches cost a constant for each read.
            let room = reads.len();
            reads.reserve(room);
        }
        reads.push(read);
    }

    pub(crate) fn finish(&self) -> FinishedTrace {
        let mut reads = std::mem::take(&mut *self.reads.lock());
        remove_repeats(&mut reads);
        FinishedTrace { position: self.position, reads: reads.into() }
    }
}

fn remove_repeats(reads: &mut Vec<Read>) {
    if reads.len() >= FEW_READS {
        let mut seen = HashSet::with_capacity(reads.len());
        reads.retain(|read| seen.insert(read.clone()));
    }
}
