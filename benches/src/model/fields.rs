//! Transients that are asked of the root, each with another sort of field.

use std::sync::Arc;

use container::{Container, Context, Injectable, Provider, Registration, Supplier};

use super::services::{Database, Primary, Replica};

pub const ROWS: u32 = 50;
pub const DEPTH: u32 = 3;

pub struct Site {
    pub title: String,
}

impl Default for Site {
    fn default() -> Self {
        Self { title: "Kettles".to_owned() }
    }
}

#[derive(Context)]
pub struct Page {
    pub depth: u32,
}

pub fn page() -> Arc<Page> {
    Arc::new(Page { depth: DEPTH })
}

#[derive(Injectable)]
pub struct Heading {
    #[inject(prop)]
    pub text: String,
    #[inject(default = 0)]
    pub level: u32,
    pub site: Arc<Site>,
}

#[derive(Injectable)]
pub struct Breadcrumbs {
    #[inject(get(Site, attr = title))]
    pub title: String,
    #[inject(context(Page, attr = depth))]
    pub depth: u32,
}

#[derive(Injectable)]
pub struct Footer {
    pub site: Arc<Site>,
}

#[derive(Injectable)]
#[injectable(singleton)]
pub struct FooterProvider(pub Provider<Footer>);

#[derive(Injectable)]
#[injectable(singleton)]
pub struct FooterSuppliers(pub Vec<Supplier<Footer>>);

#[derive(Injectable)]
pub struct Cluster {
    #[inject(name = "replica")]
    pub replica: Arc<dyn Database>,
    #[inject(name = "primary")]
    pub primary: Arc<dyn Database>,
}

pub trait Subscriber: Send + Sync {
    fn number(&self) -> usize;
}

/// Some peers need a type for each member of a list.
#[derive(Default)]
pub struct Numbered<const N: usize> {
    _payload: u64,
}

impl<const N: usize> Subscriber for Numbered<N> {
    fn number(&self) -> usize {
        N
    }
}

/// An array of `$each::<0>` to `$each::<7>`.
macro_rules! for_each_subscriber {
    ($each:ident) => {
        [$each::<0>, $each::<1>, $each::<2>, $each::<3>, $each::<4>, $each::<5>, $each::<6>, $each::<7>]
    };
}
#[cfg(feature = "peers")]
pub(crate) use for_each_subscriber;

pub fn subscribers() -> [Arc<dyn Subscriber>; 8] {
    fn new<const N: usize>() -> Arc<dyn Subscriber> {
        Arc::new(Numbered::<N>::default())
    }
    for_each_subscriber!(new).map(|new| new())
}

#[derive(Injectable)]
pub struct Bus {
    pub subscribers: Vec<Arc<dyn Subscriber>>,
}

#[derive(Injectable)]
pub struct Limits {
    #[inject(param = "limits.rows")]
    pub rows: u32,
    #[inject(param = "limits.depth")]
    pub depth: u32,
}

pub fn root() -> Container {
    let settings = config::Config::builder().set_default("limits.rows", ROWS).unwrap();
    let settings = settings.set_default("limits.depth", DEPTH).unwrap().build().unwrap();
    let primary: Arc<dyn Database> = Arc::new(Primary::default());
    let replica: Arc<dyn Database> = Arc::new(Replica::default());
    let wiring = Container::builder()
        .config(settings)
        .instance(Site::default())
        .add(Registration::instance(primary).name("primary"))
        .add(Registration::instance(replica).name("replica"))
        .scan(module_path!());
    let subscribers = subscribers().into_iter().map(Registration::instance);
    subscribers.fold(wiring, container::Builder::add).build().unwrap()
}
