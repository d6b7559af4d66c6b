use std::sync::Arc;

use container::injectable;

trait Repo: Send + Sync {
    async fn count(&self) -> usize;
}

#[injectable]
fn repo() -> Arc<dyn Repo> {
    unreachable!()
}

fn main() {}

// Advice: needs_async_trait
//   trait Repo => #[async_trait::async_trait] trait Repo
