#[this::injectable(crate = this)]
fn for_this() -> &'static str {
    "this"
}

#[next::injectable(crate = next)]
fn for_next() -> &'static str {
    "next"
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let this = this::Container::builder().scan_all().build()?;
    let next = next::Container::builder().scan_all().build()?;
    println!("{:?} {:?}", this.get_all::<&str>()?, next.get_all::<&str>()?);
    Ok(())
}
