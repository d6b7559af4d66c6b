//! Looking for a header that is usually absent.

use http::{HeaderMap, HeaderName};

/// A response has few headers, so comparing them is quicker than hashing a name.
#[inline]
pub(super) fn has(headers: &HeaderMap, name: &HeaderName) -> bool {
    headers.keys().any(|key| key == name)
}
