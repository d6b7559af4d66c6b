//! Long-lived children, one for each tenant, which follow a reload.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use container::{Container, Error, Registration, Result};

use super::services::{Greeter, Ledger};

pub struct Tenant {
    pub name: String,
    /// Counts the children that have been opened for tenants.
    pub serial: usize,
}

#[derive(Default)]
pub struct Tenants {
    open: Mutex<HashMap<String, Container>>,
    opened: AtomicUsize,
}

/// The parent for the tenant at the end of `path`, or `None` for an unknown one.
pub fn pick(path: &str, app: &Container) -> Result<Option<Container>> {
    let name = path.rsplit('/').next().unwrap();
    match name {
        "nobody" => return Ok(None),
        "none" => return Ok(Some(app.clone())),
        _ if name.starts_with("secret") => return Err(Error::other(name.to_owned())),
        _ => {}
    }
    let tenants = &app.get::<Ledger>()?.tenants;
    let mut open = tenants.open.lock().unwrap();
    if !open.get(name).is_some_and(|tenant| tenant.is_child_of(app)) {
        let serial = tenants.opened.fetch_add(1, Ordering::SeqCst) + 1;
        open.insert(name.into(), app.child().instance(Tenant { name: name.into(), serial }).build()?);
    }
    Ok(open.get(name).cloned())
}

/// A registration that is more than an instance, so that a child with it is planned.
pub fn loud_greeter() -> Registration<dyn Greeter> {
    struct Loud;

    impl Greeter for Loud {
        fn greet(&self) -> String {
            "HELLO".into()
        }
    }

    Registration::from_fn(|| Arc::new(Loud) as Arc<dyn Greeter>)
}
