//! A fixed family of annotated items. Their fields name each other, so lookups take the typed fast path.

use std::sync::Arc;

use container::{
    Group, Injectable, Lazy, Lifetime, Outcome, PerChild, Props, Provider, Supplier, injectable,
};

use super::contexts::Customer;
use super::objects::{Field, Made, Object, Parts, Trait};
use super::{executor, journal};
use crate::case::{Hook, Kind, Label, Need, Passed, Query, Shape, Spec, Style};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Member {
    Leaf,
    Pool,
    Session,
    Reader,
    Cart,
    Outbox,
    Reports,
    Service,
    Page,
    /// A function.
    Feed,
    /// A decorator.
    Cached,
}

impl Member {
    /// Those that supply their own type. Each needs only earlier ones.
    pub const STRUCTS: [Self; 9] = {
        use Member::*;
        [Leaf, Pool, Session, Reader, Cart, Outbox, Reports, Service, Page]
    };

    /// What the annotations below say, for the model.
    pub fn spec(self, id: usize) -> Spec {
        use {Lifetime::*, Member::*, Need::Ask};
        let one = |member: Member| Ask(Query { kind: Kind::Struct(member), shape: Shape::One });
        let ask = |number: usize, shape: Shape| Ask(Query { kind: Kind::Trait(number), shape });
        let session_per_child = Ask(Query { kind: Kind::Struct(Session), shape: Shape::PerChild });
        let lazy_pool = Ask(Query { kind: Kind::Struct(Pool), shape: Shape::Lazy });
        let (lifetime, supplied, needs) = match self {
            Leaf => (Transient, None, vec![Need::Tag]),
            Pool => (Singleton, Some(3), vec![Need::Leaf, Need::Tag]),
            Session => (Scoped, None, vec![one(Pool), Need::Leaf]),
            Reader => {
                (Transient, Some(2), vec![Need::Customer, ask(3, Shape::List), Need::Setting(0), Need::Tag])
            }
            Cart => (Scoped, Some(1), vec![one(Session), one(Reader), Need::Tag]),
            Outbox => (Scoped, Some(1), vec![lazy_pool, ask(3, Shape::Provider)]),
            Reports => (
                Singleton,
                Some(2),
                vec![
                    one(Pool),
                    ask(3, Shape::OptionalNamed("a")),
                    Need::Setting(1),
                    Need::Tag,
                    session_per_child,
                ],
            ),
            Service => {
                let needs = vec![
                    one(Cart),
                    one(Session),
                    one(Reports),
                    ask(2, Shape::Group),
                    Need::Leaf,
                    ask(0, Shape::Suppliers),
                ];
                (Transient, Some(0), needs)
            }
            Page => (Transient, None, vec![Need::RequiredTag, Need::Leaf, ask(1, Shape::One)]),
            Feed => (Transient, Some(2), vec![Need::Leaf, ask(3, Shape::One), Need::Tag]),
            Cached => (Transient, Some(1), vec![Need::Leaf, Need::Tag]),
        };
        let own = Self::STRUCTS.contains(&self).then_some(Kind::Struct(self));
        let kinds: Vec<_> = own.into_iter().chain(supplied.map(Kind::Trait)).collect();
        let plain = Spec::plain(id, Style::Annotated(self), kinds[0]);
        Spec { kinds, lifetime, needs, hook: self.hook(), decorates: self == Cached, ..plain }
    }

    fn hook(self) -> Option<Hook> {
        match self {
            Self::Pool | Self::Session => Some(Hook { has_sync: true, has_async: false, fails: false }),
            Self::Outbox => Some(Hook { has_sync: false, has_async: true, fails: false }),
            _ => None,
        }
    }

    fn make(self, parts: Parts) -> Option<Arc<Made>> {
        Some(journal::make(Label::Member(self), self.hook(), parts))
    }
}

