//! gRPC answers 200 whatever happens, and puts the result in a header or a trailer.

use http::header::CONTENT_TYPE;
use http::{HeaderMap, HeaderName, HeaderValue};

use super::headers::has;

static STATUS: HeaderName = HeaderName::from_static("grpc-status");
const MEDIA_TYPE: &str = "application/grpc";

/// Whether the message is gRPC proper. gRPC-Web has its trailers inside the body.
#[inline]
pub(super) fn is_grpc(headers: &HeaderMap) -> bool {
    let rest =
        headers.get(CONTENT_TYPE).and_then(|value| value.as_bytes().strip_prefix(MEDIA_TYPE.as_bytes()));
    matches!(rest, Some([] | [b'+' | b';', ..]))
}

/// Whether the call failed, if these headers or trailers say.
#[inline]
pub(super) fn failed(headers: &HeaderMap) -> Option<bool> {
    has(headers, &STATUS).then(|| headers[&STATUS] != "0")
}

/// Whether these are the headers of a gRPC response whose status is still to come.
pub(super) fn owes_status(headers: &HeaderMap) -> bool {
    is_grpc(headers) && failed(headers).is_none()
}

pub(super) fn internal_error_trailers() -> HeaderMap {
    HeaderMap::from_iter([(STATUS.clone(), HeaderValue::from_static("13"))])
}

pub(super) fn internal_error_head() -> HeaderMap {
    let mut headers = internal_error_trailers();
    headers.insert(CONTENT_TYPE, HeaderValue::from_static(MEDIA_TYPE));
    headers
}
