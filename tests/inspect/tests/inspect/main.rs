//! What a container says about itself: descriptions, explanations, graphs and spans.

mod broken;
mod describe;
mod escaping;
mod explain;
mod graph;
mod picture;
mod spans;
mod support;
