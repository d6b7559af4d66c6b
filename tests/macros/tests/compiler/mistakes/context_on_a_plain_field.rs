use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[inject(context)]
    field: String,
}

fn main() {}

// Advice: it fills an `Arc<C>`
//   String => std::sync::Arc<Row>
//   => #[derive(container::Context)] struct Row;
// Advice: write `context(C, attr = field)`
//   (context) => (context(Row, attr = 0))
//   => #[derive(container::Context)] struct Row(String);
