use container::Injectable;

#[derive(Injectable)]
#[injectable(kind = String)]
struct Plain;

fn main() {}

// Advice: implement `From`
//   = String => = Other
//   => struct Other; impl From<Plain> for Other { fn from(_: Plain) -> Self { Self } }
