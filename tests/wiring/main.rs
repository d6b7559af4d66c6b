//! Which registrations a container has, and in which order.

mod describing;
mod exactly_one;
mod fakes;
mod growth;
mod lints;
mod profiles;
mod rebuilding;
mod scripts;
mod setups;
mod support;
mod two_releases;
