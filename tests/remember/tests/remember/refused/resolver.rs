//! would not be in its key
//! take each value as a parameter

use container::injectable;

#[injectable(remember)]
fn make(resolver: &container::Resolver) -> u8 {
    0
}
