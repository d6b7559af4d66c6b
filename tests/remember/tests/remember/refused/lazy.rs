//! what a handle resolves later
//! take the object itself

use container::injectable;

#[injectable(remember)]
fn make(later: container::Lazy<String>) -> u8 {
    0
}
