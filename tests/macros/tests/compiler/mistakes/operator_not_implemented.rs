use container::Injectable;

struct Env;

#[derive(Injectable)]
struct Page {
    #[inject(with = Env)]
    field: String,
}

fn main() {}

// Advice: `Operator` is not implemented
//   => impl container::Operator for Env { type Output = String; fn declare(&self, _: &mut container::Needs) {} fn resolve(&self, _: &container::Resolver) -> container::Result<String> { Ok(String::new()) } }
