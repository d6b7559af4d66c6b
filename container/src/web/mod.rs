//! A child for each request. The files here serve every framework; each public module fits them
//! to one.

#[cfg(feature = "actix-web")]
pub mod actix;
#[cfg(feature = "axum")]
pub mod axum;
mod child;
mod framing;
#[cfg(any(feature = "axum", feature = "actix-web"))]
mod inject;
mod parent;
mod source;
mod stream;
#[cfg(feature = "tower")]
pub mod tower;
mod verdict;
