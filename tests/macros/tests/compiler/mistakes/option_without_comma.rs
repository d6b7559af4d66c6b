use container::Injectable;

#[derive(Injectable)]
#[injectable(scoped manual)]
struct Plain;

fn main() {}

// Advice: expected `,`
//   scoped => scoped,
