//! which has no fingerprint
//! make `Fingerprint` a supertrait

use container::injectable;

trait Page: Send + Sync {}

#[injectable(remember)]
fn make(page: std::sync::Arc<dyn Page>) -> u8 {
    0
}
