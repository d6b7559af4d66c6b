//! Checks that a transient is new each time, and that its fields hold what they ask for.

use std::ptr;
use std::sync::Arc;

use crate::model::fields::{Breadcrumbs, Bus, Cluster, DEPTH, Footer, Heading, Limits, ROWS, Site};

fn is_new<T>(first: &T, second: &T) {
    assert!(!ptr::eq(first, second), "a transient is built each time");
}

pub fn has_props(first: &Heading, second: &Heading) {
    assert_eq!((&*first.text, first.level, second.level), ("Home", 1, 2));
    assert!(Arc::ptr_eq(&first.site, &second.site), "there is one site");
}

pub fn has_plucked_fields(first: &Breadcrumbs, second: &Breadcrumbs) {
    is_new(first, second);
    assert_eq!((&second.title, second.depth), (&Site::default().title, DEPTH));
}

pub fn is_new_footer(first: &Footer, second: &Footer) {
    is_new(first, second);
    assert!(Arc::ptr_eq(&first.site, &second.site), "there is one site");
}

pub fn has_named_databases(first: &Cluster, second: &Cluster) {
    is_new(first, second);
    assert_eq!((first.primary.name(), first.replica.name()), ("Primary", "Replica"));
    assert!(Arc::ptr_eq(&first.primary, &second.primary) && Arc::ptr_eq(&first.replica, &second.replica));
}

pub fn has_every_subscriber(first: &Bus, second: &Bus) {
    is_new(first, second);
    let mut numbers: Vec<usize> = second.subscribers.iter().map(|it| it.number()).collect();
    numbers.sort_unstable();
    assert_eq!(numbers, [0, 1, 2, 3, 4, 5, 6, 7]);
    let mut pairs = first.subscribers.iter().zip(&second.subscribers);
    assert!(pairs.all(|(a, b)| Arc::ptr_eq(a, b)), "a subscriber is built once");
}

pub fn has_settings(first: &Limits, second: &Limits) {
    is_new(first, second);
    assert_eq!((second.rows, second.depth), (ROWS, DEPTH));
}
