//! Memory and disk stay within their budgets.

use std::sync::Arc;

use container::remember::{Hashed, Memory};
use container::{Container, injectable, props};

use crate::support::{assert_one_problem, book, memory, read, size_of_folder};

#[test]
fn the_heap_stays_near_the_budget_whatever_the_shape_of_the_results() {
    type Shapes = (String, Vec<String>, Hashed<Vec<u64>>, Arc<str>);

    #[injectable(remember, id = Shaped)]
    fn shaped(#[inject(prop)] edit: usize, #[inject(prop)] shape: usize) -> Shapes {
        let size = |own: usize| if shape == own { 100 + edit % 100 } else { 0 };
        let (spare, empty) = (String::with_capacity(size(0) * 20), vec![String::new(); size(1)]);
        (spare, empty, Hashed::new(vec![0; size(2)]), "x".repeat(size(3) * 20).into())
    }
    const BUDGET: usize = 200_000;
    for shape in 0..5_usize {
        let memory = Memory::new(BUDGET as u64);
        let app = Container::builder().register::<Shaped>().memory(memory.clone()).build().unwrap();
        let heap = allocation_counter::measure(|| {
            for edit in 0..1500_usize {
                app.get_with::<Shapes>(props! { edit: edit, shape: shape }).unwrap();
            }
        });
        assert!(memory.report().bytes() <= BUDGET as u64);
        let held = heap.bytes_current as usize;
        assert!((BUDGET / 2..BUDGET * 11 / 10).contains(&held), "shape {shape} holds {held} bytes");
    }
}

#[test]
fn a_long_series_of_edits_stays_within_both_budgets_and_keeps_what_is_in_use() {
    const DISK: u64 = 1 << 20;
    let folder = tempfile::tempdir().unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    let mut edits = 100..;
    for run in 0..3 {
        let memory = Memory::new(200_000).folder(folder.path(), DISK).unwrap();
        let book = book(&memory);
        assert_eq!(read(&book, 0..10, 3000), if run == 0 { 10 } else { 0 });
        for _ in 0..30 {
            let length = 1 << random.u32(6..15);
            assert_eq!(read(&book, edits.by_ref().take(8), length + random.usize(..length)), 8);
            assert_eq!(read(&book, 0..10, 3000), 0);
            memory.save().unwrap();
            assert!(size_of_folder(folder.path()) <= DISK && memory.report().bytes() <= 200_000);
        }
        assert!(memory.report().problems().len() == 0, "{}", memory.report());
    }
    assert!((DISK / 4..=DISK).contains(&size_of_folder(folder.path())));
}

#[test]
fn each_disk_budget_holds_even_after_a_larger_one() {
    let folder = tempfile::tempdir().unwrap();
    for budget in [2 << 20, 700_000, 300_000, 128 << 10] {
        let memory = memory().folder(folder.path(), budget).unwrap();
        let book = book(&memory);
        for round in 0..8 {
            read(&book, round * 10..round * 10 + 10, 9000);
            memory.save().unwrap();
            assert!(size_of_folder(folder.path()) <= budget);
        }
        drop((book, memory));
        assert!(size_of_folder(folder.path()) <= budget);
    }
}

#[test]
fn a_result_that_exceeds_a_budget_is_right_and_is_reported() {
    let small = Memory::new(1000);
    assert_eq!(read(&book(&small), [1, 1], 5000), 2);
    assert_one_problem(&small, "raise the memory budget");
    assert_eq!(read(&book(&Memory::new(0)), [1, 1], 1), 2);
    assert_eq!(read(&book(&Memory::new(u64::MAX)), [1, 1], 1), 1);

    let folder = tempfile::tempdir().unwrap();
    let memory = memory().folder(folder.path(), 200_000).unwrap();
    assert_eq!(read(&book(&memory), [1, 1], 300_000), 1);
    assert_one_problem(&memory, "raise the disk budget");
}

#[test]
fn a_hit_allocates_nothing_however_many_results_are_held() {
    #[injectable(remember, id = Describe)]
    fn describe(number: Arc<u32>) -> String {
        number.to_string()
    }
    let memory = memory();
    let app =
        Container::builder().instance(1_u32).register::<Describe>().memory(memory.clone()).build().unwrap();
    for held in [10, 1000] {
        read(&book(&memory), 0..held, 10);
        app.get::<String>().unwrap();
        assert_eq!(allocation_counter::measure(|| drop(app.get::<String>().unwrap())).count_total, 0);
    }
}
