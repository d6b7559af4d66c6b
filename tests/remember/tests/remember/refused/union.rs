//! use an enum

use container::remember::Fingerprint;

#[derive(Fingerprint)]
union Page {
    number: u8,
}
