//! One hit, for a function of two short strings whose result is shared.
//!
//! The container's cases time a whole lookup, with the resolving of both parameters. The peers are
//! handed their arguments.

use std::hint::black_box;
use std::sync::Arc;
use std::time::Duration;

use container::remember::{Fingerprint, Memory};
use container::{Builder, Container, injectable};
use harness::{Case, Schedule};

const FOLDER: &str = "guides/tools";
const SITE: &str = "Kitchen notes";

#[derive(Fingerprint)]
struct Folder(String);

#[derive(Fingerprint)]
struct Site(String);

#[derive(Fingerprint, serde::Serialize, serde::Deserialize)]
struct Crumbs(String);

fn body(folder: &str, site: &str) -> Crumbs {
    Crumbs(format!("{site} / {folder}"))
}

#[injectable(remember, id = Shared)]
fn shared(folder: Arc<Folder>, site: Arc<Site>) -> Crumbs {
    body(&folder.0, &site.0)
}

#[injectable(remember, id = Plucked)]
fn plucked(
    #[inject(get(Folder, attr = 0))] folder: String,
    #[inject(get(Site, attr = 0))] site: String,
) -> Crumbs {
    body(&folder, &site)
}

/// The key of a persisted function is always hashed, as is any key of more than 63 bytes.
#[injectable(persist, id = AlwaysHashed)]
fn always_hashed(folder: Arc<Folder>, site: Arc<Site>) -> Crumbs {
    body(&folder.0, &site.0)
}

/// Two calls give one object only if the second was a hit.
fn check(first: &Arc<Crumbs>, second: &Arc<Crumbs>) {
    assert!(Arc::ptr_eq(first, second) && first.0 == body(FOLDER, SITE).0);
}

fn container_case(name: &'static str, register: fn(Builder) -> Builder) -> Case {
    let set_up = move || {
        let builder = Container::builder().instance(Folder(FOLDER.into())).instance(Site(SITE.into()));
        register(builder).memory(Memory::new(256 << 20)).build().unwrap()
    };
    Case::new("hit", name, set_up, |app, _| black_box(app).get::<Crumbs>().unwrap(), check)
}

#[cfg(feature = "peers")]
mod peers {
    use super::{Arc, Case, Crumbs, FOLDER, SITE, black_box, body, check};

    #[comemo::memoize]
    fn by_comemo(folder: &str, site: &str) -> Arc<Crumbs> {
        Arc::new(body(folder, site))
    }

    /// Interning from `&str` spares salsa a copy of each string.
    #[salsa::interned]
    struct Arguments<'db> {
        folder: String,
        site: String,
    }

    #[salsa::tracked(no_eq, returns(clone))]
    fn by_salsa<'db>(db: &'db dyn salsa::Database, arguments: Arguments<'db>) -> Arc<Crumbs> {
        Arc::new(body(arguments.folder(db), arguments.site(db)))
    }

    pub fn cases() -> [Case; 2] {
        let salsa = |db: &salsa::DatabaseImpl, _| {
            by_salsa(db, Arguments::new(db, black_box(FOLDER), black_box(SITE)))
        };
        [
            Case::new("hit", "comemo", || (), |(), _| by_comemo(black_box(FOLDER), black_box(SITE)), check),
            Case::new("hit", "salsa", salsa::DatabaseImpl::new, salsa, check),
        ]
    }
}

pub fn measure() {
    let cases = [
        container_case("container, shared strings", Builder::register::<Shared>),
        container_case("container, plucked strings", Builder::register::<Plucked>),
        container_case("container, hashed key", Builder::register::<AlwaysHashed>),
    ];
    #[cfg(feature = "peers")]
    let cases = cases.into_iter().chain(peers::cases());
    harness::leave_single_threaded_mode();
    let schedule = Schedule { rounds: 201, sample: Duration::from_millis(1) };
    let measured = harness::measure(cases.into_iter().collect(), schedule);
    let comemo = measured.iter().find(|it| it.contender == "comemo");
    println!("A hit with two short strings (median, and the middle half)");
    for case in &measured {
        let nanos = case.nanos();
        let ratio = comemo
            .map(|comemo| format!("    {:.2}x comemo", case.ratio_to(comemo).median))
            .unwrap_or_default();
        println!("{:28}{:6.0} ns ({:.0}-{:.0}){ratio}", case.contender, nanos.median, nanos.low, nanos.high);
    }
    println!();
}
