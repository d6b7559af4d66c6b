use container::Context;

#[derive(Context)]
struct French;

#[derive(Context)]
struct Parisian {
    #[context(base)]
    french: French,
}

fn main() {}
