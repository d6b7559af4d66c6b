//! A periodic job, which reports what has sold out.

use std::num::NonZeroU64;
use std::sync::Arc;
use std::time::Duration;

use container::host::CancellationToken;
use container::injectable;
use tokio::time::MissedTickBehavior;

use crate::database::Databases;

#[injectable(singleton, run = Self::repeat)]
struct StockReport {
    databases: Arc<Databases>,
    #[inject(param = "stock.report_ms")]
    every_ms: NonZeroU64,
}

impl StockReport {
    async fn repeat(&self, stop: CancellationToken) {
        let mut ticks = tokio::time::interval(Duration::from_millis(self.every_ms.get()));
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        while stop.run_until_cancelled(ticks.tick()).await.is_some() {
            for (tenant, pool) in &self.databases.0 {
                let query = sqlx::query_scalar::<_, String>("SELECT item FROM stock WHERE units <= 0");
                match query.fetch_all(pool).await {
                    Ok(items) if items.is_empty() => {}
                    Ok(items) => eprintln!("{tenant}: sold out of {items:?}"),
                    Err(error) => eprintln!("{tenant}: cannot read the stock: {error}"),
                }
            }
        }
    }
}
