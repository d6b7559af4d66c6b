//! `Cell<u8>`, has no fingerprint
//! hold a plain value

use container::remember::Fingerprint;

#[derive(Fingerprint)]
struct Page(std::cell::Cell<u8>);
