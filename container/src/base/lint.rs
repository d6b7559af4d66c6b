//! The sorts of warning.

/// A sort of [warning](crate::Container::warnings), which a builder can deny or allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lint {
    /// Every lint, including those that later releases add.
    All,
    /// An instance loses to an earlier supplier's predicate.
    OutrankedInstance,
    /// A list field skips named suppliers of its kind that no field asks for.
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
    /// An instance hides a later registration.
    HiddenRegistration,
    /// An instance is an `Arc` or a `Box` of a registered kind, and so does not replace it.
    WrappedInstance,
    /// A singleton depends on something that varies by context.
    FixedContext,
    /// A scan's `ignore` or `category` matches nothing.
    IdleFilter,
}
