//! The options `remember` and `persist`, and `#[derive(Fingerprint)]`.

mod call;
mod fingerprint;
mod refusals;

pub use call::call;
pub use fingerprint::derive_fingerprint;
pub use refusals::validate;
