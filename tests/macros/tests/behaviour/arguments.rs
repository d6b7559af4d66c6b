//! The struct that `args = ..` defines.

use std::marker::PhantomData;
use std::path::PathBuf;
use std::sync::Arc;

use container::{Container, Injectable, PropKey, Resolver, Result, injectable};
use futures_executor::block_on;

use crate::{assert_mentions, failure};

struct Database(&'static str);

fn app() -> Container {
    Container::builder().instance(Database("main")).build().unwrap()
}

#[derive(Injectable)]
#[injectable(manual, args = ExportArgs)]
struct Export {
    database: Arc<Database>,
    #[inject(prop)]
    path: PathBuf,
    #[inject(prop, default = 9)]
    level: u8,
    #[inject(prop)]
    depth: Option<u8>,
}

#[test]
fn the_struct_has_the_required_props_and_the_container_fills_the_rest() -> Result<()> {
    let export: Export = ExportArgs { path: "out".into(), depth: Some(2) }.inject(&app())?;
    assert_eq!(
        (export.database.0, export.path.to_str(), export.level, export.depth),
        ("main", Some("out"), 9, Some(2))
    );
    Ok(())
}

#[test]
fn a_missing_dependency_is_an_error_at_its_field() {
    let error = failure(ExportArgs { path: "out".into(), depth: None }.inject(&Container::empty()));
    assert_mentions(&error, &["Database", "database"]);
}

#[test]
fn a_resolver_or_a_pointer_serves_as_the_container() -> Result<()> {
    #[injectable(manual, id = Nightly)]
    fn nightly(resolver: &Resolver) -> Result<Export> {
        ExportArgs { path: "nightly".into(), depth: None }.inject(resolver)
    }

    let app = Arc::new(app().child().register::<Nightly>().build()?);
    assert_eq!(app.get::<Export>()?.path.to_str(), Some("nightly"));
    assert_eq!(ExportArgs { path: "out".into(), depth: None }.inject(&app)?.database.0, "main");
    Ok(())
}

#[test]
fn an_async_constructor_is_awaited_in_a_future_that_is_send() -> Result<()> {
    struct Upload(String);

    #[injectable(manual, args = UploadArgs)]
    impl Upload {
        async fn new(database: Arc<Database>, #[inject(prop)] mut r#type: String) -> Self {
            r#type.push_str(database.0);
            Self(r#type)
        }
    }

    // The future of an annotated function must be `Send`.
    #[injectable(manual, id = Usual)]
    async fn usual(resolver: &Resolver) -> Result<Upload> {
        UploadArgs { r#type: "csv of ".into() }.inject_async(resolver).await
    }

    let app = app().child().register::<Usual>().build()?;
    assert_eq!(block_on(app.get_async::<Upload>())?.0, "csv of main");
    assert_eq!(block_on(UploadArgs { r#type: "zip of ".into() }.inject_async(&app))?.0, "zip of main");
    assert_mentions(&failure(UploadArgs { r#type: String::new() }.inject(&app)), &["async"]);
    Ok(())
}

#[test]
fn a_tuple_struct_gets_a_tuple_struct_and_a_keyed_prop_its_own_type() -> Result<()> {
    struct Title;
    impl PropKey for Title {
        type Value = &'static str;
    }

    #[injectable(manual, args = RowArgs)]
    struct Row(Arc<Database>, #[inject(prop)] u8, #[inject(prop = Title)] String);

    let row = RowArgs(4, "Tea".to_owned()).inject(&app())?;
    assert_eq!((row.0.0, row.1, &*row.2), ("main", 4, "Tea"));
    Ok(())
}

#[test]
fn the_struct_takes_only_the_generic_parameters_that_its_fields_name() -> Result<()> {
    #[derive(Injectable)]
    #[injectable(args = BatchArgs)]
    struct Batch<Format: ?Sized, Rows: IntoIterator + PartialEq<Format>, const N: usize, Tag = ()>
    where
        Rows::Item: Clone,
    {
        #[inject(prop)]
        rows: Rows,
        #[inject(prop)]
        ends: [Rows::Item; N],
        #[inject(skip)]
        unused: PhantomData<(Tag, Format)>,
    }

    let arguments: BatchArgs<Vec<u8>, 2> = BatchArgs { rows: vec![1, 2, 3], ends: [1, 3] };
    let batch: Batch<[u8], _, 2> = arguments.inject(&app())?;
    assert_eq!((batch.rows, batch.ends), (vec![1, 2, 3], [1, 3]));
    Ok(())
}

#[test]
fn self_in_a_prop_is_still_the_annotated_type() -> Result<()> {
    struct Node<T>([T; 2], Option<Box<Self>>);

    impl Node<u8> {
        const WIDTH: usize = 2;
    }

    #[injectable(manual, args = NodeArgs)]
    impl Node<u8> {
        fn new(#[inject(prop)] values: [u8; Self::WIDTH], #[inject(prop)] next: Option<Box<Self>>) -> Self {
            Self(values, next)
        }
    }

    let last = NodeArgs { values: [3, 4], next: None }.inject(&app())?;
    let first = NodeArgs { values: [1, 2], next: Some(Box::new(last)) }.inject(&app())?;
    assert_eq!((first.0, first.1.unwrap().0), ([1, 2], [3, 4]));
    Ok(())
}

mod library {
    #[container::injectable(manual, args = ReportArgs)]
    pub struct Report {
        /// How many pages there are.
        #[inject(prop)]
        pages: u8,
    }

    impl Report {
        pub fn pages(&self) -> u8 {
            self.pages
        }
    }

    pub struct Chart(pub u8);

    #[container::injectable(manual, args = ChartArgs)]
    impl Chart {
        #[cfg(test)]
        pub(super) fn new(#[inject(prop)] bars: u8) -> Self {
            Self(bars)
        }

        #[cfg(not(test))]
        pub(super) fn new(#[inject(prop)] slices: u8) -> Self {
            Self(slices)
        }
    }
}

#[test]
fn the_struct_is_as_visible_as_the_type_or_its_constructor() -> Result<()> {
    assert_eq!(library::ReportArgs { pages: 3 }.inject(&app())?.pages(), 3);
    assert_eq!(library::ChartArgs { bars: 5 }.inject(&app())?.0, 5);
    Ok(())
}
