use container::injectable;

#[injectable]
fn length(text: String) -> usize {
    text.len()
}

fn main() {}

// Advice: `#[inject(prop)]`
//   text: => #[inject(prop)] text:
