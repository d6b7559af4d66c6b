use std::sync::Arc;

use container::injectable;

#[injectable]
fn port(_base: &Arc<u8>) -> u16 {
    80
}

fn main() {}

// Advice: leave the `&` out
//   &Arc => Arc
