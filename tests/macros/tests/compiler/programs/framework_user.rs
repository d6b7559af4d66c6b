#![forbid(unsafe_code, unused)]

use framework::{View, di};

framework::view!(Welcome for Home, "Welcome home");

fn main() -> di::Result<()> {
    let app = di::Container::builder().scan(module_path!()).context(Home).build()?;
    println!("{}", app.get::<dyn View>()?.render());
    Ok(())
}
