use container::Context;

#[derive(Context)]
struct French;

#[derive(Context)]
struct Parisian {
    #[context(base)]
    french: French,
}

fn main() {}

// Advice: `#[derive(Clone, Context)]`
//   (Context) => (Clone, Context)
// Advice: an `Arc` of one
//   : French => : std::sync::Arc<French>
