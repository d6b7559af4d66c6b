//! The short way to a scoped object: find its slot ready, or claim it, build and fill it.
//!
//! It is in two halves, so that a caller which knows the type can call the constructor in between.

use std::mem::ManuallyDrop;

use super::active::{self, Level};
use super::cache::Opening;
use super::frame::Frame;
use super::job::Job;
use super::once::{Claim, mark};
use super::slots::Key;
use super::trace::Trace;
use crate::base::{Error, Object, Result};
use crate::model::Recipe;
use crate::plan::Node;

/// A claim that `open_scoped` has granted, and the level of nesting that it has entered.
pub(super) struct Building<'a> {
    frame: &'a Frame<'a>,
    node: &'a Node,
    position: usize,
    /// It still holds the claim and the level. To end it by value would copy it, at a cost that shows.
    is_open: bool,
    /// One that is no singleton's owns nothing.
    trace: ManuallyDrop<Trace>,
}

impl<'a> Frame<'a> {
    /// For a node of the nearest planned container.
    #[inline(never)]
    pub(super) fn take_scoped(&self, node: &Node) -> Result<Object> {
        let position = match self.open(node) {
            Opening::Ready(object) => return Ok(object),
            Opening::Claimed(position) => position,
            Opening::Involved => {
                return self.take_slowly(self.scope.planned_level, node, &node.recipe.supplies[0]);
            }
        };
        let mut building = self.building(node, position);
        match building.frame().make_unspanned(&node.recipe) {
            Ok(object) => building.store(object.clone()).map(|()| object),
            Err(error) => Err(building.fail(error)),
        }
    }

    /// A claim must be passed to `building` at once.
    #[inline(never)]
    pub(super) fn open_scoped(&self, node: &Node) -> Opening {
        self.open(node)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open(&self, node: &Node) -> Opening {
        let (scope, key) = (&**self.scope, self.key_of(&node.recipe));
        if scope.level == 0 || active::depth() >= scope.max_depth {
            return Opening::Involved;
        }
        if node.varies {
            self.note_varies();
        }
        scope.cache.open(key, node.varies, || std::mem::forget(active::enter(Some(mark(&scope.cache, key)))))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn building(&'a self, node: &'a Node, position: usize) -> Building<'a> {
        Building { frame: self, node, position, is_open: true, trace: ManuallyDrop::new(Trace::new(false)) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn key_of(&self, recipe: &Recipe) -> Key {
        Key { recipe: recipe.id, wraps: 0, context: self.context_identity() }
    }
}

impl<'a> Building<'a> {
    /// The frame that the constructor runs in.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn frame(&self) -> Frame<'_> {
        Frame { trace: Some(&self.trace), extras: None, ..*self.frame }
    }

    #[inline(never)]
    pub(super) fn finish(&mut self, object: Object) -> Result<()> {
        self.store(object)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn store(&mut self, object: Object) -> Result<()> {
        self.is_open = false;
        let Self { frame, node, position, trace, .. } = &*self;
        drop(Level::marked());
        // Otherwise the object must move to its context's slot, or keep that context alive.
        let is_in_place = if node.varies { frame.has_own_context() } else { !trace.varies() };
        if !is_in_place || node.recipe.has_hooks() {
            return self.settle(object);
        }
        frame.scope.cache.fill(*position, object).or_else(|object| self.settle(object))
    }

    #[cold]
    pub(super) fn fail(&self, error: Error) -> Error {
        // The caller may carry on without the object.
        if self.trace.varies() {
            self.frame.note_varies();
        }
        error
    }

    #[inline(never)]
    fn settle(&self, object: Object) -> Result<()> {
        let Self { frame, node, trace, .. } = self;
        let job = Job::of(node, &node.recipe.supplies[0], frame.scope.planned_level);
        frame.settle_blocking(frame, &job, self.claim(), trace, Ok(object)).map(drop)
    }

    #[cold]
    fn abandon(&self) {
        drop((Level::marked(), self.claim()));
    }

    fn claim(&self) -> Claim<'a> {
        let Self { frame, node, position, .. } = *self;
        Claim::new(&frame.scope.cache, frame.key_of(&node.recipe), position, node.varies)
    }
}

impl Drop for Building<'_> {
    #[inline]
    fn drop(&mut self) {
        if self.is_open {
            self.abandon();
        }
    }
}
