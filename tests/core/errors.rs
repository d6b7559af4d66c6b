//! The error type, and the hints that messages give.

use std::error::Error as _;
use std::io;
use std::sync::Arc;

use container::{Builder, Container, Error, ErrorKind, Injectable, Registration, Result};

use crate::support::*;

mod signup {
    use super::*;

    pub trait Mailer: Send + Sync {}

    #[derive(Injectable)]
    pub struct Signup {
        _mailer: Arc<dyn Mailer>,
    }

    #[derive(Injectable)]
    pub struct Checkout {
        _signup: Arc<Signup>,
    }
}

mod mail {
    #[derive(container::Injectable)]
    #[injectable(kind = dyn super::signup::Mailer)]
    struct SmtpMailer;

    impl super::signup::Mailer for SmtpMailer {}
}

#[test]
fn build_and_lookup_give_the_same_path_positions_and_fix() -> Result<()> {
    let expected = format!(
        "nothing provides `dyn Mailer`\n  \
         needed by Signup._mailer      {}\n  \
         needed by Checkout._signup    {}\n  \
         help: `SmtpMailer` ({}) provides it, but `core_tests::errors::mail` was not scanned",
        at!("_mailer: Arc"),
        at!("_signup: Arc"),
        at!("struct SmtpMailer"),
    );
    let builder = || Container::builder().scan("core_tests::errors::signup");
    let at_build = fails(builder().build(), ErrorKind::NotFound, &[]);
    let at_lookup = fails(builder().build_unchecked()?.get::<signup::Checkout>(), ErrorKind::NotFound, &[]);
    assert_eq!([at_build.to_string(), format!("{at_build:?}"), at_lookup.to_string()], [&*expected; 3]);
    Ok(())
}

#[test]
fn errors_and_containers_cross_threads_and_an_error_is_one_pointer() {
    fn size_of_shared<T: Send + Sync + std::fmt::Debug + 'static>() -> usize {
        size_of::<T>()
    }
    assert_eq!(size_of_shared::<Error>(), size_of::<usize>());
    size_of_shared::<Container>();
    size_of_shared::<container::Resolver>();
}

#[test]
fn the_source_is_the_users_own_error() -> Result<()> {
    let failing = Registration::<u8>::try_from_fn(|| {
        Err(io::Error::new(io::ErrorKind::TimedOut, "line one\nline two"))
    });
    let passing_on = Registration::factory(|resolver| Ok(service(resolver.get::<u8>()?.to_string())));
    let app = Container::builder().add(failing).add(passing_on).build()?;
    let parts = [at!("let failing"), "line one\n    line two", at!("let passing_on")];
    let error = fails(app.get::<dyn Service>(), ErrorKind::Factory, &parts);
    assert_eq!(error.source().unwrap().downcast_ref::<io::Error>().unwrap().kind(), io::ErrorKind::TimedOut);
    assert_eq!(error.problems().len(), 1);
    Ok(())
}

#[test]
fn a_container_error_keeps_its_kind_through_a_factory() -> Result<()> {
    let passing = Registration::factory(|resolver| Ok(resolver.get::<Session>().map(|_| service("x"))?));
    let app = Container::builder().register::<Session>().add(passing).build()?;
    assert!(fails(app.get::<dyn Service>(), ErrorKind::OutsideScope, &[]).source().is_none());
    Ok(())
}

#[track_caller]
fn hints<K: ?Sized + Send + Sync + 'static>(builder: Builder, parts: &[&str]) {
    fails(builder.build().unwrap().get::<K>(), ErrorKind::NotFound, parts);
}

#[test]
fn a_missing_kind_is_told_of_the_likely_slip() {
    trait Printer: Send + Sync {}
    #[derive(Injectable)]
    struct LaserPrinter;
    impl Printer for LaserPrinter {}

    let new = Container::builder;
    hints::<u8>(new().instance(Arc::new(1_u8)), &["registered as `Arc<u8>`", "instance_as"]);
    hints::<u8>(Container::empty().child().instance(Arc::new(1_u8)), &["registered as `Arc<u8>`"]);
    hints::<Arc<u8>>(new().instance(1_u8), &["ask for `u8`"]);
    hints::<dyn Printer>(new().register::<LaserPrinter>(), &["`LaserPrinter`", "add `kind = dyn Printer`"]);
    hints::<dyn Printer>(new().instance(LaserPrinter), &["instance_as::<dyn Printer>"]);
    hints::<dyn Service + Send>(new().add(built("x")), &["`dyn Service` is registered", "same bounds"]);
    hints::<dyn Service>(new().add(built("x").when(|_| Ok(false))), &["no predicate holds"]);
}

#[test]
fn a_name_from_outside_stays_on_its_line_and_gets_a_near_miss() -> Result<()> {
    let app = Container::builder().add(built("x").name("archive")).build()?;
    fails(app.get_named::<dyn Service>("archvie"), ErrorKind::NotFound, &["did you mean \"archive\"?"]);
    fails(app.get_named::<dyn Service>("a\nhelp: b"), ErrorKind::NotFound, &["named \"a\\nhelp: b\""]);
    Ok(())
}
