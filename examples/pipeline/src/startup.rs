//! Start-up jobs, which are sorted by their metadata before any of them is built.

use std::sync::Arc;

use container::{BoxError, Container, injectable};

use crate::ledger::{Ledger, Transaction};

trait Job: Send + Sync {
    fn run(&self) -> Result<(), BoxError>;
}

/// When a job runs. The jobs of one stage run in the order of their registration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Schema,
    Data,
    Report,
}

/// Runs each job in a child of its own, and stops at the first that fails.
pub fn run_jobs(app: &Container) -> Result<(), BoxError> {
    let mut jobs = Vec::new();
    for job in app.suppliers::<dyn Job>()? {
        let Some(&stage) = job.meta::<Stage>() else {
            return Err(format!("{} needs `meta = Stage::..`", job.info().implementation()).into());
        };
        jobs.push((stage, job));
    }
    jobs.sort_by_key(|(stage, _)| *stage);

    for (stage, job) in jobs {
        println!("{stage:?}: {}", job.info().implementation());
        app.child().run(|child| job.get_in(child)?.run())?;
    }
    Ok(())
}

/// Reads the ledger in its constructor, so it must not be built before the other jobs have committed.
#[injectable(kind = dyn Job, meta = Stage::Report)]
struct CountEntries(#[inject(get(Ledger, attr = entries()))] Vec<String>);

impl Job for CountEntries {
    fn run(&self) -> Result<(), BoxError> {
        println!("  the ledger has {} entries", self.0.len());
        Ok(())
    }
}

#[injectable(kind = dyn Job, meta = Stage::Schema)]
struct OpenLedger(Arc<Transaction>);

impl Job for OpenLedger {
    fn run(&self) -> Result<(), BoxError> {
        self.0.write("opened");
        Ok(())
    }
}

#[injectable(kind = dyn Job, meta = Stage::Data)]
struct AddStock(Arc<Transaction>);

impl Job for AddStock {
    fn run(&self) -> Result<(), BoxError> {
        self.0.write("stocked prints");
        Ok(())
    }
}
