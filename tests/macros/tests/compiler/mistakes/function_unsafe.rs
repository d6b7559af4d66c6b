use container::injectable;

#[injectable]
unsafe fn port() -> u16 {
    80
}

fn main() {}

// Advice: wrap it in a safe one
//   unsafe fn => fn
