use container::Injectable;
use tokio_util::sync::CancellationToken;

#[derive(Injectable)]
#[injectable(run = Self::serve)]
struct Plain;

impl Plain {
    async fn serve(&self, _: CancellationToken) {}
}

fn main() {}

// Advice: add `singleton`
//   (run => (singleton, run
