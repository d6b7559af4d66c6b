//! Mistakes in setting up a web server.

use crate::base::{Error, ErrorKind, TypeKey};

/// `wanted` is the extractor that found no container in the request.
#[cold]
pub(crate) fn layer_missing(wanted: TypeKey) -> Error {
    Error::new(ErrorKind::OutsideScope, format!("cannot extract `{wanted}`: the `ContainerLayer` is missing"))
        .help("put `ContainerLayer::new(app)` around this route, outside any middleware that needs it")
        .help("in axum, `layer` covers only the routes that were added before it")
}
