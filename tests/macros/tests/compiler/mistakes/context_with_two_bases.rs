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

// Advice: name other ancestors with
//   #[context(base)] b => b
//   struct Parisian => #[context(is = dyn Buyer)] struct Parisian
//   => trait Buyer: Context {} impl Buyer for Parisian {}
