use container::Injectable;

#[derive(Injectable)]
enum Mode {
    Fast,
}

fn main() {}

// Advice: on a function that returns this type
//   #[derive(Injectable)] =>
//   => #[container::injectable] fn mode() -> Mode { Mode::Fast }
