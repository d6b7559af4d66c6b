use container::Injectable;

trait Repo: Send + Sync {
    async fn count(&self) -> usize;
}

#[derive(Injectable)]
#[injectable(kind = dyn Repo)]
struct Plain;

impl Repo for Plain {
    async fn count(&self) -> usize {
        3
    }
}

fn main() {}

// Advice: needs_async_trait
//   trait Repo => #[async_trait::async_trait] trait Repo
//   impl Repo => #[async_trait::async_trait] impl Repo
