//! Values for one lookup that take the place of fields.

use std::sync::Arc;

use container::{Container, ErrorKind, Injectable, PropKey, Props, Registration, Result, injectable, props};

use crate::support::*;

#[derive(Injectable)]
#[injectable(kind = dyn Service, scoped)]
struct Banner {
    #[inject(default = "Welcome")]
    title: String,
    #[inject(skip)]
    _clicks: u32,
}

impl Service for Banner {
    fn label(&self) -> String {
        self.title.clone()
    }
}

fn label_with(container: &Container, props: Props) -> Result<String> {
    Ok(container.get_with::<dyn Service>(props)?.label())
}

#[test]
fn a_lookup_with_props_neither_reads_nor_fills_a_cache() -> Result<()> {
    for registration in [Registration::of::<Banner>(), Registration::of::<Banner>().singleton()] {
        let request = child_of(&Container::builder().add(registration).build()?);
        assert_eq!(label_with(&request, props! { title: "A" })?, "A");
        assert_eq!(label_with(&request, props! { title: "B" })?, "B");
        assert_eq!(winner(&request), "Welcome");
        assert_eq!(label_with(&request, props! { title: "C" })?, "C");
        assert!(Arc::ptr_eq(&request.get_with::<Banner>(props! {})?, &request.get::<Banner>()?));
    }
    Ok(())
}

#[test]
fn props_pass_over_ready_instances() -> Result<()> {
    let app = Container::builder().register::<Banner>().add(ready("root")).build()?;
    let request = app.child().instance_as(service("child")).build()?;
    assert_eq!(label_with(&request, props! { title: "A" })?, "A");
    assert_eq!(label_with(&request, Props::new())?, "child");

    let only_ready = Container::builder().add(ready("root")).build()?;
    fails(
        label_with(&only_ready, props! { title: "A" }),
        ErrorKind::NotFound,
        &["passes over ready instances"],
    );
    Ok(())
}

#[test]
fn props_reach_only_the_object_asked_for_and_spare_its_field_the_lookup() -> Result<()> {
    #[derive(Injectable)]
    struct Page {
        #[inject(prop)]
        title: String,
        banner: Arc<Banner>,
        unregistered: Arc<u8>,
    }
    let request = child_of(&Container::builder().register::<Banner>().build()?);
    let page = request.inject_with::<Page>(props! { title: "Home", unregistered: Arc::new(7_u8) })?;
    assert_eq!((&*page.title, &*page.banner.title, *page.unregistered), ("Home", "Welcome", 7));
    Ok(())
}

#[test]
fn props_set_a_functions_parameters() -> Result<()> {
    #[injectable(id = Link)]
    fn link(#[inject(prop)] r#ref: String) -> Arc<dyn Service> {
        service(r#ref)
    }
    let app = Container::builder().register::<Link>().build()?;
    assert_eq!(label_with(&app, props! { r#ref: "/home" })?, "/home");
    fails(
        app.get::<dyn Service>(),
        ErrorKind::Prop,
        &["the prop `ref` was not passed", at!("fn link"), "get_with"],
    );
    Ok(())
}

#[derive(Injectable)]
struct Fits {
    #[inject(default)]
    small: u8,
    #[inject(default)]
    ratio: f32,
    #[inject(default)]
    note: Option<String>,
    #[inject(default = service("none"))]
    footer: Arc<dyn Service>,
}

#[test]
fn literals_fit_the_types_that_hold_them() -> Result<()> {
    let fits = Container::empty()
        .inject_with::<Fits>(props! { small: 255, ratio: 0.5, note: "hi", footer: service("x") })?;
    assert_eq!(
        (fits.small, fits.ratio, fits.note.as_deref(), &*fits.footer.label()),
        (255, 0.5, Some("hi"), "x")
    );
    Ok(())
}

#[test]
fn any_other_value_is_an_error_with_both_types_and_no_value() {
    let refused = |props: Props, parts: &[&str]| {
        fails(Container::empty().inject_with::<Fits>(props), ErrorKind::Prop, parts)
    };
    refused(props! { small: -1 }, &["`i32`", "does not fit", "`u8`", "Fits.small", at!("small: u8")]);
    refused(props! { ratio: 1e300 }, &["`f64`", "does not fit", "`f32`"]);
    refused(props! { footer: Arc::new(Labelled("x".into())) }, &["`Arc<Labelled>`", "as Arc<dyn Service>"]);
    assert!(!refused(props! { small: "hunter2" }, &["`&str`", "`u8`"]).to_string().contains("hunter2"));
    assert!(!refused(props! { small: 70707 }, &[]).to_string().contains("70707"));
}

#[test]
fn a_name_that_only_another_implementation_has_is_ignored() -> Result<()> {
    #[derive(Injectable)]
    #[injectable(kind = dyn Service, context = Guest)]
    struct Logo;
    services!(Logo);

    let app = Container::builder().register::<Banner>().register::<Logo>().context(Guest).build()?;
    assert_eq!(label_with(&app, props! { title: "A" })?, "Logo");
    let parts = ["`Logo`", "no prop `titel`", "did you mean `title`?"];
    fails(label_with(&app, props! { titel: "A" }), ErrorKind::Prop, &parts);
    fails(app.get_with::<Logo>(props! { title: "A" }), ErrorKind::Prop, &["no prop `title`"]);
    fails(app.inject_with::<Banner>(props! { titel: "A" }), ErrorKind::Prop, &["did you mean `title`?"]);
    fails(
        app.get_with::<Banner>(props! { _clicks: 1 }),
        ErrorKind::Prop,
        &["cannot set `_clicks`", "`skip`"],
    );
    Ok(())
}

#[test]
fn a_typed_key_sets_a_field_whatever_it_is_called() -> Result<()> {
    struct Level;
    impl PropKey for Level {
        type Value = u8;
    }
    #[derive(Injectable)]
    struct Heading {
        #[inject(prop = Level)]
        rank: u8,
    }
    let app = Container::builder().register::<Heading>().register::<Banner>().build()?;
    assert_eq!(app.get_with::<Heading>(Props::new().with::<Level>(1).with::<Level>(2))?.rank, 2);
    fails(app.get::<Heading>(), ErrorKind::Prop, &["Heading.rank", "with::<Level>"]);
    fails(app.get_with::<Banner>(Props::new().with::<Level>(2)), ErrorKind::Prop, &["the key `Level`"]);
    Ok(())
}

#[test]
fn build_refuses_a_field_whose_supplier_requires_a_prop() {
    #[derive(Injectable)]
    #[injectable(kind = dyn Service)]
    struct Button(
        #[inject(prop)]
        #[allow(dead_code)]
        String,
    );
    services!(Button);

    let form = || Registration::from_fn(|_: Arc<dyn Service>| Arc::new(()));
    let parts = ["was not passed", "Button.0", at!("let form"), "`Provider`"];
    fails(Container::builder().register::<Button>().add(form()).build(), ErrorKind::Prop, &parts);
}
