//! An add-on that brings a new type of customer, with its own greeter and view. The shop names
//! nothing here but [`setup`].

use std::collections::BTreeMap;
use std::sync::Arc;

use container::{Builder, Context, injectable};
use example_shop_model::{Customer, CustomerType, Greeter, View, escape};

/// Registers the add-on.
pub fn setup(builder: Builder) -> Builder {
    builder.scan(module_path!())
}

#[derive(Context)]
#[context(is = dyn Customer)]
struct Wholesaler {
    company: String,
}

impl Customer for Wholesaler {
    fn name(&self) -> &str {
        &self.company
    }
}

#[injectable(kind = dyn CustomerType, name = "wholesale", singleton)]
struct WholesaleType;

impl CustomerType for WholesaleType {
    fn customer(&self, company: String) -> Arc<dyn Customer> {
        Arc::new(Wholesaler { company })
    }
}

#[injectable(kind = dyn Greeter, context = Wholesaler)]
struct TradeGreeter {
    #[inject(context(Wholesaler, attr = company))]
    company: String,
}

impl Greeter for TradeGreeter {
    fn greet(&self) -> String {
        format!("Trade account: {}", self.company)
    }
}

/// A total for each item, where other customers get a list.
#[injectable(kind = dyn View, context = Wholesaler)]
struct TotalsView {
    greeter: Arc<dyn Greeter>,
}

impl View for TotalsView {
    fn render(&self, orders: &[String]) -> String {
        let mut totals = BTreeMap::<&str, usize>::new();
        for item in orders {
            *totals.entry(item).or_default() += 1;
        }
        let rows: String = totals
            .iter()
            .map(|(item, total)| format!("<tr><td>{}</td><td>{total}</td></tr>", escape(item)))
            .collect();
        format!("<h1>{}</h1>\n<table>{rows}</table>\n", escape(&self.greeter.greet()))
    }
}
