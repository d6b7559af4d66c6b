use container::Injectable;

#[derive(Injectable)]
#[injectable(eager)]
struct Plain;

fn main() {}

// Advice: the options are
//   eager => singleton
