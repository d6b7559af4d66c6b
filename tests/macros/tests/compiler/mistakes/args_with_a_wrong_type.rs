use container::{Container, Injectable, Result};

#[derive(Injectable)]
#[injectable(args = ExportArgs)]
struct Export {
    #[inject(prop)]
    depth: u8,
}

fn export(app: &Container) -> Result<Export> {
    ExportArgs { depth: true }.inject(app)
}

fn main() {}

// Advice: expected `u8`
//   true => 2
