//! How a client can tell that a response is whole, which decides when the hooks must have run.
//!
//! Each server has its own rules, so each layer works out the [`Framing`] for its server.

#[derive(Clone, Copy)]
pub(super) enum Framing {
    /// The client is done once it has the head.
    HeadOnly(BodyFate),
    /// The server marks the end of the body.
    Open,
    Length(Length),
    /// The head does not fit the body, so the server or the client will reject the response.
    Contradictory,
}

/// What the server does with the body of a response that ends with its head.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum BodyFate {
    Dropped,
    /// It reads the body after the head has left, and sends none of it.
    #[cfg(feature = "actix-web")]
    Discarded,
    Sent,
}

/// The length that the client has been told.
#[derive(Clone, Copy)]
pub(super) struct Length {
    pub(super) remaining: u64,
    /// An HTTP/1 client is done once it has that much. An HTTP/2 client waits for the end.
    pub(super) satisfies_client: bool,
    /// The head announces trailers, which middleware further out may still deliver.
    pub(super) has_trailers: bool,
}

/// A `content-length` that is not a number, or several that differ.
pub(super) struct InvalidLength;

/// The length that the values of a `content-length` header declare.
pub(super) fn declared_length<'a>(
    mut values: impl Iterator<Item = &'a [u8]>,
) -> Result<Option<u64>, InvalidLength> {
    let parse = |value: &[u8]| {
        let digits = str::from_utf8(value).ok().filter(|text| !text.starts_with('+'));
        digits.and_then(|digits| digits.parse::<u64>().ok()).ok_or(InvalidLength)
    };
    let Some(first) = values.next().map(parse).transpose()? else { return Ok(None) };
    if values.all(|other| parse(other).ok() == Some(first)) { Ok(Some(first)) } else { Err(InvalidLength) }
}
