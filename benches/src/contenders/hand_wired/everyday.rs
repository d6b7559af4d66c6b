//! The everyday workloads from plain constructors.

use std::sync::Arc;

use container::Outcome;
use harness::Case;

use crate::checks::fields::*;
use crate::checks::services::{has_async_pool, is_committed, is_decorated, is_plain};
use crate::checks::widgets::own_widgets;
use crate::model::asynchronous::finish;
use crate::model::fields::*;
use crate::model::request::RequestId;
use crate::model::services::*;
use crate::model::widgets;
use crate::names::HAND;
use crate::workloads::*;

struct App {
    database: Arc<dyn Database>,
    clock: Arc<dyn Clock>,
    primary: Arc<dyn Database>,
    replica: Arc<dyn Database>,
    site: Arc<Site>,
    page: Arc<Page>,
    subscribers: Vec<Arc<dyn Subscriber>>,
    limits: Limits,
}

impl App {
    fn new() -> Self {
        Self {
            database: Arc::new(Local::default()),
            clock: Arc::new(SystemClock::default()),
            primary: Arc::new(Primary::default()),
            replica: Arc::new(Replica::default()),
            site: Arc::default(),
            page: page(),
            subscribers: subscribers().into(),
            limits: Limits { rows: ROWS, depth: DEPTH },
        }
    }

    fn with_async_pool() -> Self {
        Self { database: Arc::new(finish(async_pool::connect())), ..Self::new() }
    }

    #[inline]
    fn session(&self, id: u64) -> Arc<dyn Work> {
        Arc::new(Session { id: Arc::new(RequestId(id)), database: self.database.clone() })
    }

    #[inline]
    fn repo(&self, work: &Arc<dyn Work>) -> Arc<dyn Store> {
        Arc::new(Repo { work: work.clone(), clock: self.clock.clone() })
    }

    #[inline]
    fn audit(&self, work: Arc<dyn Work>) -> Arc<dyn Log> {
        Arc::new(Audit { work, clock: self.clock.clone() })
    }

    #[inline]
    fn handler(&self, work: Arc<dyn Work>) -> Arc<Handler> {
        Arc::new(Handler { store: self.repo(&work), log: self.audit(work) })
    }

    fn serve(&self, id: u64) -> Arc<Handler> {
        self.handler(self.session(id))
    }

    fn serve_decorated(&self, id: u64) -> Arc<Handler> {
        let work = self.session(id);
        Arc::new(Handler { store: Arc::new(TimedStore { inner: self.repo(&work) }), log: self.audit(work) })
    }

    fn serve_if_audited(&self, id: u64) -> Arc<Handler> {
        assert!(id != UNAUDITED);
        self.serve(id)
    }

    fn serve_and_close(&self, id: u64) -> Arc<Handler> {
        let (id, database) = (Arc::new(RequestId(id)), self.database.clone());
        let transaction = Arc::new(Transaction { id, database, is_committed: false.into() });
        let handler = self.handler(transaction.clone());
        transaction.end(Outcome::Success);
        handler
    }

    fn serve_and_close_async(&self, id: u64) -> Arc<Handler> {
        finish(async {
            let begun = async_transaction::begin(Arc::new(RequestId(id)), self.database.clone());
            let transaction = Arc::new(begun.await);
            let handler = self.handler(transaction.clone());
            async_transaction::end(&transaction, Outcome::Success).await;
            handler
        })
    }
}

pub fn cases() -> Vec<Case> {
    let heading = |app: &App, level| {
        Arc::new(Heading { text: "Home".to_owned(), level: level as u32, site: app.site.clone() })
    };
    let footer = |app: &App, _| Arc::new(Footer { site: app.site.clone() });
    let cluster =
        |app: &App, _| Arc::new(Cluster { replica: app.replica.clone(), primary: app.primary.clone() });
    let bus = |app: &App, _| Arc::new(Bus { subscribers: app.subscribers.clone() });
    let breadcrumbs = |app: &App, _| {
        // The page is handed over as it is to a container.
        let page = std::hint::black_box(app.page.clone());
        Arc::new(Breadcrumbs { title: app.site.title.clone(), depth: page.depth })
    };
    let limits = |app: &App, _| Arc::new(Limits { ..app.limits });
    vec![
        Case::new(TRAITS, HAND, App::new, App::serve, is_plain),
        Case::new(WIDE, HAND, || (), |(), id| widgets::by_hand(id), own_widgets),
        Case::new(TENANT, HAND, App::new, App::serve, is_plain),
        Case::new(DECORATOR, HAND, App::new, App::serve_decorated, is_decorated),
        Case::new(PREDICATE, HAND, App::new, App::serve_if_audited, is_plain),
        Case::new(HOOK, HAND, App::new, App::serve_and_close, is_committed),
        Case::new(ASYNC_POOL, HAND, App::with_async_pool, App::serve, has_async_pool),
        Case::new(ASYNC_TRANSACTION, HAND, App::new, App::serve_and_close_async, is_committed),
        Case::new(PROPS, HAND, App::new, heading, |a, b| has_props(a, b)),
        Case::new(PROVIDER, HAND, App::new, footer, |a, b| is_new_footer(a, b)),
        Case::new(SUPPLIER, HAND, App::new, footer, |a, b| is_new_footer(a, b)),
        Case::new(NAMES, HAND, App::new, cluster, |a, b| has_named_databases(a, b)),
        Case::new(LIST, HAND, App::new, bus, |a, b| has_every_subscriber(a, b)),
        Case::new(PLUCKING, HAND, App::new, breadcrumbs, |a, b| has_plucked_fields(a, b)),
        Case::new(SETTINGS, HAND, App::new, limits, |a, b| has_settings(a, b)),
    ]
}
