use container::injectable;

#[injectable]
fn empty<T>() -> Vec<T> {
    Vec::new()
}

fn main() {}
