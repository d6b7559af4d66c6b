//! A notification dispatcher: channels for each tenant, decorators, add-ons and settings.
//!
//! This is a user's program. It is never edited to fit a change in the library: if it stops
//! compiling or its output changes, the library has broken its users.

use config::{Config, File, FileFormat};
use container::{
    BoxError, Builder, Container, ErrorKind, Inner, Props, Registration, Rule, Scan, Standing, props,
};
use std::sync::Arc;

use base::{Channel, Dispatcher, Footer, Message, Outbox, Recipient, Subject, Urgency};
use tenants::{Clinic, Hospital, Startup, Tenant};

const SETTINGS: &str = "
    product = 'Beacon'
    mail = { host = 'mail.example', port = 25 }
    sms.limits = { length = 24 }
    addons = ['pager', 'fax']
";

mod tenants {
    use container::Context;

    pub trait Tenant: Context {
        fn name(&self) -> String;
    }

    #[derive(Context)]
    #[context(is = dyn Tenant)]
    pub struct Startup {
        pub room: String,
    }

    #[derive(Clone, Context)]
    #[context(is = dyn Tenant)]
    pub struct Clinic;

    #[derive(Context)]
    pub struct Hospital(#[context(base)] pub Clinic);

    impl Tenant for Startup {
        fn name(&self) -> String {
            "the startup".into()
        }
    }

    impl Tenant for Clinic {
        fn name(&self) -> String {
            "the clinic".into()
        }
    }
}

mod base {
    use super::tenants::{Clinic, Startup, Tenant};
    use container::{
        Group, Injectable, Lazy, Needs, Operator, PropKey, Provider, Resolver, Result, injectable, props,
    };
    use std::sync::{Arc, Mutex};

    pub const MAIL: &str = "mail";

    pub trait Channel: Send + Sync {
        fn send(&self, text: &str);
    }

    pub trait Filter: Send + Sync {
        fn apply(&self, text: String) -> String;
    }

    #[injectable(input)]
    pub struct Recipient {
        pub name: &'static str,
        pub on_call: bool,
    }

