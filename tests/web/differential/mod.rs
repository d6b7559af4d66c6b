//! Each response is fetched without the layer, and through it with no work, with work that
//! commits, and with work whose commit fails.

mod cases;
mod servers;

use std::collections::BTreeMap;
use std::time::Duration;

use axum::body::{Body, Bytes};
use container::{Container, Outcome};
use http_body_util::BodyExt;
use hyper::{HeaderMap, Request};
use tokio::sync::mpsc::unbounded_channel;
use tokio::time::timeout;

use self::cases::{CASES, Case};
use self::servers::{Server, Stack, Work};
use crate::support::{Client, log};

/// Only a fault makes anything take this long.
const PATIENCE: Duration = Duration::from_secs(30);

/// What the client gets. It is `None` if the response is broken.
type Seen = Option<Received>;

#[derive(Debug, PartialEq)]
struct Received {
    status: u16,
    headers: BTreeMap<String, String>,
    data: Bytes,
    trailers: Option<HeaderMap>,
}

fn is_success(seen: &Seen) -> bool {
    seen.as_ref().is_some_and(|seen| seen.status < 400)
}

struct Target {
    server: Server,
    /// An HTTP/2 connection that is still sound. Opening one costs more than a request.
    connection: Option<Client>,
}

#[derive(Clone, Copy, Debug)]
struct Trial {
    stack: Stack,
    is_http2: bool,
    index: usize,
    case: Case,
}

impl Trial {
    async fn fetch(self, target: &mut Target, commit: Option<&str>) -> Seen {
        let mut request = Request::builder().method(self.case.method).uri(format!("/{}", self.index));
        request = request.header("te", "trailers");
        if let Some(commit) = commit {
            request = request.header("commit", commit);
        }
        let address = target.server.address;
        let mut client = if let Some(client) = target.connection.take() {
            client
        } else if self.is_http2 {
            Client::http2(address).await
        } else {
            // So that a short body ends in an error, and not in a wait.
            request = request.header("connection", "close");
            Client::http1(address).await
        };
        let fetching = async {
            let (head, body) = client.send(request.body(Body::empty()).unwrap()).await.ok()?.into_parts();
            let body = body.collect().await.ok()?;
            let headers = head.headers.iter().filter(|(name, _)| *name != "date");
            let headers = headers.map(|(name, value)| (name.to_string(), format!("{value:?}"))).collect();
            let trailers = body.trailers().cloned();
            Some(Received { status: head.status.as_u16(), headers, trailers, data: body.to_bytes() })
        };
        let seen = timeout(PATIENCE, fetching).await.unwrap_or_else(|_| panic!("no answer: {self:?}"));
        target.connection = Some(client).filter(|_| self.is_http2 && seen.is_some());
        seen
    }

    /// Whether the head misstates the body, and only middleware further out hides that.
    fn is_malformed(self) -> bool {
        self.is_reframed() && self.case.misstates_length()
    }

    fn is_reframed(self) -> bool {
        matches!(self.stack, Stack::HyperReframed | Stack::ActixReframed)
    }

    /// Whether the client is done before the body is, so that the layer must drop the rest of the
    /// body to run the hooks in time.
    fn may_differ(self, has_work: bool) -> bool {
        let Case { method, script, size, .. } = self.case;
        if self.case.has_no_content() {
            let is_copied = !script.contains(['.', '!']) && (size.is_some() || method != "HEAD");
            return self.is_http2 && !is_copied && (has_work || method != "HEAD");
        }
        let outlasts_its_length = self.case.misstates_length() || script == "=.!";
        has_work && !self.is_http2 && self.is_reframed() && outlasts_its_length
    }

    /// Whether a response that is broken without the layer too may have its work kept. The head
    /// alone was a success in each, or would be but for an assertion in a debug build of hyper.
    fn may_break_later(self) -> bool {
        let Case { header, size, .. } = self.case;
        let declared = header.and_then(|(_, value)| value.parse::<u64>().ok());
        let understates = declared.zip(size).is_some_and(|(declared, size)| declared < size);
        let is_hyper = matches!(self.stack, Stack::Hyper | Stack::Axum);
        self.case.has_no_content() || is_hyper && !self.is_http2 && understates
    }
}

async fn compare(stack: Stack, is_http2: bool) {
    log::capture();
    let (sender, mut outcomes) = unbounded_channel::<Outcome>();
    let app = Container::builder().register::<Work>().instance(sender).build().unwrap();
    let [mut plain, mut layered] =
        [None, Some(app)].map(|app| Target { server: Server::start(stack, app), connection: None });
    let mut faults = Vec::new();
    for (index, &case) in CASES.iter().enumerate() {
        let trial = Trial { stack, is_http2, index, case };
        // Middleware that changes the framing matters only where there is a body to frame.
        if trial.is_reframed() && !matches!((case.method, case.status), ("GET", 200) | ("POST", 201)) {
            continue;
        }
        let mut check = |holds: bool, rule: &str, seen: &dyn std::fmt::Debug| {
            faults.extend((!holds).then(|| format!("{rule}: {case:?}: {seen:?}")));
        };
        let without = trial.fetch(&mut plain, None).await;

        let idle = trial.fetch(&mut layered, None).await;
        check(idle == without || trial.may_differ(false), "changed with no work", &(&without, &idle));

        let mut work = async |commit| {
            let seen = trial.fetch(&mut layered, Some(commit)).await;
            let outcome = timeout(PATIENCE, outcomes.recv()).await;
            (seen, outcome.unwrap_or_else(|_| panic!("no hook ran: {trial:?}")).unwrap())
        };
        let (seen, outcome) = work("succeeds").await;
        if outcome == Outcome::Success {
            check(seen == without || trial.may_differ(true), "changed", &(&without, &seen));
            check(is_success(&seen) || trial.may_break_later(), "kept after a failure", &seen);
        } else {
            check(!is_success(&seen), "success after a rollback", &seen);
            let is_fair = if is_success(&without) {
                trial.is_malformed()
            } else {
                without.is_none() || seen == without
            };
            check(is_fair, "rolled back for nothing", &(&without, &seen));
        }

        let (seen, _) = work("fails").await;
        check(!is_success(&seen), "success after a failed commit", &seen);
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}

macro_rules! compare_on {
    ($($name:ident: $stack:ident),*) => {$(
        mod $name {
            #[tokio::test]
            async fn over_http1() {
                super::compare(super::Stack::$stack, false).await;
            }

            #[tokio::test]
            async fn over_http2() {
                super::compare(super::Stack::$stack, true).await;
            }
        }
    )*};
}

compare_on! {
    on_hyper: Hyper,
    on_axum: Axum,
    on_actix: Actix,
    on_hyper_reframed: HyperReframed,
    on_actix_reframed: ActixReframed
}
