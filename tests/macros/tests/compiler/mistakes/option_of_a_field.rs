use container::Injectable;

#[derive(Injectable)]
#[injectable(default)]
struct Plain(u8);

fn main() {}

// Advice: in `#[inject(..)]`
//   #[injectable(default)] =>
//   (u8) => (#[inject(default)] u8)
