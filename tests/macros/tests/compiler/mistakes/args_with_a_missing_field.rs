use container::{Container, Injectable, Result};

#[derive(Injectable)]
#[injectable(args = ExportArgs)]
struct Export {
    #[inject(prop)]
    depth: u8,
}

fn export(app: &Container) -> Result<Export> {
    ExportArgs {}.inject(app)
}

fn main() {}

// Advice: missing field `depth`
//   ExportArgs {} => ExportArgs { depth: 2 }
