use container::injectable;

// Stands for the extractor, so that these tests need no web framework.
struct Inject<K: ?Sized>(std::sync::Arc<K>);

struct Greeter;

#[injectable]
async fn greet(_greeter: Inject<Greeter>) -> String {
    String::new()
}

fn main() {}

// Advice: take an `Arc<K>`
//   Inject<Greeter> => std::sync::Arc<Greeter>
