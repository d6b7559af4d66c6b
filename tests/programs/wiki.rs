//! A wiki on axum: the page in the URL as the context, and edits that are saved by outcome.
//!
//! This is a user's program. It is never edited to fit a change in the library: if it stops
//! compiling or its output changes, the library has broken its users.

use axum::body::{Body, to_bytes};
use axum::extract::Path;
use axum::http::{Request, StatusCode, request::Parts};
use axum::response::IntoResponse;
use axum::{RequestPartsExt, Router, routing::get};
use container::axum::{ContainerLayer, Inject, InjectAll, Rejection, RequestContainer};
use container::{BoxError, Builder, Container, Context, Injectable, Live, Outcome, injectable};
use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use tower::ServiceExt;

#[derive(Context)]
struct Page {
    title: String,
    text: String,
}

#[injectable(input)]
enum Visitor {
    Guest,
    Editor,
}

struct Banner(&'static str);

struct Store(Mutex<HashMap<String, String>>);

#[derive(Injectable)]
#[injectable(scoped, close = Self::save)]
struct Draft {
    store: Arc<Store>,
    #[inject(context)]
    page: Arc<Page>,
    #[inject(default)]
    text: Mutex<String>,
}

impl Draft {
    fn save(&self, outcome: Outcome) {
        if outcome == Outcome::Success {
            self.store.0.lock().unwrap().insert(self.page.title.clone(), self.text.lock().unwrap().clone());
        }
    }
}

struct Section(String);

#[injectable(context = Page)]
fn heading(#[inject(context(Page, attr = title.to_uppercase()))] title: String) -> Section {
    Section(title)
}

#[injectable(context = Page)]
fn article(#[inject(context(Page, attr = text))] text: String) -> Section {
    Section(text)
}

#[injectable(handler)]
async fn show(banner: Option<Inject<Banner>>, InjectAll(sections): InjectAll<Section>) -> String {
    let sections = sections.iter().map(|section| section.0.as_str());
    banner.map(|Inject(banner)| banner.0).into_iter().chain(sections).collect::<Vec<_>>().join(" | ")
}

async fn edit(
    Inject(draft): Inject<Draft>,
    request: RequestContainer,
    text: String,
) -> container::Result<StatusCode> {
    *draft.text.lock().unwrap() = text;
    Ok(match *request.get::<Visitor>()? {
        Visitor::Editor => StatusCode::NO_CONTENT,
        Visitor::Guest => StatusCode::FORBIDDEN,
    })
}

async fn load(parts: &mut Parts, app: &Container, child: Builder) -> Result<Builder, Rejection> {
    let Path(title) = parts.extract::<Path<String>>().await.map_err(IntoResponse::into_response)?;
    let text = app.get::<Store>()?.0.lock().unwrap().get(&title).cloned().ok_or(StatusCode::NOT_FOUND)?;
    Ok(child.context(Page { title, text }))
}

fn router(live: Live) -> Router {
    let layer = ContainerLayer::new(live)
        .with_child(|parts, child| {
            child.instance(if parts.headers.contains_key("editor") {
                Visitor::Editor
            } else {
                Visitor::Guest
            })
        })
        .with_child_async(load)
        .outcome(|response, usual| if response.status.is_redirection() { Outcome::Failure } else { usual });
    Router::new().route("/{title}", get(show).put(edit)).route_layer(layer)
}

async fn send(router: &Router, request: Request<Body>) -> Result<String, BoxError> {
    let (head, body) = router.clone().oneshot(request).await?.into_parts();
    Ok(format!("{} {}", head.status.as_u16(), str::from_utf8(&to_bytes(body, 1024).await?)?))
}

#[tokio::test]
async fn only_an_editors_change_is_saved() -> Result<(), BoxError> {
    let store = Store(Mutex::new(HashMap::from([("tea".into(), "Hot.".into())])));
    let live = Live::new(Container::builder().instance(store).scan(module_path!()).build()?);
    let router = router(live.clone());
    let read = |path: &str| Request::get(path).body(Body::empty());

    assert_eq!(send(&router, read("/coffee")?).await?, "404 ");
    assert_eq!(send(&router, Request::put("/tea").body("Cold.".into())?).await?, "403 ");
    assert_eq!(send(&router, read("/tea")?).await?, "200 TEA | Hot.");

    assert_eq!(
        send(&router, Request::put("/tea").header("editor", "yes").body("Green.".into())?).await?,
        "204 "
    );
    live.reload(|next| next.instance(Banner("Moving soon")))?;
    assert_eq!(send(&router, read("/tea")?).await?, "200 Moving soon | TEA | Green.");
    Ok(())
}
