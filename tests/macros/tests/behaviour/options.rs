//! Each option of `#[injectable(..)]` reaches the container.

use std::sync::{Arc, Mutex};

use container::{
    Builder, Container, Context, ErrorKind, Injectable, Outcome, Resolver, Result, Scan, injectable,
};
use futures_executor::block_on;

use crate::{assert_mentions, failure};

trait Word: Send + Sync {
    fn say(&self) -> String;
}

/// Annotated unit structs that say their own name.
macro_rules! words {
    ($($name:ident($($option:tt)*);)*) => {$(
        #[derive(container::Injectable)]
        #[injectable(kind = dyn crate::options::Word, $($option)*)]
        struct $name;

        impl crate::options::Word for $name {
            fn say(&self) -> String {
                stringify!($name).into()
            }
        }
    )*};
}

fn said(container: &Container) -> Result<String> {
    Ok(container.get::<dyn Word>()?.say())
}

#[derive(Default)]
struct Log(Mutex<Vec<String>>);

impl Log {
    fn push(&self, event: String) {
        self.0.lock().unwrap().push(event);
    }
}

#[test]
fn lifetimes_decide_what_is_shared() -> Result<()> {
    words! { Fresh(); PerChild(scoped); Once(singleton); }
    fn shared<K: Send + Sync + 'static>(a: &Container, b: &Container) -> Result<bool> {
        Ok(Arc::ptr_eq(&a.get::<K>()?, &b.get::<K>()?))
    }

    let app = Container::builder().register::<Fresh>().register::<PerChild>().register::<Once>().build()?;
    let (a, b) = (app.child().build()?, app.child().build()?);
    assert!(!shared::<Fresh>(&a, &a)?);
    assert!(shared::<PerChild>(&a, &a)? && !shared::<PerChild>(&a, &b)?);
    assert!(shared::<Once>(&a, &b)?);
    Ok(())
}

#[test]
fn context_name_priority_and_when_select() -> Result<()> {
    #[derive(Context)]
    struct Night;
    fn is_on(resolver: &Resolver) -> Result<bool> {
        Ok(resolver.get_optional::<bool>()?.is_some())
    }
    words! {
        High(priority = 1 + 1);
        Low(priority = -1);
        Dark(context = Night);
        Aside(name = "aside", priority = 9);
        Switched(when = is_on);
        Never(when = |_| Ok(false), priority = 9);
    }

    let app = Container::builder().register::<High>().register::<Low>().register::<Dark>();
    let app = app.register::<Aside>().register::<Switched>().register::<Never>().build()?;
    assert_eq!(said(&app)?, "High");
    assert_eq!(said(&app.with_context(Night))?, "Dark");
    assert_eq!(app.get_named::<dyn Word>("aside")?.say(), "Aside");
    assert_eq!(said(&app.child().instance(true).build()?)?, "Switched");
    Ok(())
}

#[test]
fn a_concrete_kind_is_converted_once_and_supplied_alone() -> Result<()> {
    struct Greeting(Arc<Log>);
    #[derive(Injectable)]
    #[injectable(kind = Greeting, singleton, close = |it, _| it.0.push("closed".into()))]
    struct Recipe(Arc<Log>);
    impl From<Recipe> for Greeting {
        fn from(Recipe(log): Recipe) -> Self {
            log.push("converted".into());
            Self(log)
        }
    }
    #[injectable(kind = String, id = Text)]
    fn text() -> &'static str {
        "text"
    }

    let app =
        Container::builder().instance(Log::default()).register::<Recipe>().register::<Text>().build()?;
    assert!(Arc::ptr_eq(&app.get::<Greeting>()?, &app.get::<Greeting>()?));
    assert!(app.get_optional::<Recipe>()?.is_none());
    assert_eq!(*app.get::<String>()?, "text");
    let log = app.get::<Log>()?;
    app.close(Outcome::Success)?;
    assert_eq!(*log.0.lock().unwrap(), ["converted", "closed"]);
    Ok(())
}

#[test]
fn init_runs_after_the_fields_are_filled_and_may_fail() -> Result<()> {
    #[derive(Injectable)]
    #[injectable(init = Self::halve)]
    struct Half(#[inject(get)] u8);
    impl Half {
        fn halve(&mut self) -> Result<(), &'static str> {
            self.0 = self.0.is_multiple_of(2).then_some(self.0 / 2).ok_or("odd")?;
            Ok(())
        }
    }
    #[injectable(id = Sorted, init = |list| list.sort_unstable())]
    fn sorted() -> Vec<u8> {
        vec![2, 1]
    }

    let with = |number: u8| Container::builder().instance(number).register::<Sorted>().build();
    assert_eq!(with(8)?.inject::<Half>()?.0, 4);
    assert_mentions(&failure(with(7)?.inject::<Half>()), &["Half", "odd"]);
    assert_eq!(*with(0)?.get::<Vec<u8>>()?, [1, 2]);
    Ok(())
}

