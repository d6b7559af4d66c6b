//! What the calls on a `rebuild` builder do to what earlier builders were told.

use container::{Builder, Container, Context};

fn settings<const N: usize>(pairs: [(&str, &str); N]) -> config::Config {
    crate::support::settings(pairs.map(|(key, value)| (key, value.to_owned())))
}

#[derive(Context)]
struct Region(&'static str);

mod addon {
    #[container::injectable(setup)]
    fn defaults(builder: super::Builder) -> super::Builder {
        builder.config(super::settings([("size", "1"), ("both", "addon")])).context(super::Region("addon"))
    }
}

mod theme {
    #[container::injectable(setup)]
    fn defaults(builder: super::Builder) -> super::Builder {
        let defaults = super::settings([("both", "theme"), ("site", "theme")]);
        builder.config(defaults).context(super::Region("theme"))
    }
}

const ADDON: &str = concat!(module_path!(), "::addon");
const THEME: &str = concat!(module_path!(), "::theme");

fn values(app: &Container) -> [String; 4] {
    let [size, both, site] = ["size", "both", "site"].map(|key| app.param(key).unwrap());
    [size, both, site, app.context::<Region>().unwrap().0.to_owned()]
}

#[test]
fn the_defaults_of_setup_functions_lie_under_the_builders_in_every_generation() {
    let site = || Container::builder().config(settings([("site", "a")])).scan(ADDON);
    let first = site().build().unwrap();
    assert_eq!(values(&first), ["1", "addon", "a", "addon"]);

    let new_settings = first.rebuild().config(settings([("site", "b")])).build().unwrap();
    assert_eq!(values(&new_settings), ["1", "addon", "b", "addon"]);

    for themed in [site().scan(THEME), first.rebuild().scan(THEME)] {
        assert_eq!(values(&themed.build().unwrap()), ["1", "theme", "a", "theme"]);
    }

    let own_context = site().context(Region("own")).build().unwrap();
    assert_eq!(values(&own_context.rebuild().scan(THEME).build().unwrap())[3], "own");
}

#[test]
fn each_new_instance_of_a_kind_replaces_one_old_one() {
    let mut app = Container::builder().instance(1u8).instance(2u8).build().unwrap();
    for tens in [10u8, 20, 30] {
        app = app.rebuild().instance(tens + 1).instance(tens + 2).build().unwrap();
    }
    assert_eq!(app.get_all::<u8>().unwrap(), [31.into(), 32.into()]);
    assert_eq!(*app.get::<u8>().unwrap(), 32);
}

#[test]
fn the_first_of_several_new_instances_takes_the_only_old_ones_position() {
    let built = container::Registration::from_fn(|| std::sync::Arc::new(2u8));
    let app = Container::builder()
        .allow(container::Lint::HiddenRegistration)
        .instance(1u8)
        .add(built)
        .build()
        .unwrap();
    let next = app.rebuild().instance(11u8).instance(12u8).build().unwrap();
    assert_eq!(next.get_all::<u8>().unwrap(), [11.into(), 2.into(), 12.into()]);
    assert_eq!(*next.get::<u8>().unwrap(), 12);
}

#[test]
fn declarations_that_each_rebuild_repeats_do_not_pile_up() {
    let declare = |builder: Builder| builder.input::<u16>().require::<u8>().build().unwrap();
    let second = declare(declare(Container::builder().instance(1u8)).rebuild());
    let later = (0..5).fold(second.clone(), |app, _| declare(app.rebuild()));
    assert_eq!(format!("{later:?}"), format!("{second:?}"));
    assert!(later.rebuild().remove::<u8>().build().is_err(), "the requirement still holds");
}

#[test]
fn an_instance_with_an_id_and_one_without_each_replace_their_like() {
    let wire = |builder: Builder, number: u8| {
        let marked = container::Registration::instance((number + 1).into()).id::<Region>();
        builder.instance(number).add::<u8>(marked).build().unwrap()
    };
    let app = wire(wire(Container::builder(), 1).rebuild(), 11);
    assert_eq!(app.get_all::<u8>().unwrap(), [11.into(), 12.into()]);
}
