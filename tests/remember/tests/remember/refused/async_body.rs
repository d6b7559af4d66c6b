//! cannot be `async`
//! take its result as a parameter

use container::injectable;

#[injectable(remember)]
async fn make() -> u8 {
    0
}
