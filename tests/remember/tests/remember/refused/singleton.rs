//! leave out `singleton` or `remember`

use container::injectable;

#[injectable(remember, singleton)]
fn make() -> u8 {
    0
}
