use container::Injectable;

#[derive(Injectable)]
#[injectable(meta)]
struct Plain;

struct Schedule {
    minutes: u8,
}

fn main() {}

// Advice: write `meta = Schedule { minutes: 5 }`
//   (meta) => (meta = Schedule { minutes: 5 })
