//! The static entries that annotations leave for a scan to find.

use super::item::{Item, Options};
use crate::Builder;
use crate::base::{BoxError, Label, Lineage, Lint, Site, Subject, TypeKey};

/// One annotated item that is not generic.
pub struct Entry {
    /// As `module_path!()` gives it.
    pub module: &'static str,
    /// The item's name, without `r#`.
    pub name: &'static str,
    /// Source order in the module: `line!()` and `column!()`, then the line and column of the
    /// name's own token, which tell apart the items of one `macro_rules!` call.
    pub order: [u32; 4],
    /// Each `category = ..`.
    pub categories: &'static [&'static str],
    /// The name and version of its Cargo package, if Cargo built it.
    pub package: [Option<&'static str>; 2],
    /// A type that is declared beside a constructor, whose own type may be declared elsewhere.
    pub neighbour: Option<&'static TypeKey>,
    /// What a scan does with the entry.
    pub action: Action,
}

impl Entry {
    pub(crate) fn path(&self) -> String {
        format!("{}::{}", self.module, self.name)
    }

    /// The annotated type, or the type that stands for the function.
    pub(crate) fn key(&self) -> TypeKey {
        match self.action {
            Action::Register(item) => item.key,
            Action::Setup { key, .. } => key,
        }
    }

    pub(crate) fn label(&self) -> Label {
        match self.action {
            Action::Register(item) => item.label,
            Action::Setup { site, .. } => Label { subject: Subject::Function(self.name), site },
        }
    }

    #[inline]
    pub(crate) fn options(&self) -> &'static Options {
        match self.action {
            Action::Register(item) => &item.options,
            Action::Setup { options, .. } => options,
        }
    }

    pub(crate) fn is_setup(&self) -> bool {
        matches!(self.action, Action::Setup { .. })
    }

    /// Whether it has a `profile` or `active` option.
    #[inline]
    pub(crate) fn is_switched(&self) -> bool {
        !self.options().profiles.is_empty() || self.options().active.is_some()
    }

    /// Whether its own `allow` option covers `lint`.
    pub(crate) fn allows(&self, lint: Lint) -> bool {
        self.options().allow.iter().any(|&own| own == lint || own == Lint::All)
    }
}

/// What a scan does with an entry.
pub enum Action {
    /// Registers the item, unless it is `manual`.
    Register(&'static Item),
    /// Runs a `setup` function.
    Setup {
        /// A type that only this function has.
        key: TypeKey,
        /// Where the function's name stands.
        site: Site,
        /// Its `profile`, `active` and `allow` options.
        options: &'static Options,
        /// The function.
        run: fn(Builder) -> Result<Builder, BoxError>,
    },
}

// linkme names a slice's link section after the static, so the names carry the version: two
// incompatible releases in one program must not share a section.

/// Every annotated item in the program, in link order.
#[cfg(feature = "discovery")]
#[linkme::distributed_slice]
pub static CONTAINER_DI_0_1_ENTRIES: [Entry];

/// The lineage of every context type in the program that is not generic, in link order.
#[cfg(feature = "discovery")]
#[linkme::distributed_slice]
pub static CONTAINER_DI_0_1_CONTEXTS: [&'static Lineage];

pub(crate) fn entries() -> &'static [Entry] {
    #[cfg(feature = "discovery")]
    return &CONTAINER_DI_0_1_ENTRIES;
    #[cfg(not(feature = "discovery"))]
    &[]
}

pub(crate) fn lineages() -> &'static [&'static Lineage] {
    #[cfg(feature = "discovery")]
    return &CONTAINER_DI_0_1_CONTEXTS;
    #[cfg(not(feature = "discovery"))]
    &[]
}
