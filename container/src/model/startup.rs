//! What an `active` function can see.

/// The profiles and settings from which an `active` function decides whether its registration exists.
#[derive(Debug)]
#[non_exhaustive]
pub struct Startup {}
