use container::Injectable;

#[derive(Injectable)]
#[injectable(meta = Topic::Orders, meta = Topic::Refunds)]
struct Plain;

enum Topic {
    Orders,
    Refunds,
}

fn main() {}

// Advice: keep one
//   , meta = Topic::Refunds =>
// Advice: a type that holds a list
//   Topic::Orders, meta = Topic::Refunds => vec![Topic::Orders, Topic::Refunds]
