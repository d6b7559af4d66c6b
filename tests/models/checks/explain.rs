//! `explain` and `best_match` must name the model's winner, and the rules that decided.

use container::{Container, RegistrationInfo, Standing};

use crate::Checked;
use crate::case::{Query, Shape, Style};
use crate::real::{journal, wire};
use crate::rules::world::{Place, RULES, World};
use crate::seeds::reach;

pub fn check(world: &World, container: &Container, place: Place, Query { kind, shape }: Query) -> Checked {
    let start = journal::next_serial();
    let (explanation, best) = with_kind!(kind, |K| match shape {
        Shape::One | Shape::Optional => (container.explain::<K>(), container.best_match::<K>()),
        Shape::Named(name) => (container.explain_named::<K>(name), container.best_match_named::<K>(name)),
        _ => return Ok(()),
    });
    ensure!(journal::next_serial() == start, "explaining ran a constructor");
    let mut matches = world.ranked(place, kind, shape.name());
    reach(
        "ruled out by predicate",
        matches.first().is_some_and(|best| !world.predicate_holds(place, &best.spec)),
    );
    matches.retain(|seen| world.predicate_holds(place, &seen.spec) && seen.spec.style != Style::Input);

    let is_the_winner = |info: Option<&RegistrationInfo>| match (info, matches.first()) {
        (Some(info), Some(winner)) => {
            wire::describes(info, &winner.spec) && info.depth() + 1 == world.line(winner.holder).count()
        }
        (info, winner) => info.is_none() && winner.is_none(),
    };
    ensure!(is_the_winner(explanation.winner()), "`explain` names another winner: {explanation}");
    let best = best.map_err(|error| format!("`best_match` failed: {error}"))?;
    ensure!(is_the_winner(best.as_ref()), "`best_match` names another winner: {best:?}");

    let standings = || explanation.candidates().iter().map(|candidate| candidate.standing());
    for rival in matches.iter().skip(1) {
        let differs = |&rule: &usize| place.rank(matches[0])[rule] != place.rank(rival)[rule];
        let rule = RULES[(0..RULES.len()).find(differs).unwrap()];
        ensure!(
            standings().any(|standing| standing == Standing::Loses(rule)),
            "none loses by {rule:?}: {explanation}"
        );
        reach(&format!("decided by {rule:?}"), true);
    }
    reach("removed", standings().any(|standing| standing == Standing::Removed));
    Ok(())
}
