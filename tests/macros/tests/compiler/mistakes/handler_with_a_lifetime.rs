use container::injectable;

#[injectable(handler, scoped)]
async fn index() {}

fn main() {}

// Advice: has no meaning
//   , scoped =>
