//! What must hold of the events of any case.

use container::{Error, ErrorKind, Outcome};

use super::Results;
use super::graph::{Event, Fault, Graph, Hook, Phase, What};
use crate::support::{PERIOD, SECOND};

type Verdict = Result<(), String>;

macro_rules! ensure {
    ($holds:expr, $($message:tt)*) => {
        if !$holds {
            return Err(format!($($message)*));
        }
    };
}

/// One built object, with the position of each of its events.
struct Life<'a> {
    part: usize,
    serial: usize,
    beneath: &'a [usize],
    run_began: Vec<usize>,
    cancelled: Option<usize>,
    run_ended: Option<usize>,
    hook_began: Vec<usize>,
    hook_ended: Option<usize>,
    is_dropped: bool,
}

fn life<'a>(events: &[Event], built: &'a Event) -> Option<Life<'a>> {
    let What::Built(beneath) = &built.what else { return None };
    let all = |is_wanted: fn(&What) -> bool| -> Vec<usize> {
        (0..events.len())
            .filter(|&at| events[at].serial == built.serial && is_wanted(&events[at].what))
            .collect()
    };
    Some(Life {
        part: built.part,
        serial: built.serial,
        beneath,
        run_began: all(|what| *what == What::RunBegan),
        cancelled: all(|what| *what == What::Cancelled).pop(),
        run_ended: all(|what| *what == What::RunEnded).pop(),
        hook_began: all(|what| matches!(what, What::HookBegan(_))),
        hook_ended: all(|what| *what == What::HookEnded).pop(),
        is_dropped: !all(|what| *what == What::Dropped).is_empty(),
    })
}

pub fn check(graph: &Graph, events: &[Event], results: &Results) -> Verdict {
    let lives: Vec<Life<'_>> = events.iter().filter_map(|event| life(events, event)).collect();
    each_thing_happens_once(graph, &lives)?;
    the_order_is_right(graph, events, &lives, results)?;
    the_errors_name_the_culprits(events, results)?;
    the_outcome_is_right(events, results)?;

    // Only something that hangs may use up a period. All the scripted delays come to a few seconds.
    let hangs = events.iter().filter(|event| matches!(event.what, What::Fault(_, Fault::Hang))).count();
    ensure!(results.stop_took <= hangs as u32 * PERIOD + 5 * SECOND, "the stop took too long");
    Ok(())
}

