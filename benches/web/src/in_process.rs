//! Requests handed straight to the router, with no socket and no HTTP parser.

use std::time::{Duration, Instant};

use axum::body::Body;
use axum::http::{HeaderName, HeaderValue, Request, Uri};
use harness::Operation;
use http_body_util::BodyExt;
use tokio::runtime::{Builder, Runtime};
use tower::Service;

use crate::routes::App;

pub struct InProcess {
    app: App,
    runtime: Runtime,
}

impl InProcess {
    pub fn new(app: App) -> Self {
        Self { app, runtime: Builder::new_current_thread().build().expect("a runtime") }
    }
}

impl Operation for InProcess {
    fn time(&mut self, requests: u64) -> Duration {
        let App { router, route, .. } = &mut self.app;
        let uri = Uri::from_static(route.path());
        let (name, value) = (HeaderName::from_static("customer"), HeaderValue::from_static("Marie"));
        let start = Instant::now();
        self.runtime.block_on(async {
            for _ in 0..requests {
                let mut request = Request::new(Body::empty());
                *request.uri_mut() = uri.clone();
                request.headers_mut().insert(name.clone(), value.clone());
                let Ok(mut response) = router.call(request).await;
                let chunk = response.frame().await.and_then(|frame| frame.ok()?.into_data().ok());
                assert_eq!(chunk.as_deref(), Some(route.answer().as_bytes()));
            }
        });
        let elapsed = start.elapsed();
        self.app.check_commits(requests);
        elapsed
    }
}
