use container::injectable;

#[injectable(args = PortArgs)]
fn port(#[inject(prop)] _base: u16) -> u16 {
    80
}

fn main() {}

// Advice: pass `props!` to `get_with`
//   args = PortArgs =>
//   => fn ask(app: &container::Container) { _ = app.get_with::<u16>(container::props! { _base: 1 }); }
