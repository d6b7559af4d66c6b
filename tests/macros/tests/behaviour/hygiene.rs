//! Generated code is unmoved by the names, lints and macros around it.

use container::{Container, Result, props};

/// No prelude, and another meaning for each name that the macros could be tempted to use.
#[no_implicit_prelude]
#[allow(dead_code, non_camel_case_types, non_upper_case_globals, unused_macros)]
mod hostile {
    macro_rules! shadow {
        ($($name:ident)*) => { $(pub struct $name;)* };
    }
    shadow! {
        Arc Box Option Some None Result Ok Err Into Default Clone Send Sync Any Item Field Entry Frame
        bool str u32 usize frame field fields object needs error value slot outcome builder
    }
    mod core {}
    mod std {}
    mod container {}
    macro_rules! line {
        () => {};
    }
    macro_rules! file {
        () => {};
    }
    macro_rules! module_path {
        () => {};
    }

    pub trait Marked: ::container::Context {}

    #[derive(::container::Context, ::core::clone::Clone)]
    #[context(is = dyn Marked)]
    pub struct Base(pub u8);

    impl Marked for Base {}

    #[derive(::container::Context)]
    pub struct Derived(#[context(base)] pub Base);

    #[derive(::container::Injectable)]
    #[injectable(scoped, context = Base, close = |_, _| (), close_async = async |_, _| (), init = |_| ())]
    pub struct Part {
        #[inject(context(Base, attr = 0))]
        pub number: u16,
        #[inject(default = "text")]
        pub text: ::std::string::String,
        #[inject(expr = "$$")]
        pub dollar: ::std::string::String,
    }

    #[::container::injectable]
    async fn make(part: ::std::sync::Arc<Part>, _: &::container::Resolver) -> u64 {
        part.number as u64
    }

    #[::container::injectable(setup)]
    fn setup(it: ::container::Builder) -> ::container::Builder {
        it
    }
}

#[test]
fn clashing_names_change_nothing() -> Result<()> {
    let app = Container::builder().scan(concat!(module_path!(), "::hostile")).build()?;
    let request = app.child().context(hostile::Derived(hostile::Base(7))).build()?;
    assert_eq!(*futures_executor::block_on(request.get_async::<u64>())?, 7);
    let part = request.get::<hostile::Part>()?;
    assert_eq!([&part.text, &part.dollar], ["text", "$"]);
    futures_executor::block_on(request.close_async(container::Outcome::Success))
}

/// `forbid` also refuses any `allow` in generated code.
#[forbid(unsafe_code, unused_imports, unused_qualifications, unused_results, unused_variables, dead_code)]
#[forbid(
    non_snake_case,
    non_camel_case_types,
    trivial_casts,
    single_use_lifetimes,
    elided_lifetimes_in_paths
)]
#[deny(warnings, clippy::pedantic, clippy::nursery)]
mod linted {
    use std::sync::Arc;

    use container::{Context, Injectable, injectable};

    #[derive(Context)]
    pub struct Page;

    #[derive(Injectable)]
    #[injectable(context = Page)]
    pub struct r#Match {
        #[inject(default = 1)]
        pub r#type: u8,
        pub r#ref: Arc<u16>,
    }

    #[injectable(id = Raw)]
    const fn r#fn(#[inject(default = 2)] r#in: u16) -> u16 {
        r#in
    }

    #[deprecated]
    #[injectable]
    const fn old() -> u32 {
        3
    }
}

#[test]
fn raw_identifiers_are_known_without_their_prefix() -> Result<()> {
    let scanned = Container::builder().scan(concat!(module_path!(), "::linted::Match"));
    let app = scanned.scan(concat!(module_path!(), "::linted::fn")).context(linted::Page).build()?;
    let built = app.get_with::<linted::Match>(props! { r#type: 9 })?;
    assert_eq!((built.r#type, *built.r#ref), (9, 2));
    assert_eq!(*app.get_with::<u16>(props! { r#in: 5 })?, 5);
    Ok(())
}

mod framework {
    pub use container as di;

    pub trait View: Send + Sync {
        fn render(&self) -> String;
    }

    macro_rules! view {
        ($name:ident for $kind:ty { $($field:ident: $ty:ty = $default:expr),* }) => {
            #[$crate::hygiene::framework::di::injectable(crate = $crate::hygiene::framework::di, kind = $kind)]
            struct $name { $(#[inject(default = $default)] $field: $ty),* }

            impl $crate::hygiene::framework::View for $name {
                fn render(&self) -> String {
                    [$(self.$field.to_string()),*].join(" ")
                }
            }
        };
    }
    pub(super) use view;
}

mod site {
    super::framework::view!(Banner for dyn super::framework::View { title: String = "Sale", depth: u8 = 1 + 1 });
}

#[test]
fn a_frameworks_macro_records_its_callers_module() -> Result<()> {
    let app = Container::builder().scan(concat!(module_path!(), "::site")).build()?;
    assert_eq!(app.get::<dyn framework::View>()?.render(), "Sale 2");
    Ok(())
}

mod spellings {
    pub mod imported {
        use container::{Injectable, injectable};

        #[derive(Injectable)]
        #[injectable(name = "derive")]
        #[injectable(kind = u8)]
        pub struct Derive;

        #[injectable(name = "attribute", kind = u8)]
        pub struct Attribute {
            #[cfg(any())]
            gone: NotCompiled,
        }

        #[injectable(name = "stacked")]
        #[injectable(singleton)]
        fn stacked() -> u8 {
            1
        }
    }

    pub mod by_path {
        use container::Injectable;

        #[derive(Injectable)]
        #[container::injectable(name = "below", kind = u8)]
        pub struct Below;

        #[container::injectable(name = "above", kind = u8)]
        #[derive(Clone, Injectable)]
        pub struct Above;
    }

    macro_rules! into_one {
        ($($ty:ty),*) => {$(
            impl From<$ty> for u8 {
                fn from(_: $ty) -> u8 {
                    1
                }
            }
        )*};
    }
    into_one!(imported::Derive, imported::Attribute, by_path::Below, by_path::Above);
}

#[test]
fn the_derive_and_the_attribute_combine_into_one_registration() -> Result<()> {
    let scan = container::Scan::new(concat!(module_path!(), "::spellings"));
    assert_eq!(scan.entries().len(), 5);
    let group = Container::builder().scan(scan).build()?.get_group::<u8>()?;
    let mut names: Vec<&str> = group.iter().map(|(name, _)| name).collect();
    names.sort_unstable();
    assert_eq!(names, ["above", "attribute", "below", "derive", "stacked"]);
    Ok(())
}
