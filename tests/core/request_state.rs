//! A singleton never captures what belongs to a request.

use std::sync::Arc;

use container::{
    Container, ErrorKind, Group, Injectable, Lazy, Needs, Operator, Provider, Registration, Resolver, Result,
};

use crate::support::*;

#[derive(Injectable)]
#[injectable(kind = dyn Service, scoped)]
struct CurrentUser;
services!(CurrentUser);

#[derive(Injectable)]
struct Audit {
    _user: Arc<CurrentUser>,
}

struct UserName;

impl Operator for UserName {
    type Output = String;

    fn declare(&self, needs: &mut Needs) {
        needs.get::<CurrentUser>();
    }

    fn resolve(&self, resolver: &Resolver) -> Result<String> {
        Ok(resolver.get::<CurrentUser>()?.label())
    }
}

#[derive(Injectable)]
struct Signature(
    #[inject(with = UserName)]
    #[allow(dead_code)]
    String,
);

fn unit() -> Arc<()> {
    Arc::new(())
}

/// Each declared way to the current user, with a step that its path must show.
fn routes() -> [(Registration<()>, &'static str); 7] {
    [
        (Registration::from_fn(|_: Arc<CurrentUser>| unit()), "(parameter 1)"),
        (Registration::from_fn(|_: Arc<Audit>| unit()), "Audit._user"),
        (Registration::from_fn(|_: Arc<dyn Service>| unit()), "(parameter 1)"),
        (Registration::from_fn(|_: Option<Arc<dyn Service>>| unit()), "(parameter 1)"),
        (Registration::from_fn(|_: Vec<Arc<dyn Service>>| unit()), "(parameter 1)"),
        (Registration::from_fn(|_: Group<dyn Service>| unit()), "(parameter 1)"),
        (Registration::from_fn(|_: Arc<Signature>| unit()), "Signature.0"),
    ]
}

fn with_singleton(registration: Registration<()>) -> container::Builder {
    Container::builder()
        .register::<CurrentUser>()
        .add(Registration::of::<CurrentUser>().name("member"))
        .register::<Audit>()
        .register::<Signature>()
        .add(registration.singleton())
}

#[test]
fn build_refuses_each_declared_route_with_its_chain() {
    let later = [
        (Registration::from_fn(|_: Lazy<Audit>| unit()), "Audit._user"),
        (Registration::from_fn(|_: Provider<Audit>| unit()), "Audit._user"),
    ];
    let at_once = routes().map(|route| (route, "make it `scoped`"));
    for ((route, step), fix) in at_once.into_iter().chain(later.map(|route| (route, "`PerChild<Audit>`"))) {
        let parts = ["the singleton", "`CurrentUser`", at!("struct CurrentUser"), "is scoped", step, fix];
        fails(with_singleton(route).build(), ErrorKind::Captive, &parts);
    }
}

#[test]
fn a_lookup_refuses_what_build_did_not_see_even_if_the_child_has_the_object() -> Result<()> {
    let by_hand = (Registration::factory(|r| Ok(r.get::<Audit>().map(|_| unit())?)), "Audit._user");
    for (route, step) in routes().into_iter().chain([by_hand]) {
        let request = child_of(&with_singleton(route).build_unchecked()?);
        request.get::<CurrentUser>()?;
        fails(request.get::<()>(), ErrorKind::Captive, &["`CurrentUser`", "is scoped", step]);
    }
    Ok(())
}

#[test]
fn an_input_or_a_lacking_context_is_request_state_too() -> Result<()> {
    #[derive(Injectable)]
    struct Salutation(
        #[inject(context)]
        #[allow(dead_code)]
        Arc<Retail>,
    );

    let cases = || {
        [
            (Registration::from_fn(|_: Arc<u8>| unit()), "each child supplies"),
            (Registration::from_fn(|_: Option<Arc<u8>>| unit()), "each child supplies"),
            (Registration::from_fn(|_: Vec<Arc<u8>>| unit()), "each child supplies"),
            (Registration::from_fn(|_: Arc<Salutation>| unit()), "a `Retail` context"),
            (Registration::from_fn(|_: Arc<dyn Service>| unit()), "only under a context"),
        ]
    };
    let with = |it: Registration<()>| {
        Container::builder()
            .input::<u8>()
            .register::<Salutation>()
            .add(built("x").context::<Retail>())
            .add(it.singleton())
    };
    for ((checked, cause), (unchecked, _)) in cases().into_iter().zip(cases()) {
        fails(with(checked).build(), ErrorKind::Captive, &[cause]);
        let request =
            with(unchecked).build_unchecked()?.child().instance(1_u8).context(Retail("Ann")).build()?;
        fails(request.get::<()>(), ErrorKind::Captive, &[cause]);
    }
    for (registration, _) in cases().into_iter().skip(3) {
        with(registration).context(Retail("owner")).build()?.get::<()>()?;
    }
    Ok(())
}

#[test]
fn a_predicate_beneath_a_singleton_cannot_read_request_state() -> Result<()> {
    let personal = built("personal").when(|resolver| resolver.get::<Session>().map(|_| true));
    let app = Container::builder()
        .register::<Session>()
        .add(personal)
        .add(Registration::from_fn(|_: Arc<dyn Service>| unit()).singleton())
        .build()?;
    fails(child_of(&app).get::<()>(), ErrorKind::Captive, &["`Session`", "(when)"]);
    Ok(())
}
