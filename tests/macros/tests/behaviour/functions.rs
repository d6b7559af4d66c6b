//! Free functions and constructors.

use std::io;
use std::sync::Arc;

use container::{Container, ErrorKind, Resolver, Result, injectable, props};
use futures_executor::block_on;

use crate::{assert_mentions, failure};

trait Shape: Send + Sync {
    fn sides(&self) -> u8;
}

trait Drawable: Shape {}

#[derive(Debug, PartialEq)]
struct Polygon(u8);

impl Shape for Polygon {
    fn sides(&self) -> u8 {
        self.0
    }
}

impl Drawable for Polygon {}

type Fallible<T> = std::result::Result<T, String>;
type SharedShape = Arc<dyn Shape>;

#[test]
fn every_shape_of_return_type_supplies_its_kind() -> Result<()> {
    macro_rules! supplies {
        ($($returned:ty = $value:expr => $kind:ty;)*) => {$({
            #[injectable(id = Maker)]
            fn make() -> $returned {
                $value
            }
            let app = Container::builder().register::<Maker>().build()?;
            assert_eq!(app.get::<$kind>()?.sides(), 3, stringify!($returned));
        })*};
    }
    supplies! {
        Polygon = Polygon(3) => Polygon;
        Arc<Polygon> = Arc::new(Polygon(3)) => Polygon;
        Box<Polygon> = Box::new(Polygon(3)) => Polygon;
        SharedShape = Arc::new(Polygon(3)) => dyn Shape;
        Box<dyn Shape> = Box::new(Polygon(3)) => dyn Shape;
        io::Result<Polygon> = Ok(Polygon(3)) => Polygon;
        Fallible<SharedShape> = Ok(Arc::new(Polygon(3))) => dyn Shape;
        Result<Box<dyn Shape>> = Ok(Box::new(Polygon(3))) => dyn Shape;
    }
    Ok(())
}

#[test]
fn a_function_supplies_further_kinds_from_one_object() -> Result<()> {
    #[injectable(id = Square, singleton, kind = dyn Shape, kind = dyn Drawable)]
    fn square() -> Arc<dyn Drawable> {
        Arc::new(Polygon(4))
    }

    let app = Container::builder().register::<Square>().build()?;
    let drawable: Arc<dyn Shape> = app.get::<dyn Drawable>()?;
    assert!(Arc::ptr_eq(&drawable, &app.get::<dyn Shape>()?));
    assert_eq!(app.get_all::<dyn Drawable>()?.len(), 1, "naming the returned kind again adds nothing");
    Ok(())
}

#[test]
fn parameters_are_injected_like_fields_and_the_function_stays_callable() -> Result<()> {
    #[injectable(id = Sum)]
    fn sum(
        base: Arc<Polygon>,
        #[inject(default = 1)] mut extra: u8,
        #[inject(prop, default)] (a, b): (u8, u8),
    ) -> u8 {
        extra += a + b;
        base.0 + extra
    }

    let app = Container::builder().instance(Polygon(3)).register::<Sum>().build()?;
    assert_eq!(*app.get::<u8>()?, 4);
    assert_eq!(*app.get_with::<u8>(props! { extra: 10 })?, 13);
    assert_eq!(sum(Arc::new(Polygon(1)), 2, (3, 4)), 10);
    assert_mentions(&failure(Container::builder().register::<Sum>().build()), &["sum.base", "Polygon"]);
    Ok(())
}

#[test]
fn a_resolver_may_stand_anywhere_among_the_parameters() -> Result<()> {
    use container::Resolver as Lookup;
    #[injectable(id = Label)]
    fn label(lookup: &Lookup, base: Arc<Polygon>, again: &Resolver) -> Result<String> {
        Ok(format!("{} {} {}", lookup.get::<u8>()?, base.0, again.get::<bool>()?))
    }

    let wiring = || Container::builder().instance(Polygon(3)).instance(true).register::<Label>();
    assert_eq!(*wiring().instance(1_u8).build()?.get::<String>()?, "1 3 true");
    assert_eq!(failure(wiring().build()?.get::<String>()).kind(), ErrorKind::NotFound);
    Ok(())
}

