//! What a newcomer's slips are told when the program runs.

use std::marker::PhantomData;
use std::sync::{Arc, Mutex, RwLock};

use container::{Builder, Container, Context, Injectable, Result, injectable};

use crate::{assert_mentions, failure};

struct Pool;

#[injectable(input)]
struct User;

trait Tenant: Context {}

#[derive(Context)]
#[context(is = dyn Tenant)]
struct Clinic;

#[derive(Context)]
struct School;

impl Tenant for Clinic {}
impl Tenant for School {}

#[injectable(context = Clinic)]
struct Ward;

#[injectable(context = dyn Tenant)]
struct Invoice;

#[derive(Injectable)]
struct Letter(#[inject(context)] Arc<dyn Tenant>);

#[derive(Injectable)]
struct Table<Row>(#[inject(skip)] PhantomData<Row>);

/// Asserts that the lookup of `K` fails, with a message that has `hint`.
#[track_caller]
fn told<K: ?Sized + Send + Sync + 'static>(builder: Builder, hint: &str) {
    assert_mentions(&failure(builder.build().unwrap().get::<K>()), &[hint]);
}

fn holding(value: impl Send + Sync + 'static) -> Builder {
    Container::builder().instance(value)
}

#[test]
fn a_value_that_was_registered_inside_another_is_pointed_out() {
    told::<Pool>(holding(Ok::<Pool, u8>(Pool)), "as `Result<Pool, u8>`: take the value out with `?`");
    told::<Pool>(holding(Some(Pool)), "as `Option<Pool>`: register the value itself");
    told::<Pool>(holding(Mutex::new(Pool)), "as `Mutex<Pool>`: ask for that type");
    told::<Pool>(holding(&Pool), "as `&Pool`: ask for that type");
    told::<String>(holding("text"), "a `&str` is registered");
}

#[test]
fn a_type_that_only_mentions_the_kind_is_no_hint() {
    struct PoolSize;
    told::<Pool>(holding(Table::<Pool>(PhantomData)), "annotate and scan `Pool`");
    told::<Pool>(holding(Some(PoolSize)), "annotate and scan `Pool`");
}

#[test]
fn a_lookup_of_a_wrapper_is_told_what_to_ask_for() {
    told::<Vec<Arc<Pool>>>(holding(Pool), "`get_all::<Pool>`");
    told::<Vec<Pool>>(holding(Pool), "`Vec<Arc<Pool>>`");
    told::<Option<Arc<Pool>>>(holding(Pool), "`get_optional::<Pool>`");
    told::<RwLock<Pool>>(holding(Pool), "the container adds no lock");
    told::<Box<Pool>>(holding(Pool), "ask for `Pool`");
}

#[test]
fn an_input_that_was_supplied_in_an_arc_is_pointed_out() -> Result<()> {
    let app = Container::builder().register::<User>().build()?;
    told::<User>(app.child().instance(Arc::new(User)), "it is registered as `Arc<User>`");
    Ok(())
}

#[test]
fn the_advice_is_never_to_scan_what_no_scan_finds() {
    told::<Table<Pool>>(Container::builder(), "name `Table<Pool>` in `Builder::register`");
    told::<Mutex<u8>>(Container::builder(), "scan a function that returns `Mutex<u8>`");
    told::<i128>(Container::builder(), "scan a function that returns `i128`");
}

#[test]
fn a_context_that_is_asked_for_as_a_service_is_told_how_to_read_it() {
    #[derive(Injectable)]
    struct Chart(#[expect(dead_code)] Arc<Clinic>);

    let error = failure(Container::builder().register::<Chart>().build());
    assert_mentions(&error, &["`Clinic` is a context", "`#[inject(context)]`"]);
    told::<dyn Tenant>(Container::builder().context(Clinic), "`context::<dyn Tenant>()`");
}

#[test]
fn a_context_that_was_given_as_an_instance_is_pointed_out() {
    told::<Ward>(holding(Clinic).register::<Ward>(), "does not make it the context");
    told::<Letter>(holding(Clinic).register::<Letter>(), "`instance` does not set it");
}

#[test]
fn a_context_that_does_not_name_its_trait_is_told_to() -> Result<()> {
    let app = Container::builder().register::<Invoice>().register::<Letter>().build()?;
    let hint = "if `School` implements the trait, give it `#[context(is = dyn Tenant)]`";
    told::<Invoice>(app.child().context(School), hint);
    assert_mentions(
        &failure(app.with_context(School).get::<Letter>().map(|letter| Arc::clone(&letter.0))),
        &[hint],
    );
    Ok(())
}

#[test]
fn the_settings_are_not_a_service() {
    told::<config::Config>(Container::builder().config(config::Config::default()), "#[inject(param = ");
}

#[test]
fn a_scan_of_a_module_without_its_crate_is_told_the_crates() {
    let error = failure(Container::builder().scan("hints").build());
    assert_mentions(&error, &["did you mean `behaviour::hints`?", "annotated items in `behaviour`"]);
}
