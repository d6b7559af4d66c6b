//! needs `Menu` to be `Clone`
//! or remember a free function

use container::remember::Fingerprint;

#[derive(Fingerprint)]
struct Menu;

#[container::injectable(remember)]
impl Menu {
    fn new() -> Self {
        Self
    }
}
