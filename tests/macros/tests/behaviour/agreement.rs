//! For every shape of field, what `build` checks is what the constructor asks for.
//!
//! Each shape is built in a world that has everything, and then with each part taken away in
//! turn. `build` must fail exactly when a lookup in the unchecked container does. A field that can
//! do without a part is tried with that part scoped, which a singleton must not reach.

use std::sync::Arc;

use config::Config;
use container::{
    Builder, Container, Context, Group, Injectable, Lazy, Needs, Operator, Provider, Registration, Resolver,
    Result, WeakContainer,
};

trait Store: Send + Sync {}

#[derive(Clone, Default)]
struct Disk {
    size: u8,
}

impl Store for Disk {}

#[derive(Injectable)]
struct Unregistered {
    disk: Arc<Disk>,
}

#[derive(Context)]
struct Page {
    depth: u8,
}

struct DiskSize;

impl Operator for DiskSize {
    type Output = u8;

    fn declare(&self, needs: &mut Needs) {
        needs.get::<Disk>().param::<u8>("size");
    }

    fn resolve(&self, resolver: &Resolver) -> Result<u8> {
        Ok(resolver.get::<Disk>()?.size + resolver.param::<u8>("size")?)
    }
}

const PARTS: [&str; 6] = ["disk", "named", "store", "page", "size", "unit"];

/// Every part but `missing`. "scoped disk" and the like make that part scoped instead.
fn world_without(missing: &str) -> Builder {
    let setting = |config: config::ConfigBuilder<_>, key: &&str| config.set_override(*key, 1).unwrap();
    let config = ["size", "unit"].iter().filter(|key| **key != missing).fold(Config::builder(), setting);
    let parts = PARTS.iter().filter(|part| **part != missing);
    parts.fold(Container::builder().config(config.build().unwrap()), |builder, part| {
        let disk = Registration::from_fn(|| Arc::new(Disk::default()));
        let disk = if missing.strip_prefix("scoped ") == Some(part) { disk.scoped() } else { disk };
        match *part {
            "disk" => builder.add(disk),
            "named" => builder.add(disk.name("spare")),
            "store" => builder.add(disk.kind::<dyn Store>(|it| it).name("store")),
            "page" => builder.context(Page { depth: 1 }),
            _ => builder,
        }
    })
}

/// Those of `changes` under which a singleton `T` fails, once `build` and the lookup agree on them.
fn failures<T>(changes: &[&'static str], use_handle: fn(&T) -> Result<()>) -> Vec<&'static str>
where
    T: Injectable<Product = T> + Send + Sync,
{
    let fails = |change: &&str| {
        let wiring = || world_without(change).add(Registration::of::<T>().singleton());
        let app = wiring().build_unchecked().unwrap();
        let runs = app.get::<T>().and_then(|it| use_handle(&it));
        let checks = wiring().build();
        assert_eq!(checks.is_ok(), runs.is_ok(), "{change}:\n{checks:?}\n{runs:?}");
        runs.is_err()
    };
    assert!(!fails(&"nothing"));
    changes.iter().copied().filter(fails).collect()
}

macro_rules! shapes {
    ($($test:ident: ($($option:tt)*) $ty:ty $([$handle:ident])? => $needs:expr, $reaches:expr;)*) => {$(
        #[test]
        fn $test() {
            #[derive(Injectable)]
            struct Subject(#[inject($($option)*)] $ty);

            let use_handle = |subject: &Subject| {
                let _field = &subject.0;
                $(_field.$handle()?;)?
                Ok(())
            };
            let (needs, reaches): (&[&str], &[&str]) = (&$needs, &$reaches);
            assert_eq!(failures(&PARTS, use_handle), needs);
            assert_eq!(failures(&[DISK, NAMED, STORE], use_handle), reaches);
        }
    )*};
}

const DISK: &str = "scoped disk";
const NAMED: &str = "scoped named";
const STORE: &str = "scoped store";

shapes! {
    required: () Arc<Disk> => ["disk"], [DISK];
    optional: () Option<Arc<Disk>> => [], [DISK];
    list: () Vec<Arc<Disk>> => [], [DISK];
    group: () Group<Disk> => [], [NAMED, STORE];
    lazy: () Lazy<Disk> [get] => ["disk"], [DISK];
    provider: () Provider<Disk> [get] => ["disk"], [DISK];
    weak_container: () WeakContainer [upgrade] => [], [];
    implicit: (get(Unregistered, attr = disk.size)) u8 => ["disk"], [DISK];
    implicit_by_type: () Arc<Unregistered> => ["disk"], [DISK];
    named: (name = "spare") Arc<Disk> => ["named"], [NAMED];
    named_optional: (name = "spare") Option<Arc<Disk>> => [], [NAMED];
    named_provider: (name = "spare") Provider<Disk> [get] => ["named"], [NAMED];
    cloned: (get) Disk => ["disk"], [DISK];
    cloned_by_name: (get, name = "spare") Disk => ["named"], [NAMED];
    plucked: (get(Disk, attr = size)) u8 => ["disk"], [DISK];
    implementation: (get(dyn Store), name = "store") Arc<Disk> => ["store"], [STORE];
    context: (context) Arc<Page> => ["page"], [];
    optional_context: (context) Option<Arc<Page>> => [], [];
    part_of_context: (context(Page, attr = depth)) u8 => ["page"], [];
    operator: (with = DiskSize) u8 => ["disk", "size"], [DISK];
    param: (param = "size") u8 => ["size"], [];
    optional_param: (param = "size") Option<u8> => [], [];
    expr: (expr = "${size} ${unit}") String => ["size", "unit"], [];
    skipped: (skip) Option<Arc<Disk>> => [], [];
    default_alone: (default) Disk => [], [];
    default_for_a_dependency: (default) Arc<Disk> => [], [DISK];
    default_for_a_name: (name = "spare", default) Arc<Disk> => [], [NAMED];
    default_for_a_pluck: (get(Disk, attr = size), default) u8 => [], [DISK];
    default_for_a_context: (context(Page, attr = depth), default) u8 => [], [];
    default_for_an_operator: (with = DiskSize, default) u8 => [], [DISK];
    default_for_a_param: (param = "size", default) u8 => [], [];
    default_for_an_expr: (expr = "${size} ${unit}", default) String => [], [];
    default_for_a_prop: (prop, default) Arc<Disk> => [], [];
}
