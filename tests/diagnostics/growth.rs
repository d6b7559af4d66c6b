//! Ten times the size costs about ten times as much, and a miss costs the same at any size.

use std::hint::black_box;
use std::sync::Arc;

use container::{Builder, Container, ErrorKind, Group, Injectable, Lint, Registration};

use crate::support::*;

/// The number of allocations that `work` makes, and their bytes.
fn cost<T>(work: impl FnOnce() -> T) -> [u64; 2] {
    let counted = allocation_counter::measure(|| drop(black_box(work())));
    [counted.count_total, counted.bytes_total]
}

/// Tables that double can make ten times the items take twenty times the bytes. Quadratic is a hundred.
#[track_caller]
fn assert_linear(outcome: Result<(), ErrorKind>, builder: impl Fn(usize) -> Builder) {
    let [small, large] = [100, 1000].map(|size| {
        let builder = builder(size);
        cost(|| {
            let built = builder.build();
            let text = built.as_ref().map_or_else(ToString::to_string, |app| format!("{:?}", app.warnings()));
            assert_eq!(built.map(drop).map_err(|error| error.kind()), outcome, "{text}");
        })
    });
    assert!(large[0] < 13 * small[0] && large[1] < 25 * small[1], "{small:?} grew to {large:?}");
}

fn needs_group() -> Registration<u8> {
    Registration::from_fn(|_: Group<u16>| Arc::new(0))
}

#[test]
fn many_dependents_of_a_large_group() {
    assert_linear(Ok(()), |size| several(several(root(), size, || ready(0_u16)), size, needs_group));
    assert_linear(Ok(()), |size| {
        several(several(root(), size, || made(0_u16)), size, || needs_group().singleton())
    });
}

#[test]
fn many_dependents_of_a_long_list() {
    assert_linear(Ok(()), |size| {
        let members = (0..size).map(|_| made(0_u16)).fold(root(), Builder::add);
        several(members, size, || Registration::from_fn(|_: Vec<Arc<u16>>| Arc::new(0_u8)).singleton())
    });
}

#[test]
fn group_members_that_need_their_own_group() {
    assert_linear(Err(ErrorKind::Cycle), |size| {
        several(root(), size, || Registration::from_fn(|_: Group<u8>| Arc::new(0_u8)))
    });
}

#[test]
fn many_singletons_over_a_group_of_scoped_members() {
    assert_linear(Err(ErrorKind::Captive), |size| {
        several(several(root(), size, || made(0_u16).scoped()), size, || needs_group().singleton())
    });
}

#[test]
fn many_dependents_of_a_missing_kind() {
    assert_linear(Err(ErrorKind::NotFound), |size| {
        several(root(), size, || Registration::from_fn(|_: Arc<u16>| Arc::new(0_u8)))
    });
}

#[test]
fn a_child_that_overrides_what_many_singletons_read() {
    assert_linear(Ok(()), |size| {
        let app = several(several(root(), size, || made(0_u16)), size, || needs_group().singleton());
        several(app.build().unwrap().child(), size, || made(1_u16))
    });
}

#[test]
fn a_miss_by_name_costs_the_same_among_any_number_of_names() {
    let [few, many] = [10, 10_000].map(|size| {
        let request = request(several(root(), size, || ready(0_u8)));
        // The first miss makes the catalogue that later ones share.
        error_of(request.get_named::<u8>("first"));
        cost(|| error_of(request.get_named::<u8>("nobody")))
    });
    assert_eq!(few, many);
    assert!(many[0] <= 3, "{many:?}");
}

#[test]
fn a_request_that_registers_something_costs_the_same_under_any_parent() {
    #[derive(Injectable)]
    struct Uses(Arc<u16>);

    let [small, large] = [10, 1000].map(|size| {
        let app = several(root().add(made(0_u16)), size, Registration::of::<Uses>).build().unwrap();
        let open = |app: &Container| app.child().add(made(1_u16)).build().unwrap();
        open(&app);
        cost(|| open(&app))
    });
    assert_eq!(small, large);
}

#[test]
fn a_long_ring_is_one_short_problem_and_needs_little_stack() {
    use std::cell::Cell;
    thread_local!(static NEXT: Cell<usize> = const { Cell::new(0) });
    const LENGTH: usize = 10_000;

    /// Each declaration asks for the name after that of the one before.
    struct Next;
    impl container::Dependency for Next {
        fn declare(needs: &mut container::Needs) {
            NEXT.set((NEXT.get() + 1) % LENGTH);
            needs.get_named::<u8>(&NEXT.get().to_string());
        }

        fn resolve(_: &container::Resolver) -> container::Result<Self> {
            Ok(Self)
        }
    }

    let work = || {
        let ring = several(root(), LENGTH, || Registration::from_fn(|_: Next| Arc::new(0_u8)));
        let error = error_of(ring.deny(Lint::All).build());
        assert_eq!((error.kind(), error.problems().len()), (ErrorKind::Cycle, 1));
        assert!(error.to_string().len() < 4000);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}
