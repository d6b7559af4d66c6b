//! Orders. Nothing here commits or rolls back: the status of the response decides.

use std::sync::Arc;

use container::injectable;

use crate::customers::CustomerId;
use crate::database::Transaction;

/// Takes the money for an order.
pub trait Payments: Send + Sync {
    /// Whether `customer` has paid for `item`, or is good for it.
    fn charge(&self, customer: &str, item: &str) -> bool;
}

/// Everyone has credit here.
#[injectable(kind = dyn Payments, singleton)]
struct OnAccount;

impl Payments for OnAccount {
    fn charge(&self, _customer: &str, _item: &str) -> bool {
        true
    }
}

pub enum Sale {
    Made { number: i64 },
    NoSuchItem,
    SoldOut,
    Declined,
}

#[injectable]
pub struct Checkout {
    customer: Arc<CustomerId>,
    transaction: Arc<Transaction>,
    payments: Arc<dyn Payments>,
}

impl Checkout {
    /// The items that the customer has ordered, oldest first.
    pub async fn orders(&self) -> sqlx::Result<Vec<String>> {
        sqlx::query_scalar("SELECT item FROM orders WHERE customer = ? ORDER BY number")
            .bind(&self.customer.0)
            .fetch_all(&mut *self.transaction.connection().await?)
            .await
    }

    /// Writes first and checks afterwards, so every refusal relies on the rollback.
    pub async fn order(&self, item: &str) -> sqlx::Result<Sale> {
        let mut connection = self.transaction.connection().await?;
        let left: Option<i64> =
            sqlx::query_scalar("UPDATE stock SET units = units - 1 WHERE item = ? RETURNING units")
                .bind(item)
                .fetch_optional(&mut *connection)
                .await?;
        let Some(left) = left else { return Ok(Sale::NoSuchItem) };
        let number = sqlx::query("INSERT INTO orders (customer, item) VALUES (?, ?)")
            .bind(&self.customer.0)
            .bind(item)
            .execute(&mut *connection)
            .await?
            .last_insert_rowid();
        // In the same transaction, so there is a mail for an order exactly if the order is kept.
        sqlx::query("INSERT INTO outbox VALUES (?)").bind(number).execute(&mut *connection).await?;

        Ok(if left < 0 {
            Sale::SoldOut
        } else if self.payments.charge(&self.customer.0, item) {
            Sale::Made { number }
        } else {
            Sale::Declined
        })
    }
}
