//! Random graphs of singletons that follow scripts, and write down what happens to them.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use container::host::{CancellationToken, Handle};
use container::{BoxError, BoxFuture, Builder, Container, Outcome, Registration, Resolver};
use fastrand::Rng;
use tokio::time::{Instant, sleep};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Phase {
    Constructor,
    Run,
    Hook,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Fail,
    Panic,
    Hang,
}

#[derive(Clone, Debug, PartialEq)]
pub enum What {
    /// With the serial numbers of all the objects beneath it.
    Built(Vec<usize>),
    RunBegan,
    Cancelled,
    /// It returned, panicked or was aborted.
    RunEnded,
    HookBegan(Outcome),
    HookEnded,
    Dropped,
    Fault(Phase, Fault),
}

#[derive(Clone, Debug)]
pub struct Event {
    pub part: usize,
    /// Tells the objects of one part apart.
    pub serial: usize,
    pub what: What,
    pub time: Instant,
}

#[derive(Clone, Default)]
pub struct Journal(Arc<Mutex<(usize, Vec<Event>)>>);

impl Journal {
    pub fn events(&self) -> Vec<Event> {
        self.0.lock().unwrap().1.clone()
    }

    fn new_writer(&self, part: usize) -> Writer {
        let serial = &mut self.0.lock().unwrap().0;
        *serial += 1;
        Writer { journal: self.clone(), part, serial: *serial }
    }
}

/// Writes the events of one object.
#[derive(Clone)]
struct Writer {
    journal: Journal,
    part: usize,
    serial: usize,
}

struct WriteOnDrop(Writer, What);

impl Drop for WriteOnDrop {
    fn drop(&mut self) {
        self.0.write(self.1.clone());
    }
}

impl Writer {
    fn write(&self, what: What) {
        let event = Event { part: self.part, serial: self.serial, what, time: Instant::now() };
        self.journal.0.lock().unwrap().1.push(event);
    }

    async fn act(&self, phase: Phase, step: Step) -> Result<(), BoxError> {
        if !step.delay.is_zero() {
            sleep(step.delay).await;
        }
        if step.fault == Some(Fault::Hang) {
            self.write(What::Fault(phase, Fault::Hang));
            std::future::pending::<()>().await;
        }
        self.act_at_once(phase, step)
    }

    fn act_at_once(&self, phase: Phase, step: Step) -> Result<(), BoxError> {
        let Some(fault) = step.fault.filter(|&fault| fault != Fault::Hang) else { return Ok(()) };
        self.write(What::Fault(phase, fault));
        // Unlike `panic!`, this prints nothing.
        if fault == Fault::Panic {
            std::panic::resume_unwind(Box::new("scripted"))
        } else {
            Err("scripted".into())
        }
    }
}

#[derive(Clone, Copy)]
struct Step {
    delay: Duration,
    fault: Option<Fault>,
}

impl Step {
    fn new(random: &mut Rng, percent: u8) -> Self {
        let delay = Duration::from_millis(if random.bool() { 0 } else { random.u64(..100) });
        let fault =
            random.choice([Fault::Fail, Fault::Panic, Fault::Hang]).filter(|_| random.u8(..100) < percent);
        Self { delay, fault }
    }
}

/// An instance for each part. A reload that gives a new one has the part and its users rebuilt.
#[derive(Clone, Copy)]
struct Script {
    constructor: Step,
    /// `run` takes its step when it is cancelled, or else at once.
    waits_for_stop: bool,
    run: Step,
    hook: Step,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hook {
    None,
    Sync,
    Async,
}

#[derive(Clone, Debug)]
pub struct Shape {
    pub needs: Vec<usize>,
    pub is_service: bool,
    pub has_handle: bool,
    pub hook: Hook,
}

/// A type for each number, so that errors tell the parts apart.
struct Part<const N: usize> {
    writer: Writer,
    script: Script,
    /// Its own serial number, and those of all the objects beneath it.
    serials: Vec<usize>,
    _alive: WriteOnDrop,
}

type Add = fn(Builder, Shape, Journal) -> Builder;
type Get = for<'a> fn(&'a Resolver) -> BoxFuture<'a, container::Result<Vec<usize>>>;

macro_rules! parts {
    ($($number:literal)*) => { [$((Part::<$number>::add, Part::<$number>::get)),*] };
}
const PARTS: [(Add, Get); 7] = parts!(0 1 2 3 4 5 6);

