use container::Injectable;
use tokio_util::sync::CancellationToken;

#[derive(Injectable)]
#[injectable(singleton, run = Self::serve)]
struct Plain;

impl Plain {
    async fn serve(&self, _: CancellationToken) -> u8 {
        0
    }
}

fn main() {}

// Advice: or a `Result<(), E>`
//   u8 { 0 => Result<(), String> { Ok(())
