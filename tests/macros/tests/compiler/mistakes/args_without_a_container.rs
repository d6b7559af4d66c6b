use container::{Container, Injectable, Result};

#[derive(Injectable)]
#[injectable(args = ExportArgs)]
struct Export {
    #[inject(prop)]
    depth: u8,
}

fn export(app: &Container) -> Result<Export> {
    ExportArgs { depth: 2 }.inject(&app.child())
}

fn main() {}

// Advice: pass a `&Container`
//   &app.child() => app
