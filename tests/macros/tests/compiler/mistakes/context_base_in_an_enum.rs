use container::Context;

#[derive(Context)]
enum Customer {
    French(#[context(base)] String),
}

fn main() {}
