use std::sync::Arc;

use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[inject(qualifier = "a")]
    field: Arc<u16>,
}

fn main() {}

// Advice: write `name = ".."`
//   qualifier => name
