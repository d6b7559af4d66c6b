//! Which bodies run, as the container and its inputs change.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use container::remember::{Fingerprint, Memory};
use container::{Builder, Container, Context, ErrorKind, Lifetime, Registration, injectable, props};

use crate::support::{NOTHING, log, memory, ran};

#[derive(Context)]
struct Page {
    folder: &'static str,
    text: &'static str,
}

#[derive(Fingerprint)]
struct Crumbs(String);

#[derive(Fingerprint)]
struct Html(String);

#[injectable(remember, id = MakeCrumbs)]
fn crumbs(
    #[inject(context(Page, attr = folder))] folder: String,
    #[inject(param = "site", default = "Home")] site: String,
) -> Crumbs {
    log("crumbs");
    Crumbs(format!("{site}/{}", folder.to_lowercase()))
}

#[injectable(remember, id = MakeHtml)]
fn html(crumbs: Arc<Crumbs>, #[inject(context(Page, attr = text))] text: String) -> Html {
    log("html");
    Html(format!("{}: {text}", crumbs.0))
}

/// It has the parameters of `crumbs`, so only the function's identity tells their keys apart.
#[injectable(remember, id = Shouting, when = |resolver| Ok(resolver.context::<Page>().unwrap().text == "!"))]
fn shouting(
    #[inject(context(Page, attr = folder))] folder: String,
    #[inject(param = "site", default = "Home")] site: String,
) -> Crumbs {
    log("shouting");
    Crumbs(format!("{site}/{folder}").to_uppercase())
}

#[injectable(remember, id = Bracketed, decorates = Crumbs)]
fn bracketed(#[inject(inner)] inner: Arc<Crumbs>) -> Crumbs {
    log("bracketed");
    Crumbs(format!("[{}]", inner.0))
}

fn site() -> Builder {
    Container::builder().register::<MakeCrumbs>().register::<MakeHtml>()
}

fn render(site: &Container, folder: &'static str, text: &'static str) -> String {
    site.with_context(Page { folder, text }).get::<Html>().unwrap().0.clone()
}

fn settings(site: &str) -> config::Config {
    config::Config::builder().set_override("site", site).unwrap().build().unwrap()
}

#[test]
fn without_a_memory_every_body_runs() {
    let site = site().build().unwrap();
    assert_eq!([render(&site, "a", "1"), render(&site, "a", "1")], ["Home/a: 1", "Home/a: 1"]);
    assert_eq!(ran(), ["crumbs", "html", "crumbs", "html"]);
}

#[test]
fn pages_share_their_folders_crumbs_and_a_repeat_runs_nothing() {
    let site = site().memory(memory()).build().unwrap();
    let all = || [render(&site, "a", "1"), render(&site, "a", "2"), render(&site, "b", "1")];
    assert_eq!(all(), ["Home/a: 1", "Home/a: 2", "Home/b: 1"]);
    assert_eq!(ran(), ["crumbs", "html", "html", "crumbs", "html"]);
    assert_eq!(all(), ["Home/a: 1", "Home/a: 2", "Home/b: 1"]);
    assert_eq!(ran(), NOTHING);
}

#[test]
fn a_change_that_gives_the_same_result_goes_no_further() {
    let site = site().memory(memory()).build().unwrap();
    render(&site, "a", "1");
    ran();
    assert_eq!(render(&site, "A", "1"), "Home/a: 1");
    assert_eq!(ran(), ["crumbs"]);
}

#[test]
fn a_predicate_is_asked_at_every_lookup() {
    let site = site().register::<Shouting>().memory(memory()).build().unwrap();
    assert_eq!([render(&site, "a", "1"), render(&site, "a", "!")], ["Home/a: 1", "HOME/A: !"]);
    assert_eq!(ran(), ["crumbs", "html", "shouting", "html"]);
}

#[test]
fn generations_inherit_the_memory_and_see_new_settings_and_decorators() {
    let first = site().config(settings("One")).memory(memory()).build().unwrap();
    assert_eq!(render(&first, "a", "1"), "One/a: 1");
    let second = first.rebuild().config(settings("Two")).build().unwrap();
    assert_eq!(render(&second, "a", "1"), "Two/a: 1");
    ran();
    let third = second.rebuild().config(settings("One")).register::<Bracketed>().build().unwrap();
    assert_eq!(render(&third, "a", "1"), "[One/a]: 1");
    assert_eq!(ran(), ["bracketed", "html"]);
    assert_eq!(render(&first, "a", "1"), "One/a: 1");
    assert_eq!(ran(), NOTHING);
}

#[test]
fn a_generation_can_have_another_memory() {
    let (old, new) = (memory(), memory());
    let first = site().memory(old.clone()).build().unwrap();
    render(&first, "a", "1");
    let second = first.rebuild().memory(new.clone()).build().unwrap();
    let third = second.rebuild().build().unwrap();
    ran();
    assert_eq!([&second, &third, &first].map(|site| render(site, "a", "1")), ["Home/a: 1"; 3]);
    assert_eq!(ran(), ["crumbs", "html"]);
    assert_eq!([old, new].map(|memory| memory.report().function("html").unwrap().hits()), [1, 1]);
}