fn each_thing_happens_once(graph: &Graph, lives: &[Life<'_>]) -> Verdict {
    for Life { part, serial, run_began, run_ended, hook_began, hook_ended, is_dropped, .. } in lives {
        let has_hook = graph.shapes[*part].hook != Hook::None;
        ensure!(hook_began.len() == usize::from(has_hook), "the hook of {serial} ran at {hook_began:?}");
        ensure!(hook_ended.is_some() == has_hook, "the hook of {serial} still runs");
        ensure!(run_began.len() == usize::from(run_ended.is_some()), "{serial} ran at {run_began:?}");
        ensure!(*is_dropped, "{serial} has leaked");
    }
    Ok(())
}

fn the_order_is_right(graph: &Graph, events: &[Event], lives: &[Life<'_>], results: &Results) -> Verdict {
    let is_before =
        |first: Option<usize>, second: Option<usize>| first.zip(second).is_none_or(|(a, b)| a < b);
    // After a missed deadline, the rest are cancelled together.
    let follows_an_abort = |at: usize| {
        let hangs = |serial| {
            events.iter().any(|it| it.serial == serial && it.what == What::Fault(Phase::Run, Fault::Hang))
        };
        events[..at]
            .iter()
            .any(|it| it.time == events[at].time && it.what == What::RunEnded && hangs(it.serial))
    };
    let reaches_anything = |life: &Life<'_>| {
        let mut objects =
            lives.iter().filter(|it| it.serial == life.serial || life.beneath.contains(&it.serial));
        objects.any(|it| graph.shapes[it.part].has_handle)
    };
    for (user, used) in lives.iter().flat_map(|user| lives.iter().map(move |used| (user, used))) {
        let pair = (user.serial, used.serial);
        let is_beneath = user.beneath.contains(&used.serial);
        let goes_first = results.reload_count == 0 && reaches_anything(user) && !reaches_anything(used);
        if is_beneath || goes_first {
            let cancelled = used.cancelled.filter(|&at| !follows_an_abort(at));
            ensure!(is_before(user.run_ended, cancelled), "{pair:?}: cancelled while its user ran");
        }
        if is_beneath {
            ensure!(
                is_before(user.hook_ended, used.hook_began.first().copied()),
                "{pair:?}: closed too early"
            );
        }
        if is_beneath || user.serial == used.serial {
            ensure!(
                is_before(user.run_ended, used.hook_began.first().copied()),
                "{pair:?}: closed while in use"
            );
        }
        if user.part == used.part && user.serial < used.serial {
            ensure!(
                is_before(user.run_ended, used.run_began.first().copied()),
                "{pair:?}: old and new ran at once"
            );
        }
    }
    Ok(())
}

fn the_errors_name_the_culprits(events: &[Event], results: &Results) -> Verdict {
    let errors = results.host.iter().chain(&results.reloads);
    let problems: Vec<&Error> =
        errors.flat_map(Error::problems).filter(|it| it.kind() != ErrorKind::Closed).collect();
    let headline = |problem: &Error| problem.to_string().lines().next().unwrap_or_default().to_owned();
    let mut unexplained: Vec<String> = problems.into_iter().map(headline).collect();
    for event in events {
        let What::Fault(phase, fault) = event.what else { continue };
        let words = match (phase, fault) {
            (Phase::Constructor, Fault::Fail) => ["the factory of", "failed"],
            (Phase::Constructor, Fault::Panic) => ["building", "panicked"],
            (Phase::Constructor, Fault::Hang) => continue,
            (Phase::Run, Fault::Fail) => ["the service", "failed"],
            (Phase::Run, Fault::Panic) => ["the service", "panicked"],
            (Phase::Run, Fault::Hang) => ["the service", "did not stop"],
            (Phase::Hook, Fault::Fail) => ["the close hook", "failed"],
            (Phase::Hook, Fault::Panic) => ["the close hook", "panicked"],
            (Phase::Hook, Fault::Hang) => ["the close hook", "did not finish"],
        };
        let name = format!("Part<{}>", event.part);
        let names_it =
            |text: &String| text.starts_with(words[0]) && text.contains(words[1]) && text.contains(&name);
        let Some(at) = unexplained.iter().position(names_it) else {
            return Err(format!("no error names {event:?}"));
        };
        unexplained.remove(at);
    }
    // A constructor that hangs is a culprit only if the stop cuts it off, and not another's failure.
    let hung = events.iter().rfind(|event| event.what == What::Fault(Phase::Constructor, Fault::Hang));
    for text in unexplained {
        let names_it = |event: &Event| {
            text.contains("while it was building") && text.contains(&format!("Part<{}>", event.part))
        };
        ensure!(hung.is_some_and(names_it), "nothing explains: {text}");
    }
    Ok(())
}

fn the_outcome_is_right(events: &[Event], results: &Results) -> Verdict {
    let has_outcome = |outcome| events.iter().any(|event| event.what == What::HookBegan(outcome));
    let has_service_failed = events.iter().any(|event| matches!(event.what, What::Fault(Phase::Run, _)));
    ensure!(
        !has_service_failed || !has_outcome(Outcome::Success),
        "a hook got `Success` after a service failed"
    );
    ensure!(!has_service_failed || results.host.is_some(), "the host's own error does not name a service");
    let all_went_well = results.host.is_none() && results.reloads.is_empty();
    ensure!(!all_went_well || !has_outcome(Outcome::Failure), "a hook got `Failure` for no reason");
    Ok(())
}
