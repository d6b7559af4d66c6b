use container::injectable;

#[injectable]
fn name() -> impl ToString {
    1
}

fn main() {}
