//! `explain`: each candidate, and the rule that decides its fate.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use container::{Builder, Candidate, Container, Error, ErrorKind, Explanation, Outcome, Rule, Standing};

use crate::support::*;

fn explain(builder: Builder) -> Explanation {
    builder.build_unchecked().unwrap().explain::<dyn Store>()
}

/// The number of each `Shelf`, with its standing.
fn standings(candidates: &[Candidate]) -> Vec<(u8, Standing)> {
    let number = |name: &str| name.trim_matches(|c: char| !c.is_ascii_digit()).parse().unwrap();
    candidates.iter().map(|each| (number(each.registration().implementation()), each.standing())).collect()
}

fn error_kind(explanation: &Explanation) -> Option<ErrorKind> {
    explanation.error().map(Error::kind)
}

#[test]
fn each_loser_has_the_first_rule_that_it_loses_by() {
    let holds = |_: &container::Resolver| Ok(true);
    let root = Container::builder().add(ready::<1>().context::<French>().when(holds).priority(99));
    let child = (root.build().unwrap().child().context(French))
        .add(ready::<6>().context::<French>().when(holds).priority(5))
        .add(ready::<7>().context::<French>().when(holds).priority(5))
        .add(ready::<5>().context::<French>().when(holds))
        .add(shelf::<4>().context::<French>().when(holds).priority(99))
        .add(ready::<3>().context::<French>().priority(99))
        .add(ready::<2>().context::<dyn Customer>().when(holds).priority(99));
    let explanation = explain(child);

    assert_eq!(
        standings(explanation.candidates()),
        [
            (7, Standing::Wins),
            (6, Standing::Loses(Rule::Later)),
            (5, Standing::Loses(Rule::Priority)),
            (4, Standing::Loses(Rule::Instance)),
            (3, Standing::Loses(Rule::Predicate)),
            (2, Standing::Loses(Rule::CloserContext)),
            (1, Standing::Loses(Rule::NearerContainer)),
        ]
    );
    assert!(explanation.winner().unwrap().is::<Shelf<7>>());
    assert_eq!(error_kind(&explanation), None);
}

#[test]
fn those_that_do_not_compete_are_shown_with_the_reason() {
    let root = Container::builder().add(shelf::<1>().id::<Shelf<1>>()).add(shelf::<2>()).input::<dyn Store>();
    let child = (root.build().unwrap().child())
        .add(shelf::<1>().id::<Shelf<1>>())
        .remove::<Shelf<2>>()
        .add(shelf::<4>().name("cold"))
        .add(shelf::<5>().context::<Robot>())
        .add(shelf::<6>().when(|_| Ok(false)));
    let explanation = explain(child);

    let (input, shelves): (Vec<_>, Vec<_>) =
        explanation.candidates().iter().cloned().partition(|each| each.registration().is_input());
    assert_eq!(input.iter().map(Candidate::standing).collect::<Vec<_>>(), [Standing::Input]);
    assert_eq!(
        standings(&shelves),
        [
            (1, Standing::Wins),
            (6, Standing::PredicateFalse),
            (5, Standing::OtherContext),
            (4, Standing::OtherName),
            (2, Standing::Removed),
            (1, Standing::Hidden),
        ]
    );
}

#[test]
fn a_named_lookup_passes_over_the_unnamed() {
    let app = Container::builder().add(shelf::<1>().name("cold")).add(shelf::<2>()).add(wrapper::<3>());
    let explanation = app.build().unwrap().explain_named::<dyn Store>("cold");
    assert_eq!(standings(explanation.candidates()), [(1, Standing::Wins), (2, Standing::OtherName)]);
    assert_eq!(standings(explanation.decorators()), [(3, Standing::OtherName)]);
}

#[test]
fn it_asks_the_predicates_that_get_asks_once_each() {
    let asked = Arc::new(AtomicUsize::new(0));
    let counting = |weight: usize, answer: bool| {
        let asked = asked.clone();
        move |_: &container::Resolver| {
            asked.fetch_add(weight, Ordering::Relaxed);
            Ok(answer)
        }
    };
    let app = Container::builder()
        .add(ready::<1>().when(counting(100, true)))
        .add(ready::<2>().when(counting(10, true)))
        .add(ready::<3>().when(counting(1, false)))
        .build()
        .unwrap();

    assert!(app.explain::<dyn Store>().winner().unwrap().is::<Shelf<2>>());
    assert_eq!(asked.swap(0, Ordering::Relaxed), 11);
    app.get::<dyn Store>().unwrap();
    assert_eq!(asked.load(Ordering::Relaxed), 11);
}

