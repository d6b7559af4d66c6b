use container::injectable;

#[injectable]
async fn port() -> u16 {
    let port = std::rc::Rc::new(80);
    std::future::ready(()).await;
    *port
}

fn main() {}

// Advice: is not `Send`
//   rc::Rc => sync::Arc
