//! What a graph shows.

use std::sync::Arc;

use container::{
    Builder, Container, Group, Injectable, Lazy, Lint, Provider, Registration, Resolver, injectable,
};

use crate::picture::Picture;
use crate::support::*;

struct User;
struct Absent;
struct Url;

#[injectable(singleton)]
fn url() -> Url {
    Url
}

#[derive(Injectable)]
#[injectable(scoped)]
#[expect(dead_code, reason = "it is only drawn")]
struct Page {
    url: Arc<Url>,
    maybe: Option<Arc<Absent>>,
    later: Lazy<Url>,
    again: Provider<Url>,
    all: Vec<Arc<dyn Store>>,
    by_name: Group<dyn Store>,
    user: Arc<User>,
    #[inject(context)]
    customer: Arc<French>,
    #[inject(param = "page.size", default = 10)]
    size: u8,
    helper: Arc<Helper<u8>>,
}

#[derive(Injectable)]
#[expect(dead_code, reason = "it is only drawn")]
struct Helper<T>(Arc<Url>, #[inject(skip)] Option<T>);

fn site() -> Container {
    let stores = Container::builder().add(shelf::<1>().name("cold")).add(shelf::<2>());
    stores.input::<User>().scan(module_path!()).build().unwrap()
}

#[test]
fn each_way_of_needing_has_its_arrow() {
    let picture = Picture::of(&site().graph());
    assert_eq!(
        picture.nodes,
        [
            "factory of Shelf<1> / transient, name \"cold\"",
            "factory of Shelf<2> / transient",
            "User / input",
            "url / singleton",
            "Page / scoped",
            "dyn Store / name \"cold\"",
            "dyn Store",
            "Url",
            "Helper<u8> / transient / not registered",
            "Absent / no supplier",
            "French / the context",
            "\"page.size\" / a setting",
        ]
    );
    assert_eq!(
        picture.arrows,
        [
            "dyn Store --> factory of Shelf<1>",
            "dyn Store --> factory of Shelf<2>",
            "Url --> url",
            "Page -url-> Url",
            "Page ~maybe, optional~> Absent",
            "Page ~later, lazy~> Url",
            "Page ~again, provider~> Url",
            "Page -all, list-> dyn Store",
            "Page -by_name, group-> dyn Store",
            "Page -user-> User",
            "Page -customer-> French",
            "Page ~size, optional~> \"page.size\"",
            "Page -helper-> Helper<u8>",
            "Helper<u8> -0-> Url",
        ]
    );
}

#[test]
fn a_kind_leads_to_its_variants_and_decorators_without_asking_predicates() {
    let app = Container::builder()
        .add(shelf::<1>())
        .add(shelf::<2>())
        .add(shelf::<3>().context::<French>().when(|_| panic!("a graph asked a predicate")))
        .add(wrapper::<4>().over::<Shelf<5>>())
        .add(wrapper::<5>())
        .add(shelf::<6>())
        .remove::<Shelf<6>>();
    let picture = Picture::of(&app.build().unwrap().graph());

    assert_eq!(picture.nodes[2], "factory of Shelf<3> / transient, predicate, context French");
    assert_eq!(
        picture.arrows,
        [
            "dyn Store -in lists only-> factory of Shelf<1>",
            "dyn Store --> factory of Shelf<2>",
            "dyn Store --> factory of Shelf<3>",
            "dyn Store -wrapper 2-> factory of Shelf<4>",
            "dyn Store -wrapper 1-> factory of Shelf<5>",
        ]
    );
}

#[test]
fn a_child_shows_what_it_inherits_as_it_would_build_it() {
    let app = Container::builder()
        .instance(1_u8)
        .add(Registration::from_fn(|_: Arc<u8>| Arc::new(1_u16)))
        .add(Registration::from_fn(|_: Arc<u8>| Arc::new(1_u32)).singleton());
    let picture = Picture::of(&app.build().unwrap().child().instance(2_u8).build().unwrap().graph());

    assert_eq!(picture.nodes[2..4], ["factory of u32 / singleton", "instance of u8 / depth 1"]);
    assert_eq!(
        picture.arrows,
        ["u8 -in lists only-> instance of u8", "u8 --> instance of u8", "factory of u16 -parameter 1-> u8"]
    );
}

#[test]
fn namesakes_get_their_positions_and_a_factory_admits_to_hidden_needs() {
    let first = Registration::factory(|_: &Resolver| Ok(Arc::new(1_u8)));
    let (second, line) = (Registration::factory(|_: &Resolver| Ok(Arc::new(2_u8))), line!());
    let picture = Picture::of(&Container::builder().add(first).add(second).build().unwrap().graph());
    let node = |line| format!("factory of u8 / transient / looks things up by hand / {}:{line}", file!());
    assert_eq!(picture.nodes[..2], [node(line - 1), node(line)]);
}

#[test]
fn the_same_registrations_give_the_same_output() {
    let (first, second) = (site().graph(), site().graph());
    assert_eq!((first.to_dot(), first.to_mermaid()), (second.to_dot(), second.to_mermaid()));
}

#[test]
fn mermaid_has_the_same_nodes_arrows_and_marks() {
    let needy = Registration::from_fn(|_: Lazy<dyn Store>, _: Arc<u8>| Arc::new(User));
    let app = Container::builder().add(shelf::<1>().singleton()).add(needy).build_unchecked().unwrap();
    let expected = r#"flowchart LR
  n0["factory of Shelf#60;1#62;<br>singleton"]
  n1["factory of User<br>transient"]
  n2(["dyn Store"])
  n3(["u8<br>no supplier<br>error#58; not found"])
  n2 --> n0
  n1 -.->|"parameter 1, lazy"| n2
  n1 -->|"parameter 2"| n3
  classDef c0 fill:#d6e6fa,color:#000000,stroke:#000000,stroke-width:1px
  class n0 c0
  classDef c1 fill:#eeeeee,color:#000000,stroke:#000000,stroke-width:1px
  class n2 c1
  classDef c2 fill:#eeeeee,color:#c62828,stroke:#c62828,stroke-width:3px
  class n3 c2
  classDef c3 fill:#ffffff,color:#000000,stroke:#000000,stroke-width:1px
  class n1 c3
  linkStyle 0 stroke:#757575,stroke-width:1px
  linkStyle 2 stroke:#c62828,stroke-width:3px
"#;
    assert_eq!(app.graph().to_mermaid(), expected);
}

#[test]
fn inactive_and_replaced_registrations_are_shown_beside_the_winner() {
    let stores = || Container::builder().add(shelf::<1>()).add(shelf::<2>().profile("prod"));
    let picture = Picture::of(&stores().build().unwrap().graph());
    assert_eq!(picture.nodes[1], "factory of Shelf<2> / transient, profile \"prod\" / inactive");
    assert_eq!(
        picture.arrows,
        ["dyn Store --> factory of Shelf<1>", "dyn Store -inactive-> factory of Shelf<2>"]
    );

    let fake = || Arc::new(Shelf::<3>);
    let child = stores().build().unwrap().child().replace::<dyn Store>(fake());
    for builder in [stores().replace::<dyn Store>(fake()), child] {
        let arrows = Picture::of(&builder.build().unwrap().graph()).arrows;
        assert_eq!(arrows[0], "dyn Store --> instance of dyn Store");
        assert!(arrows.contains(&"dyn Store -replaced-> factory of Shelf<1>".into()), "{arrows:?}");
    }
}

#[test]
fn a_group_that_several_fields_ask_for_is_one_node() {
    let arrows = |count: usize| {
        let member = |n: usize| shelf::<1>().name(n.to_string());
        let user = |n: usize| Registration::from_fn(|_: Group<dyn Store>| Arc::new(0_u8)).name(n.to_string());
        let builder = (0..count).fold(Container::builder(), |builder, n| builder.add(member(n)).add(user(n)));
        Picture::of(&builder.build().unwrap().graph()).arrows.len()
    };
    assert_eq!((arrows(10), arrows(100)), (30, 300));
}

#[test]
fn a_warning_is_named_on_its_node_unless_it_is_allowed() {
    let app = || Container::builder().add(ready::<1>()).add(shelf::<2>());
    let node = |builder: Builder| Picture::of(&builder.build_unchecked().unwrap().graph()).nodes.remove(1);
    assert_eq!(node(app()), "factory of Shelf<2> / transient / warning: HiddenRegistration");
    assert_eq!(node(app().allow(Lint::All)), "factory of Shelf<2> / transient");
    assert_eq!(node(app().deny(Lint::All)), "factory of Shelf<2> / transient / error: denied warning");
}
