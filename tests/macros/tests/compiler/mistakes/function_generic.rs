use container::injectable;

#[injectable]
fn empty<T>() -> Vec<T> {
    Vec::new()
}

fn main() {}

// Advice: annotate a function that calls this one
//   #[injectable] =>
//   => #[injectable] fn bytes() -> Vec<u8> { empty() }
