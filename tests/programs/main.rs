//! Whole programs, written from the guides as a user would write them.
//!
//! Later releases must compile and run them unchanged. A new feature gets a new program.

mod courier;
mod gallery;
mod importer;
mod notifier;
mod wiki;
