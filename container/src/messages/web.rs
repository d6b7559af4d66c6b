//! Mistakes in setting up a web server.

use crate::base::{Error, ErrorKind, TypeKey};

/// `wanted` is the extractor that found no container in the request.
#[cold]
pub(crate) fn layer_missing(wanted: TypeKey) -> Error {
    Error::new(ErrorKind::OutsideScope, format!("cannot extract `{wanted}`: the `ContainerLayer` is missing"))
        .help("put `ContainerLayer::new(app)` around this route, outside any middleware that needs it")
        .help("in axum, `layer` covers only the routes that were added before it")
}

#[cold]
pub(crate) fn head_contradicts_body() -> Error {
    Error::new(ErrorKind::Close, "the request was rolled back: its response's headers do not fit the body")
        .help("remove `content-length` and `transfer-encoding` from the response; the server sets them")
}

#[cold]
pub(crate) fn body_misleads() -> Error {
    let headline = "the request was rolled back: its response's body did not end as the headers promised";
    Error::new(ErrorKind::Close, headline)
        .help("send exactly the bytes that `content-length` declares, or end the body with an error")
}

#[cold]
pub(crate) fn closed_before_response() -> Error {
    Error::new(ErrorKind::Close, "the request's child was closed before its response, and did not commit")
        .help("pass on the error of `close`, or leave the closing to the layer")
        .help("to roll back and still answer with a success, use `ContainerLayer::outcome`")
}

#[cfg(feature = "host")]
#[cold]
pub(crate) fn request_without_host() -> Error {
    Error::new(ErrorKind::Closed, "a request was refused: the layer's host is not running")
        .help("start the host before the server, or run the server as one of its services")
}
