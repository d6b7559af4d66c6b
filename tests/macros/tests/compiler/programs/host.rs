use addon as _;

fn main() -> container::Result<()> {
    let words = container::Container::builder().scan("addon").build()?.get_all::<String>()?;
    println!("{}", words.iter().map(|word| word.as_str()).collect::<Vec<_>>().join(" "));
    Ok(())
}
