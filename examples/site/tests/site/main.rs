//! The site generator, as a command and as a library.

mod command;
mod edits;
mod output;
mod sources;
mod support;
