use container::injectable;

#[injectable]
unsafe fn port() -> u16 {
    80
}

fn main() {}
