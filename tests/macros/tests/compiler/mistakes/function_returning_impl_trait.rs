use container::injectable;

#[injectable]
fn name() -> impl ToString {
    1
}

fn main() {}

// Advice: return the type itself
//   impl ToString => u8
// Advice: or `Arc<dyn Trait>`
//   impl ToString { 1 => std::sync::Arc<dyn Send + Sync> { std::sync::Arc::new(1)
