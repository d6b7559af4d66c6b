//! `#[derive(Context)]`, and the fields that read a context.

use std::sync::Arc;

use container::{Container, Context, ErrorKind, Injectable, Result, injectable};

use crate::failure;

trait Customer: Context {
    fn name(&self) -> &str;
}

trait European: Context {}

#[derive(Clone, Context)]
#[context(is = dyn European)]
#[context(is = dyn Customer)]
struct French {
    name: String,
}

impl European for French {}

impl Customer for French {
    fn name(&self) -> &str {
        &self.name
    }
}

#[derive(Context)]
struct Parisian {
    #[context(base)]
    french: French,
}

#[derive(Context)]
struct Tagged<T>(T, #[context(base)] Arc<Parisian>);

#[derive(Context)]
#[context(is = dyn Customer)]
enum Visitor {
    Anonymous,
}

impl Customer for Visitor {
    fn name(&self) -> &str {
        "anonymous"
    }
}

fn marie() -> French {
    French { name: "Marie".into() }
}

#[test]
fn ancestors_rank_as_written_and_a_base_brings_its_own() -> Result<()> {
    #[injectable(context = dyn European, id = ForEuropeans)]
    fn for_europeans() -> &'static str {
        "european"
    }
    #[injectable(context = dyn Customer, id = ForCustomers)]
    fn for_customers() -> &'static str {
        "customer"
    }

    let app = Container::builder().register::<ForEuropeans>().register::<ForCustomers>().build()?;
    let tagged = Tagged(7_u8, Arc::new(Parisian { french: marie() }));
    assert_eq!(*app.with_context(marie()).get::<&str>()?, "european");
    assert_eq!(*app.with_context(tagged).get::<&str>()?, "european");
    assert_eq!(*app.with_context(Visitor::Anonymous).get::<&str>()?, "customer");
    Ok(())
}

#[test]
fn a_context_is_seen_as_each_ancestor_and_an_arc_base_keeps_its_identity() {
    let parisian = Arc::new(Parisian { french: marie() });
    let app = Container::empty().with_context(Tagged(7_u8, parisian.clone()));
    assert_eq!(app.context::<Tagged<u8>>().map(|tagged| tagged.0), Some(7));
    assert!(app.context::<Parisian>().is_some_and(|seen| Arc::ptr_eq(&seen, &parisian)));
    assert!(app.context::<French>().is_some_and(|seen| seen.name == "Marie"));
    assert!(app.context::<dyn Customer>().is_some_and(|seen| seen.name() == "Marie"));
    assert!(app.context::<Visitor>().is_none() && app.context::<Tagged<u16>>().is_none());
}

#[test]
fn fields_take_the_context_whole_or_in_part() -> Result<()> {
    #[derive(Injectable)]
    struct Letter {
        #[inject(context)]
        customer: Arc<dyn Customer>,
        #[inject(context(French))]
        french: Option<Arc<French>>,
        #[inject(context(dyn Customer, attr = name()))]
        name: String,
        #[inject(context(French, attr = name), default = "nobody")]
        french_name: String,
    }

    let letter: Letter = Container::empty().with_context(marie()).inject()?;
    assert_eq!([letter.customer.name(), &letter.name, &letter.french_name], ["Marie"; 3]);
    assert!(letter.french.is_some());

    let letter: Letter = Container::empty().with_context(Visitor::Anonymous).inject()?;
    assert_eq!([letter.name, letter.french_name], ["anonymous", "nobody"]);
    assert!(letter.french.is_none());

    assert_eq!(failure(Container::empty().inject::<Letter>()).kind(), ErrorKind::NoContext);
    Ok(())
}
