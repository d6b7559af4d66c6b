use std::sync::Arc;

use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[inject(optional)]
    field: Arc<u16>,
}

fn main() {}

// Advice: write `Option<Arc<K>>`
//   #[inject(optional)] =>
//   Arc<u16> => Option<Arc<u16>>
