use container::Injectable;

#[derive(Injectable)]
#[injectable(singleton, run = Self::serve)]
struct Plain;

impl Plain {
    async fn serve(&self) {}
}

fn main() {}

// Advice: FnOnce(Object, CancellationToken)
//   &self => &self, _: tokio_util::sync::CancellationToken