macro_rules! members {
    ($($name:ident ($($option:tt)*) { $($(#[$inject:meta])? $field:ident: $type:ty,)* })*) => {$(
        #[derive(Injectable)]
        #[injectable(init = Self::record, $($option)*)]
        pub struct $name {
            $($(#[$inject])? $field: $type,)*
            #[inject(skip)]
            made: Option<Arc<Made>>,
        }

        impl $name {
            fn record(&mut self) {
                self.made = Member::$name.make(Parts { inner: None, fields: vec![$(self.$field.got()),*] });
            }
        }

        impl Object for $name {
            fn made(&self) -> Arc<Made> {
                self.made.clone().unwrap()
            }
        }
    )*};
}

// Only `Leaf` is not `manual`, so only it is built for a field when it is registered nowhere.
members! {
    Leaf () {
        #[inject(default)] tag: usize,
    }
    Pool (manual, singleton, kind = dyn Trait<3>, close = close) {
        leaf: Arc<Leaf>,
        #[inject(default)] tag: usize,
    }
    Session (manual, scoped, close = close) {
        pool: Arc<Pool>,
        leaf: Arc<Leaf>,
    }
    Reader (manual, kind = dyn Trait<2>) {
        #[inject(context)] customer: Option<Arc<dyn Customer>>,
        list: Vec<Arc<dyn Trait<3>>>,
        #[inject(param = "site.a")] setting: Option<usize>,
        #[inject(default)] tag: usize,
    }
    Cart (manual, scoped, kind = dyn Trait<1>) {
        session: Arc<Session>,
        reader: Arc<Reader>,
        #[inject(default)] tag: usize,
    }
    Outbox (manual, scoped, kind = dyn Trait<1>, close_async = Self::flush) {
        pool: Lazy<Pool>,
        provider: Provider<dyn Trait<3>>,
    }
    Reports (manual, singleton, kind = dyn Trait<2>) {
        pool: Arc<Pool>,
        #[inject(name = "a")] named: Option<Arc<dyn Trait<3>>>,
        #[inject(expr = "${site.b}", default)] setting: String,
        #[inject(default)] tag: usize,
        sessions: PerChild<Session>,
    }
    Service (manual, kind = dyn Trait<0>) {
        cart: Arc<Cart>,
        session: Arc<Session>,
        reports: Arc<Reports>,
        group: Group<dyn Trait<2>>,
        leaf: Arc<Leaf>,
        others: Vec<Supplier<dyn Trait<0>>>,
    }
    Page (manual) {
        #[inject(prop)] tag: usize,
        leaf: Arc<Leaf>,
        best: Arc<dyn Trait<1>>,
    }
}

fn close(object: &impl Object, outcome: Outcome) -> Result<(), &'static str> {
    journal::close(&object.made(), outcome, false)
}

impl Outbox {
    async fn flush(&self, outcome: Outcome) -> Result<(), &'static str> {
        journal::close_async(self.made(), outcome).await
    }
}

pub struct Feed(Option<Arc<Made>>);

#[injectable(manual, id = SyncFeed, kind = dyn Trait<2>)]
pub fn feed(leaf: Arc<Leaf>, source: Arc<dyn Trait<3>>, #[inject(default)] tag: usize) -> Feed {
    Feed(Member::Feed.make(Parts { inner: None, fields: vec![leaf.got(), source.got(), tag.got()] }))
}

#[injectable(manual, id = AsyncFeed, kind = dyn Trait<2>)]
pub async fn async_feed(leaf: Arc<Leaf>, source: Arc<dyn Trait<3>>, #[inject(default)] tag: usize) -> Feed {
    executor::pause().await;
    feed(leaf, source, tag)
}

impl Object for Feed {
    fn made(&self) -> Arc<Made> {
        self.0.clone().unwrap()
    }
}

pub struct Cached(Option<Arc<Made>>);

#[injectable(manual, decorates = dyn Trait<1>)]
impl Cached {
    fn new(
        #[inject(inner)] inner: Arc<dyn Trait<1>>,
        leaf: Arc<Leaf>,
        #[inject(default)] tag: usize,
    ) -> Self {
        Self(Member::Cached.make(Parts { inner: Some(inner.made()), fields: vec![leaf.got(), tag.got()] }))
    }
}

impl Object for Cached {
    fn made(&self) -> Arc<Made> {
        self.0.clone().unwrap()
    }
}

/// A struct that other registrations can supply too, as fakes, variants or decorators.
pub trait StandIn {
    /// Its own fields are filler: only `made` is looked at.
    fn stand_in(made: Arc<Made>) -> Self;
}

impl StandIn for Leaf {
    fn stand_in(made: Arc<Made>) -> Self {
        Self { tag: 0, made: Some(made) }
    }
}

impl StandIn for Pool {
    fn stand_in(made: Arc<Made>) -> Self {
        Self { leaf: passed_leaf(), tag: 0, made: Some(made) }
    }
}

impl StandIn for Session {
    fn stand_in(made: Arc<Made>) -> Self {
        Self { pool: Arc::new(Pool::stand_in(Arc::clone(&made))), leaf: passed_leaf(), made: Some(made) }
    }
}

fn passed_leaf() -> Arc<Leaf> {
    Arc::new(Leaf::stand_in(Arc::new(Made {
        label: Label::Passed,
        serial: usize::MAX,
        parts: Parts::default(),
    })))
}

pub fn props_of(Passed { tag, leaf }: Passed) -> Props {
    let props = tag.map_or_else(Props::new, |tag| Props::new().with_named("tag", tag));
    if leaf { props.with_named("leaf", passed_leaf()) } else { props }
}
