use container::injectable;

#[injectable]
fn port() -> Result<u16, ()> {
    Ok(80)
}

fn main() {}

// Advice: the error must convert
//   ()> => String>
