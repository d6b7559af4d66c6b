//! what a handle resolves later

use container::injectable;

#[injectable(remember)]
fn make(app: container::WeakContainer) -> u8 {
    0
}