impl<const N: usize> Part<N> {
    fn get(resolver: &Resolver) -> BoxFuture<'_, container::Result<Vec<usize>>> {
        Box::pin(async { Ok(resolver.get_async::<Self>().await?.serials.clone()) })
    }

    fn add(builder: Builder, shape: Shape, journal: Journal) -> Builder {
        let (is_service, hook) = (shape.is_service, shape.hook);
        let part = Registration::factory_async(move |resolver| {
            Box::pin(Self::build(resolver, shape.clone(), journal.new_writer(N)))
        });
        let part = if is_service { part.run(Self::run) } else { part }.singleton();
        builder.add(match hook {
            Hook::None => part,
            Hook::Sync => part.close(|part: &Self, outcome| {
                let _ended = part.begin_hook(outcome);
                part.writer.act_at_once(Phase::Hook, part.script.hook)
            }),
            Hook::Async => part.close_async(async |part: Arc<Self>, outcome| {
                let _ended = part.begin_hook(outcome);
                part.writer.act(Phase::Hook, part.script.hook).await
            }),
        })
    }

    async fn build(resolver: &Resolver, shape: Shape, writer: Writer) -> Result<Arc<Self>, BoxError> {
        let script = *resolver.get_named::<Script>(&N.to_string())?;
        let mut serials = Vec::new();
        for need in shape.needs {
            serials.extend(PARTS[need].1(resolver).await?);
        }
        if shape.has_handle {
            resolver.call(|_: Handle| ())?;
        }
        writer.act(Phase::Constructor, script.constructor).await?;
        writer.write(What::Built(serials.clone()));
        serials.push(writer.serial);
        Ok(Arc::new(Self { _alive: WriteOnDrop(writer.clone(), What::Dropped), writer, script, serials }))
    }

    async fn run(self: Arc<Self>, stop: CancellationToken) -> Result<(), BoxError> {
        self.writer.write(What::RunBegan);
        let _ended = WriteOnDrop(self.writer.clone(), What::RunEnded);
        if self.script.waits_for_stop {
            stop.cancelled().await;
            self.writer.write(What::Cancelled);
        }
        self.writer.act(Phase::Run, self.script.run).await
    }

    fn begin_hook(&self, outcome: Outcome) -> WriteOnDrop {
        self.writer.write(What::HookBegan(outcome));
        WriteOnDrop(self.writer.clone(), What::HookEnded)
    }
}

pub struct Graph {
    pub shapes: Vec<Shape>,
    /// The chance of a fault in each step.
    percent: u8,
    journal: Journal,
}

impl Graph {
    pub fn new(random: &mut Rng, journal: Journal) -> Self {
        let count = random.usize(1..=PARTS.len());
        let shape = |number: usize| Shape {
            needs: (0..number).filter(|_| random.u8(..3) == 0).collect(),
            is_service: random.u8(..3) > 0,
            has_handle: random.u8(..8) == 0,
            hook: [Hook::None, Hook::Sync, Hook::Async, Hook::Async][random.usize(..4)],
        };
        let shapes = (0..count).map(shape).collect();
        Self { shapes, percent: [0, 5, 15, 40][random.usize(..4)], journal }
    }

    pub fn build(&self, random: &mut Rng) -> Container {
        let mut numbers: Vec<usize> = (0..self.shapes.len()).collect();
        random.shuffle(&mut numbers);
        let add = |builder: Builder, number: usize| {
            let builder = builder.add(self.script(random, number, self.percent / 4));
            PARTS[number].0(builder, self.shapes[number].clone(), self.journal.clone())
        };
        numbers.into_iter().fold(Container::builder(), add).build().unwrap()
    }

    /// New scripts for some of the parts.
    pub fn change(&self, random: &mut Rng) -> impl FnOnce(Builder) -> Builder + Send + use<> {
        let numbers: Vec<usize> = (0..self.shapes.len()).filter(|_| random.u8(..3) == 0).collect();
        let scripts: Vec<_> =
            numbers.into_iter().map(|number| self.script(random, number, self.percent)).collect();
        |next| scripts.into_iter().fold(next, Builder::add)
    }

    /// A failed constructor ends a case early, so it has a chance of its own.
    fn script(&self, random: &mut Rng, number: usize, constructor_percent: u8) -> Registration<Script> {
        let script = Script {
            constructor: Step::new(random, constructor_percent),
            waits_for_stop: random.u8(..8) > 0,
            run: Step::new(random, self.percent),
            hook: Step::new(random, self.percent),
        };
        Registration::instance(Arc::new(script)).name(number.to_string())
    }
}
