use container::injectable;

#[injectable]
fn port(
    #[cfg(test)]
    #[inject(default)]
    _base: u8,
) -> u16 {
    80
}

fn main() {}
