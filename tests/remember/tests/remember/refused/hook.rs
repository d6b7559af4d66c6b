//! nothing can close it
//! leave out `close` or `remember`

use container::injectable;

#[injectable(remember, close = |_, _| ())]
fn make() -> u8 {
    0
}
