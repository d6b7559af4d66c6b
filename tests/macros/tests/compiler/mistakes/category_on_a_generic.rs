use std::sync::Arc;

use container::Injectable;

#[derive(Injectable)]
#[injectable(category = "web")]
struct Repo<T>(Arc<T>);

fn main() {}

// Advice: leave it out
//   category = "web" =>
