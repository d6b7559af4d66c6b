use container::{Container, Injectable, Result};

#[derive(Injectable)]
#[injectable(args = ExportArgs, manuel)]
struct Export {
    #[inject(prop)]
    depth: u8,
}

fn export(app: &Container) -> Result<Export> {
    ExportArgs { depth: 2 }.inject(app)
}

fn main() {}

// Advice: did you mean `manual`?
//   manuel => manual
