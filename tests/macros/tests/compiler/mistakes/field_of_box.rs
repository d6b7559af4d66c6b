use container::Injectable;

trait Greeter: Send + Sync {}

#[derive(Injectable)]
struct Page {
    field: Box<dyn Greeter>,
}

fn main() {}
