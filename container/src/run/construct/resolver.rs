//! A frame that user code can hold.

use std::sync::Arc;

use super::args::{Args, AwaitedResults, Inner};
use super::frame::{Dependent, Frame};
use crate::base::SharedContext;
use crate::model::Field;
use crate::run::cache::Trace;
use crate::run::scope::Scope;

/// Looks things up on behalf of an object that is being built.
///
/// It has the lookups of a [`Container`](crate::Container), and notes what they read. That is how a
/// scoped object is known to depend on the context, and a singleton to be affected by a
/// [`rebuild`](crate::Container::rebuild).
///
/// ```
/// use container::{Container, Registration};
/// use std::sync::Arc;
///
/// let doubled = Registration::factory(|resolver| Ok(Arc::new(2 * u32::from(*resolver.get::<u8>()?))));
/// let app = Container::builder().instance(21_u8).add(doubled).build()?;
/// assert_eq!(*app.get::<u32>()?, 42);
/// # Ok::<(), container::Error>(())
/// ```
pub struct Resolver {
    scope: Arc<Scope>,
    context: Option<SharedContext>,
    dependent: Dependent<Arc<Trace>>,
    inner: Option<Box<Inner>>,
    awaited: Option<Arc<AwaitedResults>>,
    /// As `Frame::current_recipe`.
    current_recipe: usize,
    /// The resolver serves a field with a default, which wants only to know that something is absent.
    has_default: bool,
}

impl Frame<'_> {
    /// A resolver for the user code that fills `field`. What it reads counts as read by this frame.
    #[inline]
    pub fn lend(&self, field: &'static Field) -> Resolver {
        Resolver {
            scope: Arc::clone(self.scope),
            context: self.context.cloned(),
            dependent: self.dependent.map(|trace| Arc::clone(trace)),
            inner: self.args.inner.cloned().map(Box::new),
            awaited: self.args.awaited.cloned(),
            current_recipe: self.current_recipe,
            has_default: field.has_default,
        }
    }
}

impl Resolver {
    #[inline]
    pub(crate) fn frame(&self) -> Frame<'_> {
        let mut frame = Frame::new(&self.scope, self.context.as_ref());
        (frame.dependent, frame.current_recipe) = (self.dependent.map(|trace| trace), self.current_recipe);
        frame.args = Args { props: None, inner: self.inner.as_deref(), awaited: self.awaited.as_ref() };
        frame.watch_for_singletons();
        frame
    }

    /// Stands for the field that the lookups are for.
    #[inline]
    pub(crate) fn asking_field(&self) -> &'static Field {
        if self.has_default { &Field { has_default: true, ..Field::PLAIN } } else { &Field::PLAIN }
    }
}