#[test]
fn a_failing_predicate_is_shown_and_nothing_wins() {
    let failing = shelf::<2>().when(|_| Err(Error::other("flags are down")));
    let explanation = explain(Container::builder().add(shelf::<1>()).add(failing));

    assert_eq!(
        standings(explanation.candidates()),
        [(2, Standing::PredicateFailed), (1, Standing::NotReached)]
    );
    assert_eq!((explanation.winner(), error_kind(&explanation)), (None, Some(ErrorKind::Factory)));
    assert!(explanation.to_string().contains("flags are down"), "{explanation}");
}

#[test]
fn a_tie_is_shown_and_nothing_wins() {
    let explanation = explain(Container::builder().scan(tied::PATH).add(shelf::<1>().priority(-1)));
    let standings: Vec<_> = explanation.candidates().iter().map(Candidate::standing).collect();
    assert_eq!(standings, [Standing::Ties, Standing::Ties, Standing::Loses(Rule::Priority)]);
    assert_eq!((explanation.winner(), error_kind(&explanation)), (None, Some(ErrorKind::Ambiguous)));
}

#[test]
fn with_no_match_or_a_closed_container_it_has_the_error_of_get() {
    let app = Container::builder().add(shelf::<1>().context::<French>()).build().unwrap();
    for kind in [ErrorKind::NotFound, ErrorKind::Closed] {
        let (explanation, error) = (app.explain::<dyn Store>(), app.get::<dyn Store>().err().unwrap());
        assert_eq!((explanation.winner(), error.kind()), (None, kind));
        assert_eq!(explanation.error().unwrap().to_string(), error.to_string());
        app.close(Outcome::Success).unwrap();
    }
}

#[test]
fn decorators_are_listed_innermost_first() {
    let app = Container::builder()
        .add(wrapper::<1>())
        .add(wrapper::<2>().over::<Shelf<3>>())
        .add(wrapper::<3>())
        .add(wrapper::<4>().context::<Robot>())
        .add(wrapper::<5>().when(|_| Ok(false)))
        .remove::<Shelf<1>>()
        .add(shelf::<9>());
    assert_eq!(
        standings(explain(app).decorators()),
        [
            (3, Standing::Wraps),
            (2, Standing::Wraps),
            (4, Standing::OtherContext),
            (5, Standing::PredicateFalse),
            (1, Standing::Removed),
        ]
    );
}

#[test]
fn decorators_that_contradict_each_other_are_shown() {
    let app =
        Container::builder().add(wrapper::<1>().over::<Shelf<2>>()).add(wrapper::<2>().over::<Shelf<1>>());
    let explanation = explain(app.add(shelf::<9>()));
    assert_eq!(standings(explanation.decorators()), [(1, Standing::Contradicts), (2, Standing::Contradicts)]);
    assert_eq!(error_kind(&explanation), Some(ErrorKind::Cycle));
}

#[test]
fn it_reads_as_a_list_with_positions_in_which_a_name_stays_on_its_line() {
    let app = Container::builder()
        .add(shelf::<1>().singleton())
        .add(shelf::<2>().context::<French>())
        .add(shelf::<3>().name("a\n  + b"))
        .add(wrapper::<4>())
        .build()
        .unwrap();
    let mut text = app.with_context(French).explain::<dyn Store>().to_string();
    for info in app.registrations() {
        text = text.replace(&format!("{}:{}", info.file(), info.line()), "HERE");
    }
    let expected = r#"`dyn Store`, asked of the root, with the context `French`
  + factory of Shelf<2> (transient, context French) at HERE
      wins by a closer context
  - factory of Shelf<1> (singleton) at HERE
      loses to a closer context
  - factory of Shelf<3> (transient, name "a\n  + b") at HERE
      is not for the name that was asked
decorators, innermost first
  + factory of Shelf<4> (decorator) at HERE
      wraps the winner"#;
    assert_eq!(text, expected);
}
