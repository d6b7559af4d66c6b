//! cannot take `Arc<Site>`, which has no fingerprint
//! get(K, attr = field)

use container::injectable;

struct Site;

#[injectable(remember)]
fn make(site: std::sync::Arc<Site>) -> u8 {
    0
}
