//! What the shop and its add-ons agree on.

use std::sync::Arc;

use container::Context;
pub use html_escape::encode_text as escape;

/// The customer named in the URL, who is the request's context.
pub trait Customer: Context {
    /// What to call them.
    fn name(&self) -> &str;
}

/// Turns a row into a context. Each is registered under the name that the row's `type` column has.
pub trait CustomerType: Send + Sync {
    /// The customer of this type who is called `name`.
    fn customer(&self, name: String) -> Arc<dyn Customer>;
}

/// Greets the current customer.
pub trait Greeter: Send + Sync {
    /// Plain text, not HTML.
    fn greet(&self) -> String;
}

/// The current customer's page.
pub trait View: Send + Sync {
    /// HTML for the items that they have ordered, oldest first.
    fn render(&self, orders: &[String]) -> String;
}
