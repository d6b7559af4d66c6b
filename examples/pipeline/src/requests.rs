//! A request pipeline: middleware as decorators, subscribers as a
//! list, an adapter chosen by context, and a fallback for what is not found.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use container::{Container, Context, Injectable, injectable};

#[injectable(input)]
struct Request {
    path: &'static str,
    user: Option<&'static str>,
}

// What a path leads to becomes the context of its request.

trait Resource: Context {}

#[derive(Context)]
#[context(is = dyn Resource)]
struct Article {
    title: &'static str,
}

#[derive(Context)]
#[context(is = dyn Resource)]
struct Photo {
    pixels: (u32, u32),
}

impl Resource for Article {}
impl Resource for Photo {}

fn find(path: &str) -> Option<Arc<dyn Resource>> {
    match path {
        "/tides" => Some(Arc::new(Article { title: "Why tides turn" })),
        "/harbour" => Some(Arc::new(Photo { pixels: (800, 600) })),
        _ => None,
    }
}

// Adapters: each gives a `Summary` of one type of resource.

struct Summary(String);

#[injectable(context = Article)]
fn summarize_article(#[inject(context)] article: Arc<Article>) -> Summary {
    Summary(format!("an article, {:?}", article.title))
}

#[injectable(context = Photo)]
fn summarize_photo(#[inject(context(Photo, attr = pixels))] pixels: (u32, u32)) -> Summary {
    Summary(format!("a photo, {} by {}", pixels.0, pixels.1))
}

// Handlers: one for any resource, and one with no context, which wins when nothing closer does.

trait Handler: Send + Sync {
    fn handle(&self, request: &Request) -> String;
}

#[derive(Injectable)]
#[injectable(kind = dyn Handler, context = dyn Resource)]
struct Show {
    summary: Arc<Summary>,
    subscribers: Vec<Arc<dyn OnShown>>,
}

impl Handler for Show {
    fn handle(&self, request: &Request) -> String {
        self.subscribers.iter().for_each(|subscriber| subscriber.shown(request));
        format!("200 {}", self.summary.0)
    }
}

#[derive(Injectable)]
#[injectable(kind = dyn Handler)]
struct NotFound;

impl Handler for NotFound {
    fn handle(&self, _: &Request) -> String {
        "404 nothing here".into()
    }
}

// Middleware wraps whichever handler wins. `over` keeps the log outside, where it sees refusals too.

#[derive(Injectable)]
#[injectable(decorates = dyn Handler, over = RequireUser)]
struct Log(#[inject(inner)] Arc<dyn Handler>);

impl Handler for Log {
    fn handle(&self, request: &Request) -> String {
        println!("> {}", request.path);
        let response = self.0.handle(request);
        println!("< {response}");
        response
    }
}

#[derive(Injectable)]
#[injectable(decorates = dyn Handler)]
struct RequireUser(#[inject(inner)] Arc<dyn Handler>);

impl Handler for RequireUser {
    fn handle(&self, request: &Request) -> String {
        if request.user.is_some() { self.0.handle(request) } else { "401 sign in first".into() }
    }
}

// Subscribers: every one that matches is told.

trait OnShown: Send + Sync {
    fn shown(&self, request: &Request);
}

#[derive(Injectable)]
#[injectable(kind = dyn OnShown, singleton)]
struct CountViews(#[inject(skip)] AtomicUsize);

impl OnShown for CountViews {
    fn shown(&self, _: &Request) {
        println!("  view number {}", self.0.fetch_add(1, Ordering::Relaxed) + 1);
    }
}

#[derive(Injectable)]
#[injectable(kind = dyn OnShown, context = Photo)]
struct PayPhotographer;

impl OnShown for PayPhotographer {
    fn shown(&self, request: &Request) {
        println!("  a fee is due for {}", request.path);
    }
}

pub fn serve(app: &Container) -> container::Result<()> {
    for (path, user) in
        [("/tides", Some("ada")), ("/harbour", Some("ada")), ("/moon", Some("ada")), ("/tides", None)]
    {
        let mut child = app.child().instance(Request { path, user });
        if let Some(resource) = find(path) {
            child = child.context(resource);
        }
        child.build()?.call(|handler: Arc<dyn Handler>, request: Arc<Request>| handler.handle(&request))?;
    }
    Ok(())
}
