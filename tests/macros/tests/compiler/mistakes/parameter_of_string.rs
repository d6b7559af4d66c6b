use container::injectable;

#[injectable]
fn length(text: String) -> usize {
    text.len()
}

fn main() {}
