//! What `#[injectable(handler)]` has `build` check.

use container::{Container, ErrorKind};

mod app {
    use axum::extract::State;
    use container::axum::{Inject, InjectAll, RequestContainer};
    use container::{Context, injectable};

    pub trait Mailer: Send + Sync {}
    pub trait Printer: Send + Sync {}
    type Print = Inject<dyn Printer>;

    #[injectable(handler)]
    pub async fn required(_: State<u8>, _mailer: Inject<dyn Mailer>, _printer: Print, _body: String) {}

    #[injectable(handler)]
    pub async fn tolerant(
        _: Option<Inject<dyn Mailer>>,
        _: Result<Inject<dyn Mailer>, container::Error>,
        _: InjectAll<dyn Mailer>,
        _: RequestContainer,
    ) {
    }

    pub mod per_request {
        use super::*;

        #[derive(Context)]
        pub struct Member;

        #[injectable(scoped)]
        pub struct Session;

        #[injectable(input)]
        pub struct User;

        #[injectable(context = Member)]
        pub struct Discount;

        #[injectable(handler)]
        pub async fn checkout(_: Inject<Session>, _: Inject<User>, _: Inject<Discount>) {}
    }

    pub mod smtp {
        #[container::injectable(kind = dyn super::Mailer)]
        pub struct Smtp;
        impl super::Mailer for Smtp {}
    }

    pub mod sendmail {
        #[container::injectable(kind = dyn super::Mailer)]
        pub struct Sendmail;
        impl super::Mailer for Sendmail {}
    }

    #[injectable(handler)]
    pub async fn list(_: InjectAll<dyn Mailer>) {}

    #[injectable(handler)]
    pub async fn optional(_: Option<Inject<dyn Mailer>>) {}
}

#[test]
fn every_missing_parameter_fails_the_build_with_its_place() {
    let error = Container::builder().scan("web::checking::app::required").build().unwrap_err();
    let problems: Vec<_> = error.problems().map(|problem| (problem.kind(), problem.to_string())).collect();
    assert_eq!(problems.len(), 2, "{error}");
    for (kind, parameter) in [("`dyn Mailer`", "required._mailer"), ("`dyn Printer`", "required._printer")] {
        let named =
            |text: &str| text.contains(kind) && text.contains(parameter) && text.contains("checking.rs:");
        assert!(problems.iter().any(|(kind, text)| *kind == ErrorKind::NotFound && named(text)), "{error}");
    }
}

#[test]
fn optional_and_list_forms_may_go_unsupplied() {
    Container::builder().scan("web::checking::app::tolerant").strict().build().unwrap();
}

#[test]
fn a_handler_may_take_request_state() {
    Container::builder().scan("web::checking::app::per_request").strict().build().unwrap();
}

#[test]
fn two_unordered_suppliers_are_ambiguous_for_an_optional_but_not_for_a_list() {
    let with_handler = |handler: &str| {
        let wanted = [handler, "smtp", "sendmail"].map(|name| format!("web::checking::app::{name}"));
        let others = move |path: &str| !wanted.iter().any(|wanted| path.starts_with(wanted));
        Container::builder().scan(container::Scan::new("web::checking::app").ignore_if(others)).build()
    };
    assert_eq!(with_handler("optional").unwrap_err().kind(), ErrorKind::Ambiguous);
    with_handler("list").unwrap();
}

/// Marking a handler must leave it one that the framework accepts.
#[test]
fn checked_handlers_can_be_mounted() {
    use axum::routing::get;

    let router = axum::Router::<u8>::new()
        .route("/required", get(app::required))
        .route("/tolerant", get(app::tolerant))
        .route("/checkout", get(app::per_request::checkout))
        .route("/list", get(app::list))
        .route("/optional", get(app::optional));
    assert!(router.has_routes());
}
