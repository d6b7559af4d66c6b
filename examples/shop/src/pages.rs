//! The greeters and the view that the shop ships with.

use std::sync::Arc;

use container::injectable;
use example_shop_model::{Customer, Greeter, View, escape};

use crate::customers::French;

#[injectable(kind = dyn Greeter, context = dyn Customer)]
struct PlainGreeter {
    #[inject(param = "greeting")]
    greeting: String,
    #[inject(context)]
    customer: Arc<dyn Customer>,
}

impl Greeter for PlainGreeter {
    fn greet(&self) -> String {
        format!("{}, {}", self.greeting, self.customer.name())
    }
}

#[injectable(kind = dyn Greeter, context = French)]
struct FrenchGreeter {
    #[inject(context(French, attr = name()))]
    name: String,
}

impl Greeter for FrenchGreeter {
    fn greet(&self) -> String {
        format!("Bonjour, {}", self.name)
    }
}

/// It names no context, and still gets the greeter that suits the customer.
#[injectable(kind = dyn View)]
struct ListView {
    greeter: Arc<dyn Greeter>,
}

impl View for ListView {
    fn render(&self, orders: &[String]) -> String {
        let items: String = orders.iter().map(|item| format!("<li>{}</li>", escape(item))).collect();
        format!("<h1>{}</h1>\n<ul>{items}</ul>\n", escape(&self.greeter.greet()))
    }
}
