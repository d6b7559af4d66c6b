use container::injectable;

#[injectable]
fn port(#[inject(param = "host")] _host: &str) -> u16 {
    80
}

fn main() {}

// Advice: take an owned type
//   &str => String
