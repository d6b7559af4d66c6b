use container::Injectable;

#[derive(Injectable)]
struct Page<'a> {
    #[inject(prop)]
    title: &'a str,
}

fn main() {}

// Advice: own the data
//   <'a> =>
//   &'a str => String
