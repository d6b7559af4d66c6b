//! `HashMap<u8, u8>`, has no fingerprint
//! a `BTreeMap`

use container::remember::Fingerprint;

#[derive(Fingerprint)]
struct Page(std::collections::HashMap<u8, u8>);
