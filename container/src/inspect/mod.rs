//! Describes registrations and the choices among them. Nothing is built here.

mod dot;
mod draw;
mod entry;
mod explain;
mod explanation;
mod graph;
mod html;
mod info;
mod marks;
mod mermaid;
mod modules;
mod narrow;
mod prospects;
mod standing;
mod supplier;

pub use explanation::{Candidate, Explanation};
pub use graph::Graph;
pub use info::RegistrationInfo;
pub use standing::{Rule, Standing};

use crate::Container;
use crate::base::{Error, Result, TypeKey, key_of};
use crate::model::{Query, Shape};
use entry::Entry;

impl Container {
    /// The registration that [`get`](Self::get) would choose for `K`, or `None` if nothing matches.
    /// It is not built, but predicates are asked, and they may look things up.
    ///
    /// # Errors
    /// If a predicate fails, two candidates tie, or the container is closed.
    pub fn best_match<K: ?Sized + Send + Sync + 'static>(&self) -> Result<Option<RegistrationInfo>> {
        self.describe_winner(key_of::<K>(), None)
    }

    /// As [`best_match`](Self::best_match), among the registrations called `name`.
    ///
    /// # Errors
    /// As `best_match`.
    pub fn best_match_named<K: ?Sized + Send + Sync + 'static>(
        &self,
        name: &str,
    ) -> Result<Option<RegistrationInfo>> {
        self.describe_winner(key_of::<K>(), Some(name))
    }

    /// Every registration that this container sees, decorators and inputs included: the root's
    /// first, and each container's in order. Those that are removed or hidden are left out.
    pub fn registrations(&self) -> Vec<RegistrationInfo> {
        let described = Entry::all(&self.scope).map(|entry| entry.describe());
        described.filter(|info| !info.kind_keys().is_empty()).collect()
    }

    /// Every candidate for `K` with the rule by which it wins or loses, and the decorators of `K`.
    /// Print it, or read it through its methods.
    ///
    /// The predicates that [`get`](Self::get) would ask are asked, once each. Nothing else runs.
    ///
    /// ```
    /// use container::{Container, Rule, Standing};
    ///
    /// let app = Container::builder().instance(80_u16).build()?;
    /// let child = app.child().instance(8080_u16).build()?;
    ///
    /// let port = child.explain::<u16>();
    /// assert_eq!(port.winner().map(|winner| winner.depth()), Some(1));
    /// assert_eq!(port.candidates()[1].standing(), Standing::Loses(Rule::NearerContainer));
    /// # Ok::<(), container::Error>(())
    /// ```
    pub fn explain<K: ?Sized + Send + Sync + 'static>(&self) -> Explanation {
        explain::explain(self.frame(), &Query::new(key_of::<K>(), None, Shape::One))
    }

    /// As [`explain`](Self::explain), for [`get_named`](Self::get_named).
    pub fn explain_named<K: ?Sized + Send + Sync + 'static>(&self, name: &str) -> Explanation {
        explain::explain(self.frame(), &Query::new(key_of::<K>(), Some(name), Shape::One))
    }

    /// A picture of the registrations that this container sees, and of what they declare that they
    /// need, under every context at once. No predicate is asked.
    ///
    /// What `build` would refuse is marked, which shows after
    /// [`build_unchecked`](crate::Builder::build_unchecked). In a child's picture an ancestor's
    /// singleton needs nothing, since it is built from the ancestor.
    pub fn graph(&self) -> Graph {
        draw::draw(&self.scope)
    }

    fn describe_winner(&self, kind: &TypeKey, name: Option<&str>) -> Result<Option<RegistrationInfo>> {
        let Some(slate) = self.scope.locate(kind, name)?.slate() else { return Ok(None) };
        let winner = crate::run::lookup::Chooser::new(&self.frame()).winner(slate, false)?;
        Ok(winner.map(|winner| Entry::of(&self.scope, winner).describe()))
    }
}

impl Error {
    /// The picture of the container that `build` refused, with the broken parts marked. `None` if
    /// the error is of anything else, or `build` failed before it saw the registrations.
    ///
    /// ```
    /// use container::Container;
    ///
    /// trait Mailer: Send + Sync {}
    ///
    /// let error = Container::builder().require::<dyn Mailer>().build().unwrap_err();
    /// assert!(error.graph().is_some_and(|graph| graph.to_dot().contains("error: not found")));
    /// ```
    pub fn graph(&self) -> Option<&Graph> {
        self.picture()
    }
}
