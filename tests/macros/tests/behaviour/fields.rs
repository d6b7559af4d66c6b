//! Each field type, and each option of `#[inject(..)]`.

use std::sync::Arc;

use container::{
    Container, Error, ErrorKind, Injectable, Needs, Operator, PropKey, Props, Resolver, Result, props,
};

use crate::{assert_mentions, failure};

trait Store: Send + Sync {
    fn label(&self) -> &str;
}

#[derive(Injectable)]
#[injectable(kind = dyn Store)]
struct Disk;

impl Store for Disk {
    fn label(&self) -> &str {
        "disk"
    }
}

#[derive(Injectable)]
#[injectable(kind = dyn Store)]
struct Memory;

impl Store for Memory {
    fn label(&self) -> &str {
        "memory"
    }
}

#[derive(Clone, Debug, PartialEq)]
struct Site {
    title: &'static str,
    limits: (u8, (u16, u16)),
}

impl Site {
    fn shout(&self, marks: usize) -> String {
        self.title.to_uppercase() + &"!".repeat(marks)
    }
}

const SITE: Site = Site { title: "shop", limits: (1, (2, 3)) };

#[test]
fn named_tuple_and_unit_structs_are_built() -> Result<()> {
    type Alias = Arc<dyn Store>;
    #[derive(Injectable)]
    struct Named {
        store: Alias,
    }
    #[derive(Injectable)]
    struct Tuple(Arc<Named>, #[inject(default = 7)] u8);

    let app = Container::builder().register::<Disk>().register::<Tuple>().build()?;
    let tuple = app.get::<Tuple>()?;
    assert_eq!((tuple.0.store.label(), tuple.1), ("disk", 7));
    assert_eq!(app.get_with::<Tuple>(Props::new().with_named("1", 9))?.1, 9);
    Ok(())
}

#[test]
fn get_plucks_fields_and_calls_methods() -> Result<()> {
    #[derive(Injectable)]
    struct Page {
        #[inject(get(Site, attr = title))]
        title: String,
        #[inject(get(Site, attr = limits.1.0))]
        widened: u64,
        #[inject(get(Site, attr = "limits.0"))]
        quoted: Option<u8>,
        #[inject(get(Site, attr = shout(2)))]
        loud: String,
        #[inject(get(Site, attr = title.chars().rev().collect::<String>()))]
        reversed: String,
        #[inject(get(dyn Store, attr = label()))]
        store: String,
        #[inject(get)]
        whole: Site,
    }

    let page: Page = Container::builder().instance(SITE).register::<Disk>().build()?.inject()?;
    assert_eq!([page.title, page.loud, page.reversed, page.store], ["shop", "SHOP!!", "pohs", "disk"]);
    assert_eq!((page.widened, page.quoted, page.whole), (2, Some(1), SITE));
    Ok(())
}

#[test]
fn get_of_a_kind_gives_the_expected_implementation_or_fails() -> Result<()> {
    #[derive(Injectable)]
    struct Backup(#[inject(get(dyn Store))] Arc<Disk>);

    let app = Container::builder().register::<Disk>().build()?;
    assert_eq!(app.inject::<Backup>()?.0.label(), "disk");
    let replaced = app.child().register::<Memory>().build()?;
    assert_eq!(failure(replaced.inject::<Backup>()).kind(), ErrorKind::WrongType);
    Ok(())
}

#[test]
fn name_narrows_each_kind_of_lookup() -> Result<()> {
    const ARCHIVE: &str = "archive";
    #[container::injectable(name = ARCHIVE, id = Archive)]
    fn archive() -> Site {
        Site { title: "old", ..SITE }
    }
    #[derive(Injectable)]
    struct Report {
        #[inject(name = "archive")]
        required: Arc<Site>,
        #[inject(name = "nowhere")]
        optional: Option<Arc<Site>>,
        #[inject(name = ARCHIVE)]
        lazy: container::Lazy<Site>,
        #[inject(get, name = "archive")]
        cloned: Site,
        #[inject(name = "archive", get(Site, attr = title))]
        plucked: String,
    }

    let app = Container::builder().instance(SITE).register::<Archive>().build()?;
    let report: Report = app.inject()?;
    let titles = [report.required.title, report.lazy.get()?.title, report.cloned.title, &report.plucked];
    assert_eq!(titles, ["old"; 4]);
    assert!(report.optional.is_none());
    Ok(())
}

#[test]
fn default_is_the_last_resort() -> Result<()> {
    #[derive(Injectable)]
    struct Page {
        #[inject(default = Arc::new(Memory))]
        store: Arc<dyn Store>,
        #[inject(get(Site, attr = title), default = "untitled")]
        title: String,
        #[inject(default = "own")]
        text: String,
        #[inject(default)]
        count: u32,
        #[inject(default = Self::DEPTH + 1)]
        depth: u32,
    }
    impl Page {
        const DEPTH: u32 = 2;
    }

    let bare: Page = Container::empty().inject()?;
    assert_eq!((bare.store.label(), &*bare.title, bare.count, bare.depth), ("memory", "untitled", 0, 3));

    let app =
        Container::builder().register::<Disk>().instance(SITE).instance(String::from("shared")).build()?;
    let filled: Page = app.inject()?;
    assert_eq!([filled.store.label(), &filled.title, &filled.text], ["disk", "shop", "own"]);
    assert_eq!(app.inject_with::<Page>(props! { title: "prop" })?.title, "prop");
    Ok(())
}

#[test]
fn default_does_not_hide_a_failure_further_down() -> Result<()> {
    #[container::injectable(id = Broken)]
    fn broken() -> std::io::Result<Site> {
        Err(std::io::Error::other("unreadable"))
    }
    #[derive(Injectable)]
    struct Page(#[inject(get(Site, attr = title), default)] String);

    let app = Container::builder().register::<Broken>().build()?;
    assert_eq!(failure(app.inject::<Page>().map(|page| page.0)).kind(), ErrorKind::Factory);
    Ok(())
}

#[test]
fn props_come_by_name_or_by_key() -> Result<()> {
    struct Heading;
    impl PropKey for Heading {
        type Value = &'static str;
    }
    #[derive(Injectable)]
    struct Card {
        #[inject(prop)]
        width: u32,
        #[inject(prop = Heading, default = "none")]
        caption: String,
    }

    let app = Container::empty();
    let card: Card = app.inject_with(props! { width: 3 }.with::<Heading>("Sale"))?;
    assert_eq!((card.width, &*card.caption), (3, "Sale"));
    assert_eq!(app.inject_with::<Card>(props! { width: 3 })?.caption, "none");
    let error = failure(app.inject::<Card>());
    assert_eq!(error.kind(), ErrorKind::Prop);
    assert_mentions(&error, &["width"]);
    Ok(())
}

#[test]
fn skip_gives_the_default_and_refuses_props() -> Result<()> {
    #[derive(Injectable)]
    struct Counter {
        #[inject(skip)]
        store: Option<Arc<dyn Store>>,
        #[inject(skip)]
        hits: u32,
    }

    let app = Container::builder().register::<Disk>().build()?;
    let counter: Counter = app.inject()?;
    assert!(counter.store.is_none() && counter.hits == 0);
    assert_eq!(failure(app.inject_with::<Counter>(props! { hits: 1 })).kind(), ErrorKind::Prop);
    Ok(())
}

/// Parses the site's title as whatever the field is.
struct Parsed<T>(std::marker::PhantomData<T>);

fn parsed<T>() -> Parsed<T> {
    Parsed(std::marker::PhantomData)
}

impl<T: std::str::FromStr<Err: std::error::Error + Send + Sync + 'static>> Operator for Parsed<T> {
    type Output = T;

    fn declare(&self, needs: &mut Needs) {
        needs.get::<Site>();
    }

    fn resolve(&self, resolver: &Resolver) -> Result<T> {
        resolver.get::<Site>()?.title.parse().map_err(Error::other)
    }
}

#[test]
fn an_operator_is_checked_and_takes_its_type_from_the_field() -> Result<()> {
    #[derive(Injectable)]
    struct Year(#[inject(with = parsed())] u16);

    let with = |title| Container::builder().instance(Site { title, ..SITE }).register::<Year>().build();
    assert_eq!(with("1999")?.get::<Year>()?.0, 1999);
    assert_eq!(failure(with("soon")?.get::<Year>()).kind(), ErrorKind::Factory);
    assert_eq!(failure(Container::builder().register::<Year>().build()).kind(), ErrorKind::NotFound);
    Ok(())
}

#[test]
fn an_error_has_the_line_of_the_field() {
    const FIRST_LINE: u32 = line!() + 1;
    #[derive(Injectable)]
    struct Checkout {
        #[inject(default)]
        _note: String,
        #[cfg(any())]
        gone: NotCompiled,
        _store: Arc<dyn Store>,
    }

    let site = format!("{}:{}", file!(), FIRST_LINE + 6);
    assert_mentions(
        &failure(Container::builder().register::<Checkout>().build()),
        &["Checkout._store", &site],
    );
    assert_mentions(&failure(Container::empty().inject::<Checkout>()), &["Checkout._store", &site]);
}
