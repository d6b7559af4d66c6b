//! What `explain` and `RegistrationInfo` say of switches, fakes, metadata and services.

use std::sync::Arc;

use container::{Builder, Container, Error, ErrorKind, Registration, Rule, Standing};

use crate::support::*;

fn standings(container: &Container) -> Vec<Standing> {
    container.explain::<Word>().candidates().iter().map(|candidate| candidate.standing()).collect()
}

#[test]
fn an_inactive_candidate_is_shown_with_its_reason() {
    let reason = |registration: Registration<Word>, profiles: &[&str]| {
        let wiring = profiles.iter().fold(Builder::default().add(registration), |it, name| it.profile(name));
        let child = built(built(wiring).child());
        assert_eq!(standings(&child), [Standing::Inactive]);
        let explanation = child.explain::<Word>();
        let reason = explanation.candidates()[0].reason().unwrap();
        assert_says(&explanation, &[reason]);
        assert_says(child.get::<Word>().unwrap_err(), &[reason]);
        reason.to_owned()
    };
    assert_says(
        reason(made("x").profile("a").profile("b"), &["dev"]),
        &["\"a\" or \"b\"", "profile is \"dev\""],
    );
    assert_says(reason(made("x").profile("!test"), &["test"]), &["off under the profile \"test\""]);
    assert_says(reason(made("x").active(|_| Ok(false)), &[]), &["`active` function returned `false`"]);
}

#[test]
fn a_replaced_candidate_names_the_call_that_replaced_it() {
    let real = || Container::builder().add(made("real"));
    for builder in [real(), built(real()).child()] {
        let test = built(builder.replace(Arc::new("fake")));
        assert_eq!(standings(&test), [Standing::Wins, Standing::Replaced]);
        let explanation = test.explain::<Word>();
        assert!(explanation.winner().unwrap().is_replacement());
        assert_says(explanation, &["wins as the replacement", "is replaced by the instance of"]);
    }
}

mod variants {
    #[container::injectable(profile = "prod")]
    fn smtp() -> &'static str {
        "smtp"
    }

    #[container::injectable]
    fn console() -> &'static str {
        "console"
    }
}

#[test]
fn being_switched_on_is_a_rule_between_priority_and_order() {
    let app = built(Container::builder().scan(below!("variants")).profile("prod"));
    assert_eq!(standings(&app), [Standing::Wins, Standing::Loses(Rule::SwitchedOn)]);
    assert_says(app.explain::<Word>(), &["profile \"prod\"", "wins because it was switched on"]);
    assert!(Rule::Priority < Rule::SwitchedOn && Rule::SwitchedOn < Rule::Later);
}

#[test]
fn a_candidate_whose_predicate_was_not_asked_is_not_said_to_lose_to_a_later_one() {
    let app = Container::builder().add(made("a").when(|_| unreachable!())).add(made("b").when(|_| Ok(true)));
    let text = built(app).explain::<Word>().to_string();
    assert_says(&text, &["its predicate was not asked", "the first whose predicate holds"]);
    assert!(!text.contains("later"), "{text}");
}

struct Schedule;

fn serving(registration: Registration<Word>) -> Registration<Word> {
    registration.run(|_, _| async { Ok::<_, Error>(()) })
}

#[test]
fn a_description_has_the_types_of_the_metadata_and_marks_a_service() {
    let job = serving(ready("job")).meta(Schedule).meta(1_u8).meta(Schedule).profile("!test");
    let info = built(Container::builder().add(job)).registrations().remove(0);
    assert_eq!(
        (info.meta_types(), info.profiles()),
        (vec!["Schedule".into(), "u8".into()], vec!["!test".into()])
    );
    assert!(info.is_service() && info.has_meta::<Schedule>() && !info.has_meta::<u16>());
    assert_says(info, &["service", "meta Schedule"]);
}

#[test]
fn a_service_that_no_host_would_run_fails_the_build() {
    let root = built(Container::builder().add(serving(made("x")).singleton()));
    assert_says(refusal(root.rebuild().add(serving(made("x"))), ErrorKind::Config), &["not a singleton"]);
    assert_says(refusal(root.child().add(serving(ready("x"))), ErrorKind::Config), &["in a child"]);
    built(root.child().add(serving(ready("x")).profile("off")));
    built(root.child().add(serving(ready("x"))).remove::<Word>());
}
