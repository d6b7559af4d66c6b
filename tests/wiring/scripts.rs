//! Random builder calls give one container, whether one builder is told them all or a series of
//! rebuilds is, under whatever profiles the generations in between had.

use std::sync::Arc;

use container::{Builder, Container, Context, Inner, Lint, Registration, injectable};
use fastrand::Rng;

use crate::support::*;

mod shop {
    pub mod base {
        #[container::injectable(id = Plain)]
        pub fn plain() -> String {
            "plain".into()
        }

        #[container::injectable(id = Listed, name = "x")]
        pub fn listed() -> String {
            "listed".into()
        }

        #[container::injectable(setup)]
        fn always(builder: container::Builder) -> container::Builder {
            builder.add(crate::scripts::text("always")).config(crate::support::settings([("by", "always")]))
        }
    }

    pub mod extra {
        use crate::scripts::text;

        #[container::injectable(id = OnlyA, profile = "a")]
        pub fn only_a() -> String {
            "only a".into()
        }

        #[container::injectable(setup, profile = "a")]
        fn with_a(builder: container::Builder) -> container::Builder {
            let builder =
                builder.remove_named::<String>("x").add(text("with a")).add(text("a's y").name("y"));
            builder.register::<super::base::Plain>().config(crate::support::settings([("by", "a")]))
        }

        #[container::injectable(setup, profile = "!b")]
        fn unless_b(builder: container::Builder) -> container::Builder {
            builder.add(text("unless b").id::<u8>()).scan("wiring::scripts::shop::nested")
        }
    }

    pub mod nested {
        #[container::injectable]
        fn deep() -> String {
            "deep".into()
        }

        #[container::injectable(setup, profile = "a")]
        fn deeper(builder: container::Builder) -> container::Builder {
            builder.add(crate::scripts::text("deeper"))
        }
    }
}

#[derive(Context)]
struct Abroad;

#[injectable(manual)]
struct Reader(Vec<Arc<String>>);

fn text(text: impl Into<String>) -> Registration<String> {
    let text = Arc::new(text.into());
    Registration::from_fn(move || text.clone())
}

fn with_terms(mut it: Registration<String>, rng: &mut Rng) -> Registration<String> {
    it = if rng.u8(..3) == 0 { it.name(["x", "y"][rng.usize(..2)]) } else { it };
    it = if rng.u8(..3) == 0 { it.profile(["a", "b", "!a"][rng.usize(..3)]) } else { it };
    it = if rng.u8(..6) == 0 { it.context::<Abroad>() } else { it };
    it = if rng.u8(..6) == 0 { it.when(|_| Ok(true)) } else { it };
    if rng.u8(..6) == 0 { it.priority(1) } else { it }
}

/// The call that `seed` stands for. Instances are left out, since only a rebuild replaces them.
///
/// A `setup` function does not run again for a narrower scan, so what was taken from its
/// registrations stays gone. A script therefore has either overlapping `scans` or calls that take.
fn call(builder: Builder, seed: u64, scans: &[&str]) -> Builder {
    use shop::base::{Listed, Plain};
    let rng = &mut Rng::with_seed(seed);
    let own = text(format!("#{}", seed % 1000));
    let name = ["x", "y"][rng.usize(..2)];
    let takes = scans.len() < 3;
    match rng.u8(..if takes { 16 } else { 12 }) {
        0..3 => builder.add(with_terms(own, rng)),
        3 | 4 if takes => builder.add(with_terms(own.id::<u8>(), rng)),
        5 if takes => builder.add(with_terms(Registration::of::<Plain>(), rng)),
        3..7 => builder.register::<Listed>().register::<shop::extra::OnlyA>(),
        7 => {
            let wrapper = Registration::from_fn(|Inner(it): Inner<String>| Arc::new(format!("({it})")));
            builder.add(with_terms(wrapper.decorates::<String>(|it| it).id::<u16>(), rng))
        }
        8..12 => builder.scan(scans[rng.usize(..scans.len())]),
        12 => [Builder::remove::<String>, Builder::remove::<u16>][rng.usize(..2)](builder),
        13 => [Builder::remove::<Plain>, Builder::remove::<u8>][rng.usize(..2)](builder),
        14 => builder.remove_named::<String>(name),
        _ => builder.remove_named::<u8>(name).remove_named::<Listed>(name),
    }
}

fn any_profiles(builder: Builder, seed: u64) -> Builder {
    let sets: [&[&str]; 4] = [&["none"], &["a"], &["b"], &["a", "b"]];
    sets[seed as usize % 4].iter().fold(builder, |it, profile| it.profile(profile))
}

/// All that lookups can tell of the strings.
fn view(app: &Container) -> String {
    let under = |app: &Container| {
        let group =
            app.get_group::<String>().map(|all| Vec::from_iter(all.iter().map(|it| format!("{it:?}"))));
        let best = app.get::<String>().map_err(|error| error.kind());
        format!("{best:?} {:?} {:?}", app.get::<Reader>().unwrap().0, group.map_err(|error| error.kind()))
    };
    format!("{}\n{}\n{:?}", under(app), under(&app.with_context(Abroad)), app.param::<Option<String>>("by"))
}

#[test]
fn a_series_of_rebuilds_ends_where_one_builder_does() {
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let paths = [below!("shop::base"), below!("shop::extra"), below!("shop")];
        let scans = [&paths[..2], &paths[2..], &paths][rng.usize(..3)];
        let call = |builder, seed| call(builder, seed, scans);
        let root = || Container::builder().allow(Lint::All).register::<Reader>();
        let parent = rng.bool().then(|| built((0..4).fold(root(), |it, _| call(it, rng.u64(..)))));
        let start = || parent.as_ref().map_or_else(root, Container::child);

        let (mut series, mut calls) = (built(start()), Vec::new());
        for generation in 0..6 {
            let (new, profiles) = (Vec::from_iter((0..rng.u8(..4)).map(|_| rng.u64(..))), rng.u64(..));
            calls.extend(&new);
            series = built(any_profiles(new.into_iter().fold(series.rebuild(), call), profiles));
            let scratch = built(any_profiles(calls.iter().copied().fold(start(), call), profiles));
            assert_eq!(view(&series), view(&scratch), "seed {seed}, generation {generation}");
        }
    }
}
