//! A small application in several modules. Without the profile `prod` it has no payment gateway.

#![expect(dead_code, reason = "it is only drawn")]

use container::{Builder, Container};

pub fn builder() -> Builder {
    let settings = config::Config::builder().set_override("db.url", "hunter2").unwrap();
    let settings = settings.set_override("db.poolsize", 8).unwrap().build().unwrap();
    Container::builder().config(settings).scan(module_path!())
}

pub mod db {
    #[container::injectable(singleton)]
    pub struct Pool {
        #[inject(param = "db.url")]
        url: String,
        #[inject(param = "db.poolSize", default = 4)]
        size: u8,
    }

    #[container::injectable(scoped)]
    pub struct Transaction {
        pool: std::sync::Arc<Pool>,
    }
}

pub mod mail {
    use container::injectable;

    pub trait Mailer: Send + Sync {}

    #[derive(container::Context)]
    pub struct Rehearsal;

    #[injectable(kind = dyn Mailer, singleton, priority = 5)]
    pub struct Smtp;

    #[injectable(kind = dyn Mailer)]
    pub struct Sendmail;

    #[injectable(kind = dyn Mailer, context = Rehearsal)]
    pub struct Outbox;

    #[injectable(decorates = dyn Mailer)]
    pub struct Retrying(#[inject(inner)] std::sync::Arc<dyn Mailer>);

    impl Mailer for Smtp {}
    impl Mailer for Sendmail {}
    impl Mailer for Outbox {}
    impl Mailer for Retrying {}
}

pub mod payment {
    pub trait Gateway: Send + Sync {}

    #[container::injectable(kind = dyn Gateway, singleton, profile = "prod")]
    pub struct Bank;

    impl Gateway for Bank {}
}

pub mod orders {
    use std::sync::Arc;

    use container::{Lazy, injectable};

    #[injectable(input)]
    pub struct Customer;

    #[injectable(scoped)]
    pub struct Checkout {
        transaction: Arc<super::db::Transaction>,
        customer: Arc<Customer>,
        gateway: Arc<dyn super::payment::Gateway>,
        mailer: Lazy<dyn super::mail::Mailer>,
    }
}

pub mod web {
    use std::sync::Arc;

    use super::orders::Checkout;

    #[derive(container::Injectable)]
    pub struct CartPage {
        checkout: Arc<Checkout>,
    }

    #[derive(container::Injectable)]
    pub struct OrderApi {
        checkout: Arc<Checkout>,
    }
}