#[test]
fn children_inherit_the_memory_or_bring_their_own() {
    let root = site().memory(memory()).build().unwrap();
    render(&root, "a", "1");
    ran();
    assert_eq!(render(&root.child().instance(5_u8).build().unwrap(), "a", "1"), "Home/a: 1");
    assert_eq!(ran(), NOTHING);
    assert_eq!(render(&root.child().instance(Crumbs("own".into())).build().unwrap(), "a", "1"), "own: 1");
    assert_eq!(ran(), ["html"]);

    let child = site().build().unwrap().child().memory(memory()).build().unwrap();
    assert_eq!([render(&child, "a", "1"), render(&child, "a", "1")], ["Home/a: 1"; 2]);
    assert_eq!(ran(), ["crumbs", "html"]);
}

#[test]
fn an_async_lookup_remembers_a_function_with_an_async_dependency() {
    #[injectable(id = Fetch)]
    async fn fetch() -> Crumbs {
        log("fetch");
        Crumbs("far".into())
    }
    let builder = Container::builder().register::<Fetch>().register::<MakeHtml>();
    let site = builder.context(Page { folder: "a", text: "1" }).memory(memory()).build().unwrap();
    for _ in 0..2 {
        assert_eq!(futures_executor::block_on(site.get_async::<Html>()).unwrap().0, "far: 1");
    }
    assert_eq!(ran(), ["fetch", "html", "fetch"]);
}

#[test]
fn a_shared_result_is_not_taken_for_a_singleton() {
    static NEXT: AtomicU32 = AtomicU32::new(0);

    #[injectable(id = Tick)]
    fn tick() -> u32 {
        NEXT.fetch_add(1, Relaxed) / 3
    }
    #[injectable(remember, id = Show)]
    fn show(tick: Arc<u32>) -> Crumbs {
        Crumbs(tick.to_string())
    }
    let app = Container::builder().register::<Tick>().register::<Show>().memory(memory()).build().unwrap();
    let shown: String = (0..9).map(|_| app.get::<Crumbs>().unwrap().0.clone()).collect();
    assert_eq!(shown, "000111222");
}

#[test]
fn a_registration_can_make_a_remembered_function_a_singleton() {
    #[injectable(remember, id = Fixed)]
    fn fixed() -> Crumbs {
        log("fixed");
        Crumbs("fixed".into())
    }
    let memory = memory();
    for _ in 0..2 {
        let singleton = Registration::of::<Fixed>().lifetime(Lifetime::Singleton);
        let app = Container::builder().add(singleton).memory(memory.clone()).build().unwrap();
        assert_eq!(app.get::<Crumbs>().unwrap().0, "fixed");
    }
    assert_eq!(ran(), ["fixed"]);
}

#[test]
fn errors_and_panics_are_never_stored() {
    static ATTEMPTS: AtomicU32 = AtomicU32::new(0);

    #[injectable(remember, id = Flaky)]
    fn flaky() -> Result<Crumbs, &'static str> {
        match ATTEMPTS.fetch_add(1, Relaxed) {
            0 => Err("not yet"),
            1 => panic!("nor now"),
            _ => Ok(Crumbs("now".into())),
        }
    }
    let app = Container::builder().register::<Flaky>().memory(memory()).build().unwrap();
    assert!(app.get::<Crumbs>().err().unwrap().to_string().contains("not yet"));
    assert!(catch_unwind(AssertUnwindSafe(|| app.get::<Crumbs>())).is_err());
    assert!(Arc::ptr_eq(&app.get::<Crumbs>().unwrap(), &app.get::<Crumbs>().unwrap()));
    assert_eq!(ATTEMPTS.load(Relaxed), 3);
}

#[test]
fn verify_runs_each_hit_and_names_a_body_that_reads_something_else() {
    static CLOCK: AtomicU32 = AtomicU32::new(0);

    #[injectable(remember, id = Stamped)]
    fn stamped(#[inject(prop)] text: &'static str) -> Crumbs {
        log("stamped");
        Crumbs(format!("{text} {}", CLOCK.load(Relaxed)))
    }
    let app =
        Container::builder().register::<Stamped>().memory(Memory::new(1 << 20).verify()).build().unwrap();
    let get = || app.get_with::<Crumbs>(props! { text: "secret" });
    assert!(get().is_ok() && get().is_ok());
    assert_eq!(ran(), ["stamped", "stamped"]);
    CLOCK.store(1, Relaxed);
    let error = get().err().unwrap();
    assert_eq!(error.kind(), ErrorKind::Factory);
    let message = error.to_string();
    assert!(message.contains("`stamped`") && message.contains("two different results"), "{message}");
    assert!(!message.contains("secret"), "{message}");
}
