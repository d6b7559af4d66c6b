//! Threads that ask at the same time.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::SeqCst};
use std::sync::{Arc, Barrier, LazyLock};
use std::thread;
use std::time::Duration;

use container::{Container, injectable, props};

use crate::support::{book, memory, read};

const THREADS: usize = 6;

fn together<T: Send>(work: impl Fn() -> T + Sync) -> Vec<T> {
    let start = Barrier::new(THREADS);
    thread::scope(|scope| {
        let work = || {
            start.wait();
            work()
        };
        let threads: Vec<_> = (0..THREADS).map(|_| scope.spawn(work)).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

/// Gives the other threads time to miss the same key. No assertion depends on its length.
fn linger() {
    thread::sleep(Duration::from_millis(30));
}

#[test]
fn threads_that_miss_together_build_once_at_each_level() {
    static BODIES: AtomicU32 = AtomicU32::new(0);

    #[injectable(remember, id = Inner)]
    fn inner() -> u32 {
        linger();
        BODIES.fetch_add(1, SeqCst)
    }
    #[injectable(remember, id = Outer)]
    fn outer(inner: Arc<u32>) -> String {
        linger();
        format!("{inner} {}", BODIES.fetch_add(1, SeqCst))
    }
    let app = Container::builder().register::<Inner>().register::<Outer>().memory(memory()).build().unwrap();
    assert_eq!(together(|| String::clone(&app.get().unwrap())), ["0 1"; THREADS]);
    assert_eq!(BODIES.load(SeqCst), 2);
}

#[test]
fn after_a_failure_one_waiting_thread_builds() {
    static ATTEMPTS: AtomicU32 = AtomicU32::new(0);

    #[injectable(remember, id = Flaky)]
    fn flaky() -> Result<u32, &'static str> {
        linger();
        match ATTEMPTS.fetch_add(1, SeqCst) {
            0 => Err("first"),
            attempt => Ok(attempt),
        }
    }
    let app = Container::builder().register::<Flaky>().memory(memory()).build().unwrap();
    let built: Vec<u32> = together(|| app.get::<u32>().ok()).into_iter().flatten().map(|it| *it).collect();
    assert_eq!(built, [1; THREADS - 1]);
}

#[test]
fn a_body_can_ask_the_container_for_other_keys() {
    static APP: LazyLock<Container> =
        LazyLock::new(|| Container::builder().register::<Fibonacci>().memory(memory()).build().unwrap());
    static BODIES: AtomicU32 = AtomicU32::new(0);

    fn get(n: u64) -> u64 {
        *APP.get_with::<u64>(props! { n: n }).unwrap()
    }
    #[injectable(remember, id = Fibonacci)]
    fn fibonacci(#[inject(prop)] n: u64) -> u64 {
        BODIES.fetch_add(1, SeqCst);
        if n < 2 { n } else { get(n - 2) + get(n - 1) }
    }
    assert_eq!(together(|| get(20)), [6765; THREADS]);
    assert_eq!(BODIES.load(SeqCst), 21);
}

/// A work-stealing pool does both: a body that waits runs other tasks, or waits for a thread that does.
#[test]
fn a_body_that_waits_for_its_own_key_does_not_deadlock() {
    static APP: LazyLock<Container> =
        LazyLock::new(|| Container::builder().register::<Stealing>().memory(memory()).build().unwrap());
    static HAS_TASK: AtomicBool = AtomicBool::new(false);

    fn get(elsewhere: bool) -> u8 {
        *APP.get_with::<u8>(props! { elsewhere: elsewhere }).unwrap()
    }
    #[injectable(remember, id = Stealing)]
    fn stealing(#[inject(prop)] elsewhere: bool) -> u8 {
        match HAS_TASK.swap(false, SeqCst) {
            true if elsewhere => thread::spawn(|| get(true)).join().unwrap(),
            true => get(false),
            false => 7,
        }
    }
    for elsewhere in [false, true] {
        HAS_TASK.store(true, SeqCst);
        assert_eq!(get(elsewhere), 7);
    }
}

#[test]
fn threads_can_read_write_and_save_one_small_store() {
    let folder = tempfile::tempdir().unwrap();
    let memory = container::remember::Memory::new(20_000).folder(folder.path(), 512 << 10).unwrap();
    let (book, seed) = (book(&memory), AtomicU32::new(0));
    together(|| {
        let mut random = fastrand::Rng::with_seed(seed.fetch_add(1, SeqCst).into());
        for _ in 0..4 {
            read(&book, (0..25).map(|_| random.u32(..150)), 1000);
            memory.save().unwrap();
        }
    });
    let report = memory.report();
    assert!(report.problems().len() == 0 && report.function("chapter").unwrap().loads() > 0, "{report}");
}
