use std::sync::Arc;

use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[inject(singleton)]
    field: Arc<u16>,
}

fn main() {}

// Advice: in `#[injectable(..)]`
//   #[inject(singleton)] =>
//   struct => #[injectable(singleton)] struct
