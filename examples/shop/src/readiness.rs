//! Whether the shop should get traffic. Registering a `dyn Check`, named or not, adds a line.

use std::sync::Arc;
use std::time::Duration;

use container::host::{Handle, State};
use container::{BoxError, BoxFuture, Supplier, injectable};

use crate::database::Databases;

const TIME_LIMIT: Duration = Duration::from_secs(2);
const MOST_UNSENT_MAILS: i64 = 10_000;

trait Check: Send + Sync {
    fn check(&self) -> BoxFuture<'_, Result<(), BoxError>>;
}

/// It holds suppliers, so a check that cannot even be built fails only its own line.
#[injectable]
pub struct Readiness {
    checks: Vec<Supplier<dyn Check>>,
}

impl Readiness {
    /// A line for each check, as an error if any has failed. The causes go to the log only.
    pub async fn report(&self) -> Result<String, String> {
        let (mut report, mut is_ready) = (String::new(), true);
        for supplier in &self.checks {
            let name = supplier.name().map_or_else(|| supplier.info().implementation().into(), str::to_owned);
            let checking = async { supplier.get_async().await?.check().await };
            let result =
                tokio::time::timeout(TIME_LIMIT, checking).await.unwrap_or_else(|late| Err(late.into()));
            if let Err(error) = &result {
                eprintln!("not ready: {name}: {error}");
                is_ready = false;
            }
            report += &format!("{name}: {}\n", if result.is_ok() { "ok" } else { "failed" });
        }
        if is_ready { Ok(report) } else { Err(report) }
    }
}

#[injectable(kind = dyn Check)]
struct HostCheck(Handle);

impl Check for HostCheck {
    fn check(&self) -> BoxFuture<'_, Result<(), BoxError>> {
        let state = self.0.state();
        Box::pin(async move { if state == State::Ready { Ok(()) } else { Err(format!("{state:?}").into()) } })
    }
}

#[injectable(kind = dyn Check, name = "databases")]
struct DatabaseCheck(Arc<Databases>);

impl Check for DatabaseCheck {
    fn check(&self) -> BoxFuture<'_, Result<(), BoxError>> {
        Box::pin(async {
            for pool in self.0.0.values() {
                sqlx::query("SELECT 1 FROM stock LIMIT 1").execute(pool).await?;
            }
            Ok(())
        })
    }
}

#[injectable(kind = dyn Check, name = "outbox")]
struct OutboxCheck(Arc<Databases>);

impl Check for OutboxCheck {
    fn check(&self) -> BoxFuture<'_, Result<(), BoxError>> {
        Box::pin(async {
            for (tenant, pool) in &self.0.0 {
                let unsent: i64 = sqlx::query_scalar("SELECT count(*) FROM outbox").fetch_one(pool).await?;
                if unsent > MOST_UNSENT_MAILS {
                    return Err(format!("{tenant} has {unsent} unsent mails").into());
                }
            }
            Ok(())
        })
    }
}
