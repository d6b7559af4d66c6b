//! `persist` remembers too: keep one

use container::injectable;

#[injectable(remember, persist)]
fn make() -> u8 {
    0
}
