//! Generic structs and constructors, which no scan can find.

use std::any::type_name;
use std::marker::PhantomData;
use std::sync::Arc;

use container::{Container, ErrorKind, Injectable, Lazy, Result, injectable};

use crate::{assert_mentions, failure};

struct Database(&'static str);

trait Table<T>: Send + Sync {
    fn describe(&self) -> String;
}

#[derive(Injectable)]
#[injectable(kind = dyn Table<T>)]
struct Repo<T> {
    database: Arc<Database>,
    #[inject(skip)]
    row: PhantomData<T>,
}

impl<T: Send + Sync> Table<T> for Repo<T> {
    fn describe(&self) -> String {
        format!("{}.{}", self.database.0, type_name::<T>())
    }
}

#[derive(Injectable)]
struct Service<T>(Arc<Repo<T>>);

#[test]
fn generic_fields_are_built_and_checked_without_being_registered() -> Result<()> {
    #[derive(Injectable)]
    struct Admin(Arc<Service<u8>>, #[inject(get(Repo<bool>, attr = describe()))] String);

    let app = Container::builder().instance(Database("main")).register::<Admin>().build()?;
    let admin = app.get::<Admin>()?;
    assert_eq!([&admin.0.0.describe(), &admin.1], ["main.u8", "main.bool"]);
    assert_eq!(failure(app.get::<Repo<u8>>()).kind(), ErrorKind::NotFound);
    assert_mentions(
        &failure(Container::builder().register::<Admin>().build()),
        &["Database", "Repo<u8>.database"],
    );
    Ok(())
}

#[test]
fn each_registered_instantiation_supplies_its_own_kinds() -> Result<()> {
    let app = Container::builder().instance(Database("main")).register::<Repo<u8>>().build()?;
    assert_eq!(app.get::<dyn Table<u8>>()?.describe(), "main.u8");
    assert!(app.get_optional::<dyn Table<bool>>()?.is_none());
    Ok(())
}

#[test]
fn parameters_may_be_unsized_constant_defaulted_or_the_field_itself() -> Result<()> {
    #[derive(Injectable)]
    struct Mixed<K: ?Sized, D, V = u8, const N: usize = 2>
    where
        V: Copy,
    {
        shared: Arc<K>,
        dependency: D,
        #[inject(get)]
        cloned: V,
        #[inject(default)]
        zero: V,
        #[inject(default = [1; N])]
        ones: [u8; N],
    }

    let app =
        Container::builder().instance(Database("main")).instance(5_u8).register::<Repo<u8>>().build()?;
    let mixed: Mixed<dyn Table<u8>, Lazy<Database>> = app.inject()?;
    assert_eq!((&*mixed.shared.describe(), mixed.dependency.get()?.0), ("main.u8", "main"));
    assert_eq!((mixed.cloned, mixed.zero, mixed.ones), (5, 0, [1, 1]));
    Ok(())
}

#[test]
fn a_generic_constructor_is_injected() -> Result<()> {
    struct Doubled<T>(T);
    #[injectable]
    impl<T: Copy + std::ops::Add<Output = T>> Doubled<T> {
        fn new(value: Arc<T>) -> Self {
            Self(*value + *value)
        }
    }

    assert_eq!(Container::builder().instance(4_u8).build()?.inject::<Doubled<u8>>()?.0, 8);
    Ok(())
}
