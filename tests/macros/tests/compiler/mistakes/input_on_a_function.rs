use container::injectable;

#[injectable(input)]
fn port() -> u16 {
    80
}

fn main() {}
