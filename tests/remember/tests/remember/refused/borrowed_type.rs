//! only a `'static` type has a fingerprint

use container::remember::Fingerprint;

#[derive(Fingerprint)]
struct Page<'a>(&'a str);
