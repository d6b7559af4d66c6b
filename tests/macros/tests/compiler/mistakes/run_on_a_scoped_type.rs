use container::Injectable;
use tokio_util::sync::CancellationToken;

#[derive(Injectable)]
#[injectable(scoped, run = Self::serve)]
struct Plain;

impl Plain {
    async fn serve(&self, _: CancellationToken) {}
}

fn main() {}

// Advice: write `singleton` in place of `scoped`
//   scoped => singleton
