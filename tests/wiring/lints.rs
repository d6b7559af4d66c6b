//! The warnings that arise while scanning and placing.

use std::sync::Arc;

use container::{Builder, Container, ErrorKind, Inner, Lint, Registration, Scan, injectable};

use crate::support::*;

fn start() -> Builder {
    Container::builder().strict()
}

mod leaky {
    #[container::injectable]
    fn real() -> &'static str {
        "real"
    }

    pub fn some_test() {
        #[container::injectable]
        fn stub() -> &'static str {
            "stub"
        }
    }

    #[container::injectable]
    fn real_port() -> u16 {
        80
    }

    mod tests {
        #[container::injectable(priority = 1)]
        fn test_port() -> u16 {
            0
        }

        #[container::injectable(priority = 2, profile = "test")]
        fn deliberate_port() -> u16 {
            1
        }

        #[container::injectable(priority = 3, category = "allowed", allow = container::Lint::TestItem)]
        fn allowed_port() -> u16 {
            2
        }
    }
}

#[test]
fn an_item_in_a_function_body_or_a_tests_module_that_wins_is_reported() {
    leaky::some_test();
    let without =
        |paths: &[&str]| paths.iter().fold(Scan::new(below!("leaky")), |scan, path| scan.ignore(*path));
    assert_warns(
        start().scan(without(&["::tests"])),
        Lint::TestItem,
        &["`stub`", "some_test", "`real`", "`manual`"],
    );
    let ports = || start().scan(without(&["::stub", "::tests::allowed_port"]));
    assert_warns(ports(), Lint::TestItem, &["`test_port`", "leaky::tests", "`real_port`"]);

    assert_quiet(ports().profile("test"), Lint::TestItem);
    assert_quiet(ports().scan(below!("leaky::tests::test_port")), Lint::TestItem);
    assert_quiet(start().scan(without(&["::stub"])), Lint::TestItem);
}

#[test]
fn items_of_one_function_body_may_beat_each_other() {
    #[injectable(category = "local")]
    fn first() -> u32 {
        1
    }
    #[injectable(category = "local")]
    fn second() -> u32 {
        2
    }
    assert_quiet(start().scan(Scan::new(module_path!()).category("local")), Lint::TestItem);
}

#[injectable(singleton)]
struct Cache;

#[injectable]
struct Implicit;

#[test]
fn a_removal_that_removes_nothing_is_reported_with_near_misses() {
    let warns = |builder, parts: &[&str]| assert_warns(builder, Lint::IdleRemoval, parts);
    let primary = || start().add(made("x").name("primary"));
    warns(start().remove::<Cache>().scan(below!("Cache")), &["`Cache`", "lints.rs", "registered after it"]);
    warns(primary().remove_named::<Word>("primery"), &["did you mean \"primary\""]);
    warns(built(primary()).child().remove::<Word>(), &["\"primary\"", "_named"]);
    warns(start().register::<Cache>().remove::<Arc<Cache>>(), &["did you mean `Cache`"]);
    warns(start().register::<Cache>().remove::<Cache>().remove::<Cache>(), &["removed already"]);
    refusal(start().deny(Lint::IdleRemoval).remove::<Cache>(), ErrorKind::Warning);
}

#[test]
fn a_removal_with_a_target_is_not_reported() {
    let wrapper =
        Registration::from_fn(|Inner(it): Inner<Word>| it).decorates::<Word>(|it| it).name("n").id::<u8>();
    let inactive = || start().add(made("x").profile("prod"));
    for builder in [
        start().register::<Cache>().remove::<Cache>().register::<Cache>(),
        built(start().instance("old")).rebuild().remove::<Word>().instance("new"),
        built(start().instance("old").remove::<Word>()).rebuild(),
        built(built(start()).child().instance("given")).child().remove::<Word>(),
        start().input::<Word>().remove::<Word>(),
        start().add(wrapper).remove::<u8>(),
        start().remove::<Implicit>(),
        inactive().remove::<Word>(),
        built(inactive()).child().remove::<Word>(),
    ] {
        assert_quiet(builder, Lint::IdleRemoval);
    }
}

fn naming(named: &[&str], active: &[&str]) -> Builder {
    let builder = named.iter().fold(start(), |all, profile| all.add(made("x").profile(profile)));
    active.iter().fold(builder, |all, profile| all.profile(profile))
}

#[test]
fn a_near_miss_of_a_profile_is_reported() {
    for active in ["prdo", "Prod", "prd", "production", "prod,eu", "prod "] {
        assert_warns(naming(&["!prod"], &[active]), Lint::MisspeltProfile, &[active, "`profile(\"prod\")`"]);
    }
    assert_warns(
        naming(&["prod", "prdo"], &["prod"]),
        Lint::MisspeltProfile,
        &["\"prdo\"", "write \"prod\""],
    );
}

#[test]
fn profiles_that_are_only_alike_are_not_reported() {
    for builder in [
        naming(&["prod"], &["dev"]),
        naming(&["test", "rest"], &["test"]),
        naming(&["shard1"], &["shard2"]),
        naming(&["eu"], &["au"]),
        naming(&["prod"], &["prod", "prods"]),
        start().add(made("x").profile("prod").allow(Lint::MisspeltProfile)).profile("prdo"),
    ] {
        assert_quiet(builder, Lint::MisspeltProfile);
    }
}

#[test]
fn the_later_of_deny_and_allow_wins_and_passes_to_children_and_generations() {
    let idle = |builder: Builder| builder.remove::<Cache>();
    let denying = built(Container::builder().allow(Lint::IdleRemoval).deny(Lint::All));
    let allowing = built(Container::builder().deny(Lint::All).allow(Lint::IdleRemoval));
    for next in [Container::child, Container::rebuild] {
        refusal(idle(next(&denying)), ErrorKind::Warning);
        assert_quiet(idle(next(&denying)).allow(Lint::IdleRemoval), Lint::IdleRemoval);
        assert_quiet(idle(next(&allowing)), Lint::IdleRemoval);
        refusal(next(&allowing).scan(Scan::new(below!("Cache")).ignore("nothing")), ErrorKind::Warning);
    }
}
