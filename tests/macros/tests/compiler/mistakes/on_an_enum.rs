use container::Injectable;

#[derive(Injectable)]
enum Mode {
    Fast,
}

fn main() {}
