use container::injectable;

// Stands for the extractor, so that these tests need no web framework.
struct Inject<K: ?Sized>(std::sync::Arc<K>);

trait Greeter: Send + Sync {}

#[injectable]
async fn greet(_greeter: Inject<dyn Greeter>) -> String {
    String::new()
}

fn main() {}

// Advice: write `#[injectable(handler)]`
//   #[injectable] => #[injectable(handler)]
