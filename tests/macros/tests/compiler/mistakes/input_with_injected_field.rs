use container::Injectable;

#[derive(Injectable)]
#[injectable(input)]
struct User {
    #[inject(default)]
    name: String,
}

fn main() {}

// Advice: leave this out
//   #[inject(default)] =>
