//! Reloads leave memory flat, and the work of a build follows its size.

use std::sync::Arc;

use allocation_counter::measure;
use container::{Builder, Container, Inner, Lint, Live, Registration, injectable};

use crate::support::*;

#[injectable(manual, singleton)]
struct Tenant;

struct Id;

mod addon {
    #[container::injectable(setup, profile = "odd")]
    fn odd(builder: container::Builder) -> container::Builder {
        builder.instance(1_u8)
    }

    #[container::injectable(profile = "even")]
    fn even() -> u8 {
        2
    }
}

/// Asserts that the reloads after a warm-up keep no memory. Each gets the old name and the new one.
#[track_caller]
fn assert_flat(start: Builder, reloads: usize, change: impl Fn(Builder, &str, &str) -> Builder) {
    let live = Live::new(built(start.allow(Lint::All)));
    let reload = |number: usize| {
        let (old, new) = (format!("{:05}", number - 1), format!("{number:05}"));
        live.reload(|next| change(next, &old, &new)).unwrap();
        live.current().start().unwrap();
    };
    (1..=80).for_each(reload);
    let kept = measure(|| (81..=80 + reloads).for_each(reload)).bytes_current;
    assert!(kept < 256, "{reloads} reloads kept {kept} bytes");
}

#[test]
fn ten_thousand_reloads_in_which_names_come_and_go_keep_nothing() {
    assert_flat(Container::builder(), 10_000, |next, old, new| {
        next.remove_named::<Tenant>(old).add(Registration::of::<Tenant>().name(new))
    });
}

#[test]
fn every_sort_of_registration_can_come_and_go() {
    let changes: [fn(Builder, &str, &str) -> Builder; 8] = [
        |next, old, new| next.remove_named::<Word>(old).add(made("x").name(new).singleton()),
        |next, old, new| next.add(ready("x").name(new).id::<Id>()).remove_named::<Id>(old),
        |next, old, new| next.remove_named::<Word>(old).add(ready("x").name(new).profile("off")),
        |next, old, new| {
            next.remove_named::<Word>(old).add(made("x").name(new)).replace_named(new, Arc::new("y"))
        },
        |next, old, new| {
            let wrapper = Registration::from_fn(|Inner(it): Inner<Word>| it).decorates::<Word>(|it| it);
            next.remove_named::<Id>(old).add(wrapper.id::<Id>().name(new))
        },
        |next, _, _| next.remove::<Word>().add(made("x")).replace(Arc::new("y")).require_one::<Word>(),
        |next, _, _| next.add(made("x").id::<Id>().active(|_| Ok(true))).add(ready("y").profile("off")),
        |next, _, new| {
            next.scan(below!("addon")).profile(if new.ends_with(['1', '5']) { "odd" } else { "even" })
        },
    ];
    let parent =
        built(Container::builder().add(Registration::of::<Tenant>()).add(made("parent's").name("p")));
    for change in changes {
        assert_flat(Container::builder(), 100, change);
        assert_flat(parent.child().scan(below!("addon")), 100, change);
    }
}

fn each(builder: Builder, count: usize, call: impl Fn(Builder, String) -> Builder) -> Builder {
    (0..count).fold(builder, |builder, number| call(builder, number.to_string()))
}

#[test]
fn ten_times_the_names_allocate_about_ten_times_as_much() {
    let tenants =
        |builder, count| each(builder, count, |it, name| it.add(Registration::of::<Tenant>().name(name)));
    let instances = |builder, count| each(builder, count, |it, name| it.add(ready("x").name(name)));
    let removals = |builder, count| each(builder, count, Builder::remove_named::<Tenant>);
    let fakes = |builder, count| each(builder, count, |it, name| it.replace_named(name, Arc::new(Tenant)));
    let root = Container::builder;
    let workloads: [&dyn Fn(usize) -> Builder; 8] = [
        &|count| tenants(root(), count),
        &|count| tenants(built(tenants(root(), count)).child(), count),
        &|count| removals(built(tenants(root(), count)).child(), count),
        &|count| removals(tenants(root(), count), count),
        &|count| built(removals(tenants(root(), count), count)).rebuild(),
        &|count| removals(instances(root().allow(Lint::IdleRemoval), count), count),
        &|count| instances(built(instances(root(), count)).rebuild(), count),
        &|count| fakes(tenants(root(), count), count),
    ];
    for (index, workload) in workloads.into_iter().enumerate() {
        let [small, large] = [100, 1000].map(|count| {
            let builder = workload(count);
            measure(|| drop(built(builder))).bytes_total
        });
        assert!(large < 20 * small, "workload {index}: {small} bytes, then {large}");
    }
}
