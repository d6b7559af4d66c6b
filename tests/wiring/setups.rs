//! Scanned `setup` functions under profiles, and in rebuilds.

use std::cell::Cell;

use container::{Container, ErrorKind, Scan};

use crate::support::*;

thread_local!(static RUNS: Cell<usize> = const { Cell::new(0) });

mod metrics {
    use super::*;

    #[container::injectable(setup, profile = "prod")]
    fn metrics(builder: container::Builder) -> container::Builder {
        RUNS.set(RUNS.get() + 1);
        builder.remove::<Word>().add(made("metrics")).config(settings([("port", "9090")])).require_one::<u8>()
    }
}

#[test]
fn a_setup_function_runs_when_it_is_switched_on_and_is_undone_when_it_is_switched_off() {
    let state = |app: &Container| (words(app), app.param::<Option<u16>>("port").unwrap(), RUNS.get());
    let wiring = Container::builder().instance(1_u8).add(made("before")).scan(below!("metrics"));
    let off = built(wiring.add(made("after")));
    assert_eq!(state(&off), (vec!["before", "after"], None, 0));

    let on = built(built(built(off.rebuild().profile("prod")).rebuild()).rebuild().scan(below!("metrics")));
    assert_eq!(state(&on), (vec!["metrics", "after"], Some(9090), 1));
    refusal(on.rebuild().remove::<u8>(), ErrorKind::NotFound);

    let off = built(on.rebuild().profile("dev").remove::<u8>());
    assert_eq!(state(&off), (vec!["before", "after"], None, 1));
}

mod defaults {
    #[container::injectable(setup)]
    fn defaults(builder: container::Builder) -> container::Builder {
        builder.config(super::settings([("flag", "true")]))
    }
}

#[test]
fn startup_does_not_see_the_settings_of_a_setup_function() {
    let flagged = || made("on").active(|startup| Ok(startup.param::<Option<bool>>("flag")?.is_some()));
    let app = built(Container::builder().scan(below!("defaults")).add(flagged()));
    assert!(app.param::<bool>("flag").unwrap());
    for builder in [app.rebuild(), app.child().add(flagged())] {
        assert!(words(&built(builder)).is_empty());
    }
}

mod meddling {
    #[container::injectable(setup)]
    fn meddle(builder: container::Builder) -> container::Builder {
        builder.profile("prod")
    }
}

#[test]
fn a_scanned_setup_function_cannot_set_a_profile_but_an_entry_point_can() {
    assert_says(
        refusal(Container::builder().scan(below!("meddling")), ErrorKind::Config),
        &["meddle", "`profile`"],
    );
    let app = Container::builder().add(made("on").profile("prod")).setup(|it| it.profile("prod"));
    assert_eq!(words(&built(app)), ["on"]);
}

mod failing {
    #[container::injectable(setup, profile = "prod")]
    fn connect(_: container::Builder) -> Result<container::Builder, &'static str> {
        Err("no licence")
    }
}

#[test]
fn a_function_that_first_runs_in_a_rebuild_has_its_scans_error_handler() {
    let strict = built(Container::builder().scan(below!("failing")));
    assert_says(refusal(strict.rebuild().profile("prod"), ErrorKind::Scan), &["no licence"]);
    let lenient = built(Container::builder().scan(Scan::new(below!("failing")).on_error(|_| Ok(()))));
    built(lenient.rebuild().profile("prod"));
}

mod themes {
    pub mod dark {
        #[container::injectable(setup)]
        fn dark(builder: container::Builder) -> container::Builder {
            super::super::RUNS.set(super::super::RUNS.get() + 1);
            builder.instance("dark").config(crate::support::settings([("theme", "dark")]))
        }
    }
    pub mod light {
        #[container::injectable(setup)]
        fn light(builder: container::Builder) -> container::Builder {
            builder.instance("light").config(crate::support::settings([("theme", "light")]))
        }
    }
}

#[test]
fn a_narrower_scan_in_a_rebuild_settles_a_tie_without_running_the_function_again() {
    let tied = built(Container::builder().scan(below!("themes")));
    assert_eq!(tied.get::<Word>().unwrap_err().kind(), ErrorKind::Ambiguous);
    let settled = built(tied.rebuild().scan(below!("themes::dark")));
    assert_eq!((winner(&settled), words(&settled), RUNS.get()), ("dark", vec!["light", "dark"], 1));
    assert_eq!(settled.param::<String>("theme").unwrap(), "dark");

    let replaced = built(built(Container::builder().scan(below!("themes::dark"))).rebuild().instance("own"));
    assert_eq!(words(&built(replaced.rebuild().scan(below!("themes::dark::dark")))), ["own"]);
}

#[test]
fn an_add_on_that_a_rebuild_scans_adds_its_instance_beside_the_applications() {
    let app = built(Container::builder().instance("own"));
    assert_eq!(words(&built(app.rebuild().scan(below!("themes::light")))), ["own", "light"]);
}

mod mixed {
    use crate::support::made;

    #[container::injectable(setup)]
    fn calls(builder: container::Builder) -> container::Builder {
        builder.add(made("early").profile("early")).add(made("plain")).add(made("late").profile("late"))
    }

    #[container::injectable(setup, profile = "whole")]
    fn whole(builder: container::Builder) -> container::Builder {
        builder.add(made("whole"))
    }

    #[container::injectable]
    fn item() -> &'static str {
        "item"
    }
}

#[test]
fn what_a_setup_function_switches_on_counts_in_its_scan_but_keeps_the_order_of_its_calls() {
    let under = |profile| winner(&built(Container::builder().scan(below!("mixed")).profile(profile)));
    assert_eq!(["none", "early", "late", "whole"].map(under), ["item", "item", "late", "whole"]);
}
