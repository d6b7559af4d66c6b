//! What a container says about itself: descriptions, explanations, graphs and spans.

mod broken;
mod describe;
mod escaping;
mod explain;
mod graph;
mod narrowing;
mod pages;
mod picture;
mod shop;
mod spans;
mod support;
