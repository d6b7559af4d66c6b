#[container::injectable]
struct Till;

fn main() {
    println!("{}", container::Container::builder().scan("my-shop").build().unwrap_err());
}