#[test]
fn hooks_get_the_object_and_the_outcome() -> Result<()> {
    #[derive(Injectable)]
    #[injectable(scoped, close_async = Self::finish)]
    struct Session(Arc<Log>);
    impl Session {
        async fn finish(&self, outcome: Outcome) -> Result<()> {
            self.0.push(format!("session {outcome:?}"));
            Ok(())
        }
    }
    words! { Hello(); }
    #[injectable(id = Speaker, scoped, close = refuse)]
    fn speaker() -> Arc<dyn Word> {
        Arc::new(Hello)
    }
    fn refuse(word: &dyn Word, _: Outcome) -> Result<(), String> {
        Err(format!("{} is stuck", word.say()))
    }

    let app =
        Container::builder().instance(Log::default()).register::<Session>().register::<Speaker>().build()?;
    let request = app.child().build()?;
    request.get::<dyn Word>()?;
    request.get::<Session>()?;
    assert_mentions(&failure(block_on(request.close_async(Outcome::Success))), &["Hello is stuck"]);
    assert_eq!(*app.get::<Log>()?.0.lock().unwrap(), ["session Success"]);
    Ok(())
}

#[test]
fn decorators_wrap_in_the_order_that_over_and_under_give() -> Result<()> {
    struct Wrapped(&'static str, Arc<dyn Word>);
    impl Word for Wrapped {
        fn say(&self) -> String {
            format!("{}({})", self.0, self.1.say())
        }
    }
    #[injectable(decorates = dyn Word, id = Outer, over = Middle)]
    fn outer(#[inject(inner)] inner: Arc<dyn Word>) -> Arc<dyn Word> {
        Arc::new(Wrapped("outer", inner))
    }
    #[injectable(decorates = dyn Word, id = Inner, under = Middle)]
    fn inner(#[inject(inner)] inner: Arc<dyn Word>) -> Wrapped {
        Wrapped("inner", inner)
    }
    #[derive(Injectable)]
    #[injectable(decorates = dyn Word, under = Outer)]
    struct Middle(#[inject(inner)] Arc<dyn Word>);
    impl Word for Middle {
        fn say(&self) -> String {
            Wrapped("middle", self.0.clone()).say()
        }
    }
    words! { Core(); }

    let app = Container::builder().register::<Outer>().register::<Middle>().register::<Inner>();
    assert_eq!(said(&app.register::<Core>().build()?)?, "outer(middle(inner(Core)))");
    Ok(())
}

#[test]
fn an_input_is_never_built_whatever_its_fields() -> Result<()> {
    #[derive(Injectable)]
    #[injectable(input)]
    struct User(String);
    #[injectable(input)]
    #[derive(Debug, PartialEq)]
    enum Role {
        Guest,
    }
    #[derive(Injectable)]
    struct Page(Arc<User>, Arc<Role>);

    let app = Container::builder().register::<User>().register::<Role>().register::<Page>().build()?;
    assert_eq!(failure(app.get::<Page>()).kind(), ErrorKind::NotFound);
    let page = app.child().instance(User("Ada".into())).instance(Role::Guest).build()?.get::<Page>()?;
    assert_eq!((&*page.0.0, &*page.1), ("Ada", &Role::Guest));
    Ok(())
}

mod scanned {
    use super::*;

    // Not in alphabetical order, so that a sort by name would show.
    words! { Zebra(category = "animal", category = "striped"); Ant(category = "animal"); Hidden(manual); }

    #[injectable(setup)]
    fn between(builder: Builder) -> Result<Builder, String> {
        words! { Added(manual); }
        Ok(builder.register::<Added>())
    }

    words! { Last(); }

    fn listed(scan: Scan) -> Result<Vec<String>> {
        let words = Container::builder().scan(scan).build()?.get_all::<dyn Word>()?;
        Ok(words.iter().map(|word| word.say()).collect())
    }

    #[test]
    fn a_scan_keeps_source_order_also_inside_one_macro_call() -> Result<()> {
        assert_eq!(listed(Scan::new(module_path!()))?, ["Zebra", "Ant", "Added", "Last"]);
        Ok(())
    }

    #[test]
    fn categories_repeat() -> Result<()> {
        assert_eq!(listed(Scan::new(module_path!()).category("animal"))?, ["Zebra", "Ant"]);
        assert_eq!(listed(Scan::new(module_path!()).category("striped"))?, ["Zebra"]);
        Ok(())
    }
}

#[test]
fn a_kind_may_leave_its_lifetimes_and_arguments_to_inference() -> container::Result<()> {
    trait Parser<'a, T>: Send + Sync {
        fn parse(&self, text: &'a str) -> T;
    }
    trait Source<'a>: Send + Sync {}

    #[container::injectable(manual, kind = dyn Parser<_>, kind = dyn Source)]
    struct Length;

    impl Source<'_> for Length {}
    impl Parser<'_, usize> for Length {
        fn parse(&self, text: &str) -> usize {
            text.len()
        }
    }

    let app = container::Container::builder().register::<Length>().build()?;
    assert_eq!(app.get::<dyn Parser<'static, usize>>()?.parse("tea"), 3);
    app.get::<dyn Source<'static>>().map(drop)
}
