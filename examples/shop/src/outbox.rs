//! Sends the confirmation of each order, in the background.

use std::num::NonZeroU64;
use std::sync::Arc;
use std::time::Duration;

use container::host::CancellationToken;
use container::{BoxError, PerChild, injectable};

use crate::database::Transaction;
use crate::mail::{Mail, Mailer};
use crate::tenants::{TenantName, Tenants};

#[injectable(singleton, run = Self::work)]
struct OutboxWorker {
    tenants: Arc<Tenants>,
    deliveries: PerChild<Delivery>,
    #[inject(param = "outbox.poll_ms")]
    poll_ms: NonZeroU64,
}

impl OutboxWorker {
    /// The token is looked at between deliveries, so the one under way is finished.
    async fn work(&self, stop: CancellationToken) {
        while !stop.is_cancelled() {
            let mut is_idle = true;
            for tenant in &self.tenants.0 {
                let child = self.deliveries.with(|child| tenant.describe(child));
                match child.run_async(|delivery| async move { delivery.send_oldest().await }).await {
                    Ok(has_sent) => is_idle &= !has_sent,
                    // Returning the error would stop the whole shop.
                    Err(error) => {
                        eprintln!("{}: mail not sent, and will be tried again: {error}", tenant.name)
                    }
                }
            }
            if is_idle {
                stop.run_until_cancelled(tokio::time::sleep(Duration::from_millis(self.poll_ms.get()))).await;
            }
        }
    }
}

/// One mail, in a transaction of its own. If the mailer fails, the rollback puts it back in the outbox.
#[injectable]
struct Delivery {
    tenant: Arc<TenantName>,
    transaction: Arc<Transaction>,
    mailer: Arc<dyn Mailer>,
    #[inject(param = "mail.sender")]
    sender: String,
}

impl Delivery {
    /// `false` if the outbox is empty.
    async fn send_oldest(&self) -> Result<bool, BoxError> {
        let mut connection = self.transaction.connection().await?;
        let take = "DELETE FROM outbox WHERE number = (SELECT min(number) FROM outbox) RETURNING number";
        let number: Option<i64> = sqlx::query_scalar(take).fetch_optional(&mut *connection).await?;
        let Some(number) = number else { return Ok(false) };
        let order = "SELECT email, item FROM orders JOIN customers ON id = customer WHERE number = ?";
        let (to, item): (String, String) =
            sqlx::query_as(order).bind(number).fetch_one(&mut *connection).await?;

        let (id, text) = (format!("{}-{number}", self.tenant.0), format!("Order {number}: {item}"));
        let (mail, mailer) = (Mail { id, from: self.sender.clone(), to, text }, Arc::clone(&self.mailer));
        tokio::task::spawn_blocking(move || mailer.send(&mail)).await??;
        Ok(true)
    }
}
