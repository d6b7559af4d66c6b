//! Mutex<u8>`, has no fingerprint

use container::remember::Fingerprint;

#[derive(Fingerprint)]
struct Page(std::sync::Mutex<u8>);