#[test]
fn a_functions_own_error_is_the_source() -> Result<()> {
    #[injectable(id = Open)]
    fn open() -> io::Result<Polygon> {
        Err(io::ErrorKind::PermissionDenied.into())
    }

    let error = failure(Container::builder().register::<Open>().build()?.get::<Polygon>());
    assert_eq!(error.kind(), ErrorKind::Factory);
    let source = std::error::Error::source(&error).and_then(|source| source.downcast_ref::<io::Error>());
    assert_eq!(source.map(io::Error::kind), Some(io::ErrorKind::PermissionDenied));
    Ok(())
}

mod sealed {
    use super::*;

    pub struct Even(u8);

    #[injectable(kind = dyn Shape)]
    impl Even {
        pub fn new(base: Arc<Polygon>) -> Fallible<Self> {
            if base.0.is_multiple_of(2) { Ok(Self(base.0)) } else { Err("odd".into()) }
        }
    }

    impl Shape for Even {
        fn sides(&self) -> u8 {
            self.0
        }
    }
}

#[test]
fn a_constructor_keeps_its_invariant() -> Result<()> {
    let with = |sides| Container::builder().instance(Polygon(sides)).register::<sealed::Even>().build();
    assert_eq!(with(4)?.get::<dyn Shape>()?.sides(), 4);
    assert_mentions(&failure(with(5)?.get::<dyn Shape>()), &["Even", "odd"]);
    Ok(())
}

#[test]
fn a_marked_constructor_wins_over_new_and_cfg_chooses_between_marked_ones() -> Result<()> {
    #[derive(Debug, PartialEq)]
    enum Made {
        ByHand,
        ByContainer,
    }
    #[injectable]
    impl Made {
        fn new() -> Self {
            Self::ByHand
        }

        #[cfg(any())]
        #[inject]
        fn elsewhere(_: NotCompiled) -> Self {}

        #[cfg(test)]
        #[inject]
        fn here() -> Made {
            Self::ByContainer
        }
    }

    assert_eq!([Made::new(), Container::empty().inject()?], [Made::ByHand, Made::ByContainer]);
    Ok(())
}

#[test]
fn async_functions_and_constructors_are_awaited() -> Result<()> {
    #[injectable(id = Connect)]
    async fn connect(resolver: &Resolver) -> Result<Box<dyn Shape>> {
        Ok(Box::new(Polygon(*resolver.get_async::<u8>().await?)))
    }
    struct Client(u8);
    #[injectable]
    impl Client {
        async fn new(shape: Arc<dyn Shape>) -> io::Result<Self> {
            Ok(Self(std::future::ready(shape.sides()).await))
        }
    }

    let app = Container::builder().instance(6_u8).register::<Connect>().register::<Client>().build()?;
    assert_eq!(block_on(app.get_async::<Client>())?.0, 6);
    assert_eq!(block_on(app.inject_async::<Client>())?.0, 6);
    assert_eq!(failure(app.get::<Client>()).kind(), ErrorKind::NeedsAsync);
    assert_eq!(failure(app.inject::<Client>()).kind(), ErrorKind::NeedsAsync);
    Ok(())
}

mod handlers {
    use container::__private::HandlerParameter;
    use container::Needs;

    use super::*;

    struct Extract<T>(T);

    impl<T: Send + Sync + 'static> HandlerParameter for Extract<T> {
        fn declare(needs: &mut Needs) {
            needs.get::<T>();
        }
    }

    #[injectable(handler)]
    async fn show<'a>(
        prefix: &'a str,
        _: &'a str,
        Extract(polygon): Extract<Polygon>,
        suffix: impl ToString,
    ) -> String {
        format!("{prefix}{}{}", polygon.0, suffix.to_string())
    }

    #[test]
    fn build_checks_a_handlers_extractors_and_no_other_parameter() -> Result<()> {
        let wiring = || Container::builder().scan(module_path!());
        let error = failure(wiring().build());
        assert_eq!(error.problems().count(), 1);
        assert_mentions(&error, &["show.polygon", "Polygon"]);
        wiring().instance(Polygon(3)).build()?;
        assert_eq!(block_on(show("<", "", Extract(Polygon(3)), '>')), "<3>");
        Ok(())
    }
}
