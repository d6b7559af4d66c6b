use container::Injectable;
use tokio_util::sync::CancellationToken;

#[derive(Injectable)]
#[injectable(singleton, run = Self::serve)]
struct Plain;

impl Plain {
    fn serve(&self, _: CancellationToken) {}
}

fn main() {}

// Advice: write `async fn`
//   fn serve => async fn serve
