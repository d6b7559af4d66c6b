//! A courier's back office: profiles, a hosted dispatcher, handlers picked by metadata, and a reload.
//!
//! This is a user's program. It is never edited to fit a change in the library: if it stops
//! compiling or its output changes, the library has broken its users.

use container::host::{CancellationToken, Handle, Host, State};
use container::settings::Sources;
use container::{
    BoxError, Builder, ErrorKind, Injectable, Lint, Outcome, PerChild, Registration, Startup, Supplier,
    injectable, props,
};
use std::sync::{Arc, Mutex};
use tokio::sync::{mpsc, oneshot};

#[injectable(singleton)]
struct Journal(#[inject(skip)] Mutex<Vec<String>>);

impl Journal {
    fn write(&self, line: impl Into<String>) {
        self.0.lock().unwrap().push(line.into());
    }
}

trait Pager: Send + Sync {
    fn channel(&self) -> &str;
}

#[injectable(kind = dyn Pager, profile = "!prod")]
struct Terminal;

impl Pager for Terminal {
    fn channel(&self) -> &str {
        "terminal"
    }
}

#[injectable(kind = dyn Pager, singleton, profile = "prod", active = has_gateway)]
struct Sms(#[inject(param = "sms.gateway")] String);

fn has_gateway(startup: &Startup) -> container::Result<bool> {
    Ok(startup.param::<Option<String>>("sms.gateway")?.is_some())
}

impl Pager for Sms {
    fn channel(&self) -> &str {
        &self.0
    }
}

#[injectable(input)]
struct Parcel {
    event: &'static str,
    grams: u32,
}

#[injectable(scoped, close = Self::finish)]
struct Booking {
    journal: Arc<Journal>,
    parcel: Arc<Parcel>,
}

impl Booking {
    fn finish(&self, outcome: Outcome) {
        self.journal.write(format!("{} {} g: {outcome:?}", self.parcel.event, self.parcel.grams));
    }
}

trait Handler: Send + Sync {
    fn handle(&self) -> Result<(), BoxError>;
}

struct On(&'static str);

#[injectable(kind = dyn Handler, scoped, meta = On("weighed"))]
struct CheckWeight {
    booking: Arc<Booking>,
    #[inject(param = "parcels.maxGrams")]
    limit: u32,
}

impl Handler for CheckWeight {
    fn handle(&self) -> Result<(), BoxError> {
        if self.booking.parcel.grams > self.limit { Err("too heavy".into()) } else { Ok(()) }
    }
}

#[injectable(kind = dyn Handler, name = "alarm", scoped, meta = On("lost"))]
struct RaiseAlarm(Arc<Booking>, Arc<dyn Pager>);

impl Handler for RaiseAlarm {
    fn handle(&self) -> Result<(), BoxError> {
        self.0.journal.write(format!("paged by {}", self.1.channel()));
        Ok(())
    }
}

#[injectable(scoped)]
struct Routing(Arc<Parcel>, Vec<Supplier<dyn Handler>>);

impl Routing {
    fn route(&self) -> Result<(), BoxError> {
        let mut wanted =
            self.1.iter().filter(|handler| handler.meta::<On>().is_some_and(|on| on.0 == self.0.event));
        wanted.try_for_each(|handler| handler.get()?.handle())
    }
}

/// Each parcel comes with a way to say whether it was accepted.
struct Belt(tokio::sync::Mutex<mpsc::UnboundedReceiver<(Parcel, oneshot::Sender<bool>)>>);

#[injectable(singleton, run = Self::dispatch)]
struct Dispatcher {
    belt: Arc<Belt>,
    journal: Arc<Journal>,
    routing: PerChild<Routing>,
    host: Handle,
}

impl Dispatcher {
    async fn dispatch(&self, stop: CancellationToken) {
        self.journal.write("dispatching");
        let mut belt = self.belt.0.lock().await;
        while let Some((parcel, reply)) = stop.run_until_cancelled(belt.recv()).await.flatten() {
            let work = self.routing.with(|child| child.instance(parcel));
            reply.send(work.run_async(|routing| async move { routing.route() }).await.is_ok()).unwrap();
        }
        self.journal.write(format!("{:?}", self.host.state()));
    }
}

#[derive(Injectable)]
#[injectable(singleton, manual)]
struct Van {
    #[inject(prop)]
    plate: String,
}

#[derive(Injectable)]
#[injectable(manual, args = LabelArgs)]
struct Label {
    #[inject(name = "east")]
    van: Arc<Van>,
    #[inject(prop)]
    street: &'static str,
}

fn settings(variables: &[(&str, &str)]) -> config::Config {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("courier.toml");
    std::fs::write(&file, "\u{feff}[parcels]\r\nmaxGrams = 500\r\n").unwrap();
    let sources = Sources::new().file(file).optional_file(folder.path().join("local.toml"));
    sources.env("COURIER").variables(variables.iter().copied()).load().unwrap()
}

fn office(profile: &str) -> (Builder, mpsc::UnboundedSender<(Parcel, oneshot::Sender<bool>)>) {
    let (sender, belt) = mpsc::unbounded_channel();
    let builder = Builder::default().scan(module_path!()).profile(profile).require_one::<dyn Pager>();
    (builder.instance(Belt(belt.into())).config(settings(&[])), sender)
}

#[tokio::test]
async fn the_dispatcher_outlives_a_reload_and_sees_its_settings() -> Result<(), BoxError> {
    struct Fake;
    impl Pager for Fake {
        fn channel(&self) -> &str {
            "fake"
        }
    }

    let (builder, belt) = office("test");
    let running = Host::new(builder.replace::<dyn Pager>(Arc::new(Fake)).build()?).start().await?;
    let journal = running.current().get::<Journal>()?;
    let send = async |event, grams| {
        let (reply, is_accepted) = oneshot::channel();
        assert!(belt.send((Parcel { event, grams }, reply)).is_ok());
        is_accepted.await.unwrap()
    };

    assert_eq!(running.handle().state(), State::Ready);
    assert!(!send("weighed", 800).await);
    running.reload(|next| next.config(settings(&[("COURIER__PARCELS__MAX_GRAMS", "900")]))).await?;
    assert!(send("weighed", 800).await);
    let broken = running.reload(|next| next.config(settings(&[("COURIER__PARCELS__MAX_GRAMS", "lots")])));
    assert_eq!(broken.await.unwrap_err().kind(), ErrorKind::Config);
    assert!(send("lost", 20).await);
    running.stop().await?;

    assert_eq!(
        *journal.0.lock().unwrap(),
        [
            "dispatching",
            "weighed 800 g: Failure",
            "weighed 800 g: Success",
            "paged by fake",
            "lost 20 g: Success",
            "Stopping"
        ]
    );
    Ok(())
}

#[test]
fn production_needs_a_gateway() -> container::Result<()> {
    assert_eq!(office("prod").0.build().unwrap_err().kind(), ErrorKind::NotFound);
    let app = office("prod").0.config(settings(&[("COURIER__SMS__GATEWAY", "007")])).build()?;
    assert_eq!(app.get::<dyn Pager>()?.channel(), "007");
    Ok(())
}

#[test]
fn a_misspelt_profile_can_be_denied() -> container::Result<()> {
    let app = office("prdo").0.build()?;
    assert!(app.warnings().iter().any(|warning| warning.lint() == Some(Lint::MisspeltProfile)));
    assert!(office("prdo").0.deny(Lint::MisspeltProfile).build().is_err());
    Ok(())
}

#[test]
fn vans_are_bound_and_labels_take_arguments() -> container::Result<()> {
    let van = |name: &str, plate: &'static str| {
        Registration::of::<Van>().name(name).props(move || props! { plate: plate })
    };
    let app = office("dev").0.add(van("east", "E-1")).add(van("west", "W-2")).build()?;
    assert!(app.get_optional_named::<Van>("north")?.is_none());
    assert_eq!(app.get_all_named::<Van>("west")?[0].plate, "W-2");

    let label = app.child().run(|child| LabelArgs { street: "Mill Lane" }.inject(child))?;
    assert_eq!((&*label.van.plate, label.street), ("E-1", "Mill Lane"));
    Ok(())
}
