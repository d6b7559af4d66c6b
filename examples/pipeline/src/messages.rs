//! Messages, which go to the consumers whose metadata names their topic. No other consumer is built.

use std::sync::Arc;

use container::{BoxError, Supplier, WeakContainer, injectable};

use crate::ledger::Transaction;

pub struct Message {
    pub topic: &'static str,
    pub body: &'static str,
}

trait Consumer: Send + Sync {
    fn consume(&self, message: &Message) -> Result<(), BoxError>;
}

#[derive(PartialEq)]
struct Topic(&'static str);

/// A singleton may hold suppliers of consumers that need a scoped `Transaction`, since it builds
/// each consumer in a child.
#[injectable(singleton)]
pub struct Dispatcher {
    consumers: Vec<Supplier<dyn Consumer>>,
    app: WeakContainer,
}

impl Dispatcher {
    /// Gives each consumer a child of its own, so a failure rolls back only that consumer's work.
    pub fn dispatch(&self, message: &Message) -> container::Result<()> {
        println!("{}: {}", message.topic, message.body);
        let (app, topic) = (self.app.upgrade()?, Topic(message.topic));
        let mut consumers = self.consumers.iter().filter(|it| it.meta() == Some(&topic)).peekable();
        if consumers.peek().is_none() {
            println!("  no consumer has this topic");
        }
        for consumer in consumers {
            if let Err(error) = app.child().run(|child| consumer.get_in(child)?.consume(message)) {
                println!("  {} failed: {error}", consumer.info().implementation());
            }
        }
        Ok(())
    }
}

/// Shows in the output which consumers are built.
fn log_built<T>(_: &mut T) {
    println!("  built {}", std::any::type_name::<T>().rsplit("::").next().unwrap_or_default());
}

#[injectable(kind = dyn Consumer, meta = Topic("orders"), init = log_built)]
struct CountOrder(Arc<Transaction>);

impl Consumer for CountOrder {
    fn consume(&self, message: &Message) -> Result<(), BoxError> {
        self.0.write(format!("counted a {}", message.body));
        Ok(())
    }
}

#[injectable(kind = dyn Consumer, meta = Topic("orders"), init = log_built)]
struct Ship(Arc<Transaction>);

impl Consumer for Ship {
    fn consume(&self, message: &Message) -> Result<(), BoxError> {
        self.0.write(format!("shipped a {}", message.body));
        if message.body == "print" { Ok(()) } else { Err(format!("no {} is in stock", message.body).into()) }
    }
}

#[injectable(kind = dyn Consumer, meta = Topic("orders"), init = log_built)]
struct Thank(Arc<Transaction>);

impl Consumer for Thank {
    fn consume(&self, message: &Message) -> Result<(), BoxError> {
        self.0.write(format!("thanked for a {}", message.body));
        Ok(())
    }
}

#[injectable(kind = dyn Consumer, meta = Topic("comments"), init = log_built)]
struct Publish(Arc<Transaction>);

impl Consumer for Publish {
    fn consume(&self, message: &Message) -> Result<(), BoxError> {
        self.0.write(format!("published {}", message.body));
        Ok(())
    }
}

/// No message in this program has its topic, so it is never built.
#[injectable(kind = dyn Consumer, meta = Topic("refunds"), init = log_built)]
struct Refund(Arc<Transaction>);

impl Consumer for Refund {
    fn consume(&self, message: &Message) -> Result<(), BoxError> {
        self.0.write(format!("refunded a {}", message.body));
        Ok(())
    }
}
