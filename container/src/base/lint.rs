//! The sorts of warning.

/// A sort of [warning](crate::Container::warnings), which a builder can deny or allow.
///
/// ```
/// use container::{Container, Lint};
/// use std::sync::Arc;
///
/// // The second instance is an `Arc<u8>`, so it does not replace the first.
/// let builder = || Container::builder().instance(1_u8).instance(Arc::new(2_u8));
/// assert_eq!(builder().build()?.warnings()[0].lint(), Some(Lint::WrappedInstance));
/// assert!(builder().deny(Lint::All).build().is_err());
/// assert!(builder().deny(Lint::All).allow(Lint::WrappedInstance).build().is_ok());
/// # Ok::<(), container::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lint {
    /// Every lint, including those that later releases add.
    All,
    /// An instance loses to an earlier supplier's predicate.
    OutrankedInstance,
    /// A list field skips named suppliers of its kind that no field asks for, or a group is empty
    /// because no supplier has a name.
    SkippedMember,
    /// A child overrides something that an ancestor's singleton reads, so the singleton never sees it.
    UnseenOverride,
    /// An optional, default or list field finds nothing, though an unregistered annotated type would fit.
    UnregisteredMatch,
    /// A key that a field reads is set in another spelling too, or only in another spelling.
    SettingSpelling,
    /// A setting may not reach its field as it was written.
    AlteredSetting,
    /// A scoped object with a close hook is kept for each context, though nothing in it reads the context.
    HookPerContext,
    /// Within one scan, an item in a function body or a `tests` module beats an item outside.
    TestItem,
    /// A scan's path covers two releases of one crate.
    TwoReleases,
    /// A `remove` call removes nothing.
    IdleRemoval,
    /// An active profile is a near miss of a profile that a registration names.
    MisspeltProfile,
    /// A singleton has a required prop that is not bound.
    UnfilledProp,
    /// A decorator wraps nothing, because every supplier of its kind has another name.
    IdleDecorator,
    /// A field is named after one implementation of its kind, but gets another that is further down
    /// in the same file.
    MisleadingField,
    /// An instance hides a later registration.
    HiddenRegistration,
    /// An instance is an `Arc` or a `Box` of a registered kind, and so does not replace it.
    WrappedInstance,
    /// A singleton depends on something that varies by context.
    FixedContext,
    /// A scan's `ignore` or `category` matches nothing.
    IdleFilter,
}

impl Lint {
    /// Whether `Builder::strict` fails on it. The set is fixed, so that a new lint stops no program.
    pub(crate) fn is_strict(self) -> bool {
        matches!(
            self,
            Self::HiddenRegistration | Self::WrappedInstance | Self::FixedContext | Self::IdleFilter
        )
    }
}
