//! The responses that are tried, and the bodies that carry them.

use std::collections::VecDeque;
use std::io;
use std::pin::Pin;
use std::sync::LazyLock;
use std::task::{Context, Poll, ready};

use actix_web::body::{BodySize, MessageBody};
use axum::body::Bytes;
use http_body::{Body, Frame, SizeHint};
use hyper::HeaderMap;

#[derive(Clone, Copy, Debug)]
pub struct Case {
    pub method: &'static str,
    pub status: u16,
    pub header: Option<(&'static str, &'static str)>,
    /// A letter is a chunk of one byte, and `=` one of three. `.` waits for a turn, `T` is
    /// trailers, and `!` an error.
    pub script: &'static str,
    /// The size that the body claims.
    pub size: Option<u64>,
}

const BODIES: [(&str, Option<u64>); 14] = [
    ("", Some(0)),
    ("", None),
    ("=", Some(3)),
    ("abc", Some(3)),
    ("abc", None),
    (".a.bc.", Some(3)),
    (".a.bc.", None),
    ("=T", Some(3)),
    (".=.T", None),
    ("T", Some(0)),
    ("a.!", None),
    ("=.!", Some(3)),
    ("ab", Some(3)),
    ("ab.cd", Some(3)),
];

const HEADERS: [(&str, &str); 6] = [
    ("content-length", "3"),
    ("content-length", "42"),
    ("content-length", "2"),
    ("content-length", "0"),
    ("content-length", "many"),
    ("transfer-encoding", "chunked"),
];

pub static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
    let plain = [("GET", 200), ("HEAD", 200), ("DELETE", 204), ("GET", 304), ("POST", 303), ("PUT", 404)];
    let heads = (plain.map(|(method, status)| (method, status, None)).into_iter())
        .chain(HEADERS.map(|header| ("POST", 201, Some(header))))
        .chain([("HEAD", 200), ("GET", 304)].map(|(method, status)| (method, status, Some(HEADERS[0]))));
    let cases = heads.flat_map(|(method, status, header)| {
        BODIES.map(|(script, size)| Case { method, status, header, script, size })
    });
    cases.collect()
});

impl Case {
    /// The case for a path such as `/7`.
    pub fn at(path: &str) -> Self {
        CASES[path[1..].parse::<usize>().unwrap()]
    }

    pub fn headers(self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.header.into_iter().chain(self.script.contains('T').then_some(("trailer", "checksum")))
    }

    pub fn body(self) -> Scripted {
        Scripted { steps: self.script.bytes().collect(), size: self.size }
    }

    /// Whether the header or the claimed size differs from what the body yields.
    pub fn misstates_length(self) -> bool {
        let length = self.script.replace('=', "abc").bytes().filter(u8::is_ascii_lowercase).count() as u64;
        self.size.is_some_and(|size| size != length)
            || self
                .header
                .is_some_and(|(name, value)| name == "content-length" && value != length.to_string())
    }

    pub fn has_no_content(self) -> bool {
        self.method == "HEAD" || matches!(self.status, 204 | 304)
    }
}

pub struct Scripted {
    steps: VecDeque<u8>,
    size: Option<u64>,
}

impl Body for Scripted {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        task: &mut Context<'_>,
    ) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        let frame = match self.steps.pop_front() {
            None => return Poll::Ready(None),
            Some(b'!') => return Poll::Ready(Some(Err(io::Error::other("the body fails")))),
            Some(b'.') => {
                task.waker().wake_by_ref();
                return Poll::Pending;
            }
            Some(b'T') => Frame::trailers(HeaderMap::from_iter([("checksum".parse().unwrap(), 7.into())])),
            Some(b'=') => Frame::data("abc".into()),
            Some(letter) => Frame::data(vec![letter].into()),
        };
        let sent = frame.data_ref().map_or(0, |data: &Bytes| data.len() as u64);
        self.size = self.size.map(|size| size.saturating_sub(sent));
        Poll::Ready(Some(Ok(frame)))
    }

    fn is_end_stream(&self) -> bool {
        self.steps.is_empty()
    }

    fn size_hint(&self) -> SizeHint {
        self.size.map(SizeHint::with_exact).unwrap_or_default()
    }
}

impl MessageBody for Scripted {
    type Error = io::Error;

    fn size(&self) -> BodySize {
        self.size.map_or(BodySize::Stream, BodySize::Sized)
    }

    fn poll_next(self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<Option<io::Result<Bytes>>> {
        let frame = ready!(self.poll_frame(task));
        Poll::Ready(frame.and_then(|frame| frame.map(|frame| frame.into_data().ok()).transpose()))
    }

    fn try_into_bytes(self) -> Result<Bytes, Self> {
        if self.steps == b"=" { Ok("abc".into()) } else { Err(self) }
    }
}
