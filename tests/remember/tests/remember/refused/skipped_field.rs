//! no field can be skipped

use container::remember::Fingerprint;

#[derive(Fingerprint)]
struct Page(#[fingerprint(skip)] u8);
