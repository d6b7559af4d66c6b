use container::Context;

#[derive(Context)]
enum Customer {
    French(#[context(base)] String),
}

fn main() {}

// Advice: on the enum
//   #[context(base)] =>
//   enum => #[context(is = dyn Buyer)] enum
//   => trait Buyer: Context {} impl Buyer for Customer {}
