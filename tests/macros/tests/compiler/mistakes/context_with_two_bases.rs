use container::Context;

#[derive(Clone, Context)]
struct French;

#[derive(Context)]
struct Parisian {
    #[context(base)]
    a: French,
    #[context(base)]
    b: French,
}

fn main() {}