    #[derive(Injectable)]
    #[injectable(singleton)]
    pub struct Outbox(#[inject(skip)] Mutex<Vec<String>>);

    impl Outbox {
        pub fn push(&self, line: String) {
            self.0.lock().unwrap().push(line);
        }

        pub fn lines(&self) -> Vec<String> {
            self.0.lock().unwrap().clone()
        }
    }

    #[derive(Injectable)]
    #[injectable(kind = dyn Channel, name = MAIL, scoped)]
    struct Mail {
        #[inject(expr = "smtp://${mail.host}:${mail.port}")]
        server: String,
        #[inject(get(Recipient, attr = name))]
        to: String,
        outbox: Arc<Outbox>,
    }

    impl Channel for Mail {
        fn send(&self, text: &str) {
            self.outbox.push(format!("mail to {} by {}: {text}", self.to, self.server));
        }
    }

    #[derive(serde::Deserialize)]
    struct Limits {
        length: usize,
    }

    pub struct Sms {
        pub length: usize,
        outbox: Arc<Outbox>,
    }

    #[injectable(kind = dyn Channel, name = "short", priority = 10, singleton)]
    impl Sms {
        fn new(#[inject(param = "sms.limits")] limits: Limits, outbox: Arc<Outbox>) -> Self {
            Self { length: limits.length, outbox }
        }
    }

    impl Channel for Sms {
        fn send(&self, text: &str) {
            self.outbox.push(format!("sms: {text:.0$}", self.length));
        }
    }

    #[injectable(kind = dyn Channel, name = "short", priority = 10, context = Startup)]
    pub struct Chat {
        #[inject(context(Startup, attr = room))]
        room: String,
        outbox: Arc<Outbox>,
    }

    impl Channel for Chat {
        fn send(&self, text: &str) {
            self.outbox.push(format!("chat in {}: {text}", self.room));
        }
    }

    #[injectable(decorates = dyn Channel, name = MAIL, under = Redacted)]
    struct Signed {
        #[inject(inner)]
        inner: Arc<dyn Channel>,
        footer: Lazy<Footer>,
    }

    impl Channel for Signed {
        fn send(&self, text: &str) {
            let footer = self.footer.get().expect("`build` checked the footer");
            self.inner.send(&format!("{text} -- {}", footer.0));
        }
    }

    #[injectable(decorates = dyn Channel, name = MAIL, context = Clinic, over = Signed)]
    struct Redacted(#[inject(inner)] Arc<dyn Channel>);

    impl Channel for Redacted {
        fn send(&self, text: &str) {
            self.0.send(&text.replace(char::is_numeric, "#"));
        }
    }

    pub struct Footer(pub String);

    #[injectable]
    fn product_footer(
        #[inject(param = "product")] product: String,
        #[inject(param = "year", default = 2000)] year: u16,
    ) -> Footer {
        Footer(format!("{product} {year}"))
    }

    #[injectable(context = dyn Tenant)]
    fn tenant_footer(#[inject(context)] tenant: Arc<dyn Tenant>) -> Footer {
        Footer(format!("for {}", tenant.name()))
    }

    #[injectable(kind = dyn Filter)]
    struct Trim;

    impl Filter for Trim {
        fn apply(&self, text: String) -> String {
            text.trim().into()
        }
    }

    #[injectable(kind = dyn Filter, priority = 1)]
    struct FullStop;

    impl Filter for FullStop {
        fn apply(&self, text: String) -> String {
            text + "."
        }
    }

    /// A setting, in capitals.
    struct Capitals(&'static str);

    impl Operator for Capitals {
        type Output = String;

        fn declare(&self, needs: &mut Needs) {
            needs.param::<String>(self.0);
        }

        fn resolve(&self, resolver: &Resolver) -> Result<String> {
            Ok(resolver.param::<String>(self.0)?.to_uppercase())
        }
    }

    pub struct Urgency;

    impl PropKey for Urgency {
        type Value = u8;
    }

    #[derive(Injectable)]
    pub struct Subject {
        #[inject(with = Capitals("product"))]
        product: String,
        #[inject(prop = Urgency, default)]
        marks: usize,
    }

    impl Subject {
        pub fn text(&self) -> String {
            format!("[{}{}]", self.product, "!".repeat(self.marks))
        }
    }

    #[derive(Injectable)]
    #[injectable(init = Self::tidy)]
    pub struct Message {
        #[inject(prop)]
        pub body: String,
        filters: Vec<Arc<dyn Filter>>,
    }

    impl Message {
        fn tidy(&mut self) {
            self.body = self.filters.iter().fold(self.body.clone(), |text, filter| filter.apply(text));
        }
    }

    #[derive(Injectable)]
    #[injectable(scoped)]
    pub struct Dispatcher {
        channels: Group<dyn Channel>,
        subject: Arc<Subject>,
        messages: Provider<Message>,
    }

    impl Dispatcher {
        pub fn notify(&self, body: &'static str) -> Result<()> {
            let message = self.messages.get_with(props! { body: body })?;
            for (_name, channel) in self.channels.iter() {
                channel.send(&format!("{} {}", self.subject.text(), message.body));
            }
            Ok(())
        }
    }
}

mod pager {
    use super::base::{Channel, Outbox, Recipient};
    use container::{Resolver, Result, injectable};
    use std::sync::Arc;

    struct Pager(Arc<Outbox>, &'static str);

    impl Channel for Pager {
        fn send(&self, text: &str) {
            self.0.push(format!("{}: {text}", self.1));
        }
    }

    fn is_on_call(resolver: &Resolver) -> Result<bool> {
        Ok(resolver.get_optional::<Recipient>()?.is_some_and(|recipient| recipient.on_call))
    }

    #[injectable(name = "pager", priority = 20, when = is_on_call, category = "stable")]
    fn pager(outbox: Arc<Outbox>) -> Box<dyn Channel> {
        Box::new(Pager(outbox, "pager"))
    }

    #[injectable(name = "siren", category = "trial")]
    fn siren(outbox: Arc<Outbox>) -> Arc<dyn Channel> {
        Arc::new(Pager(outbox, "siren"))
    }
}

mod fax {
    use container::{Builder, injectable};

    #[injectable(setup, category = "stable")]
    fn setup(_builder: Builder) -> std::io::Result<Builder> {
        Err(std::io::Error::other("no modem"))
    }
}

/// What the operators see: it is registered by hand, and only where it is wanted.
mod status {
    use super::base::{Channel, Filter, MAIL, Outbox, Sms};
    use container::{Builder, Dependency, Needs, Registration, Resolver, Result, injectable};
    use std::sync::Arc;

    struct FilterCount(usize);

    impl Dependency for FilterCount {
        fn declare(needs: &mut Needs) {
            needs.get_all::<dyn Filter>();
        }

        fn resolve(resolver: &Resolver) -> Result<Self> {
            Ok(Self(resolver.get_all::<dyn Filter>()?.len()))
        }
    }

    pub struct Status(pub String);

    #[injectable(id = Summary, manual)]
    fn summary(
        filters: FilterCount,
        #[inject(get(dyn Channel), name = "short")] sms: Arc<Sms>,
        #[inject(name = "fax")] fax: Option<Arc<dyn Channel>>,
    ) -> Status {
        Status(format!("{} filters, {} letters, fax: {}", filters.0, sms.length, fax.is_some()))
    }

    struct Rehearsal(Arc<Outbox>);

    impl Channel for Rehearsal {
        fn send(&self, text: &str) {
            self.0.push(format!("not sent: {text}"));
        }
    }

    pub fn setup(builder: Builder) -> Builder {
        let rehearsal = Registration::factory(|resolver| Ok(Arc::new(Rehearsal(resolver.get()?))));
        builder
            .add(Registration::of::<Summary>().singleton())
            .add(rehearsal.kind::<dyn Channel>(|it| it).name(MAIL).priority(1))
    }
}

fn settings(text: &str) -> Result<Config, BoxError> {
    Ok(Config::builder().add_source(File::from_str(text, FileFormat::Toml)).build()?)
}

fn switch_on(builder: Builder, addon: String) -> Builder {
    let scan = Scan::new(format!("{}::{addon}", module_path!())).category("stable");
    builder.scan(scan.on_error(|error| if error.kind() == ErrorKind::Scan { Ok(()) } else { Err(error) }))
}

fn application() -> Result<Builder, BoxError> {
    let settings = settings(SETTINGS)?;
    let addons: Vec<String> = settings.get("addons")?;
    let builder = Container::builder()
        .config(settings)
        .scan(Scan::new(module_path!()).ignore("::pager").ignore("::fax"));
    Ok(addons.into_iter().fold(builder, switch_on).require::<Dispatcher>())
}

fn notify(tenant: &Container, recipient: Recipient, body: &'static str) -> container::Result<()> {
    tenant.child().instance(recipient).build()?.get::<Dispatcher>()?.notify(body)
}

fn run() -> Result<Vec<String>, BoxError> {
    let app = application()?.strict().build()?;
    app.start()?;
    let outbox = app.get_ref::<Outbox>()?;

    notify(&app, Recipient { name: "root", on_call: false }, " Disk 2 is full ")?;

    let startup =
        app.child().context(Startup { room: "#ops".into() }).config(settings("mail.port = 587")?).build()?;
    notify(&startup, Recipient { name: "ops", on_call: true }, "Build 41 failed")?;

    let hospital = app.child().context(Hospital(Clinic)).remove_named::<dyn Channel>("short").build()?;
    notify(&hospital, Recipient { name: "ward", on_call: false }, "Bed 12 is free")?;

    let shouted =
        Registration::from_fn(|Inner(plain): Inner<Footer>| Arc::new(Footer(plain.0.to_uppercase())));
    let loud = hospital.child().add(shouted.decorates::<Footer>(|it| it)).build()?;
    outbox.push(loud.call(|footer: Arc<Footer>| footer.0.clone())?);

    let stored: Arc<dyn Tenant> = Arc::new(Clinic);
    outbox.push(app.with_context(stored).get::<Footer>()?.0.clone());
    outbox.push(app.get_with::<Subject>(Props::new().with::<Urgency>(2))?.text());
    outbox.push(app.inject_with::<Message>(props! { body: " Preview" })?.body);

    let why = startup.explain_named::<dyn Channel>("short");
    let chat_wins = why.winner().is_some_and(|winner| winner.is::<base::Chat>());
    let by_context = why.candidates()[1].standing() == Standing::Loses(Rule::CloserContext);
    outbox.push(format!("chat wins: {chat_wins}, by its context: {by_context}"));
    outbox.push(format!("outside a request: {:?}", app.get::<Dispatcher>().err().map(|error| error.kind())));
    Ok(outbox.lines())
}

#[test]
fn each_tenant_is_notified_on_its_own_channels() -> Result<(), BoxError> {
    let expected = [
        "mail to root by smtp://mail.example:25: [BEACON] Disk 2 is full. -- Beacon 2000",
        "sms: [BEACON] Disk 2 is full.",
        "mail to ops by smtp://mail.example:587: [BEACON] Build 41 failed. -- for the startup",
        "chat in #ops: [BEACON] Build 41 failed.",
        "pager: [BEACON] Build 41 failed.",
        "mail to ward by smtp://mail.example:25: [BEACON] Bed ## is free. -- for the clinic",
        "FOR THE CLINIC",
        "for the clinic",
        "[BEACON!!]",
        "Preview.",
        "chat wins: true, by its context: true",
        "outside a request: Some(OutsideScope)",
    ];
    assert_eq!(run()?, expected);
    Ok(())
}

#[test]
fn a_rehearsal_sends_no_mail() -> Result<(), BoxError> {
    struct Shout;

    impl base::Filter for Shout {
        fn apply(&self, text: String) -> String {
            text.to_uppercase()
        }
    }

    let builder =
        application()?.remove::<dyn base::Filter>().instance_as::<dyn base::Filter>(Arc::new(Shout));
    let app = builder.setup(status::setup).build()?;
    notify(&app, Recipient { name: "root", on_call: false }, "drill")?;
    assert_eq!(
        app.get::<Outbox>()?.lines(),
        ["not sent: [BEACON] DRILL -- Beacon 2000", "sms: [BEACON] DRILL"]
    );
    assert_eq!(app.get::<status::Status>()?.0, "1 filters, 24 letters, fax: false");
    assert!(
        app.best_match_named::<dyn Channel>("short")
            .is_ok_and(|best| best.is_some_and(|it| it.is::<base::Sms>()))
    );
    assert!(app.graph().to_mermaid().contains("Dispatcher"));
    Ok(())
}

#[test]
fn every_bad_setting_is_reported_at_start_up() -> Result<(), BoxError> {
    let mistyped = settings("year = 'soon'\nsms.limits.length = -1")?;
    let error = application()?.config(mistyped).build().unwrap_err();
    assert_eq!(error.problems().map(|problem| problem.kind()).collect::<Vec<_>>(), [ErrorKind::Config; 2]);
    Ok(())
}
