use container::injectable;

#[injectable]
fn port(_host: &str) -> u16 {
    80
}

fn main() {}

// Advice: also say where it comes from
//   _host: &str => #[inject(param = "key")] _host: String
