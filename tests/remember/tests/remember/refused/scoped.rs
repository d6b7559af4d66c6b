//! leave out `scoped` or `persist`

use container::injectable;

#[injectable(persist, scoped)]
fn make() -> u8 {
    0
}
