use container::Injectable;

#[derive(Injectable)]
#[injectable(args = Export)]
struct Export {
    #[inject(prop)]
    depth: u8,
}

fn main() {}

// Advice: write `args = ExportArgs`
//   = Export => = ExportArgs
