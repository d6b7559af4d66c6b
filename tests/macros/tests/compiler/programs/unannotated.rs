use container::{Container, Scan};

fn main() -> container::Result<()> {
    let app = Container::builder().instance(7_u8).build()?;
    println!("{} entries, {}", Scan::all().entries().len(), app.get::<u8>()?);
    Ok(())
}
