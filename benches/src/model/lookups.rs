//! Singletons and transients that are asked of the root.

use std::sync::Arc;

use container::{Container, Injectable, PropKey};

use super::request::Config;
use crate::checks::chain_of;

pub trait Service: Send + Sync {}

#[derive(Default, Injectable)]
#[injectable(singleton, kind = dyn Service)]
pub struct SharedService {
    #[inject(default)]
    _payload: u64,
}

impl Service for SharedService {}

pub trait Job: Send + Sync {}

#[derive(Default, Injectable)]
#[injectable(kind = dyn Job)]
pub struct FreshJob {
    #[inject(default)]
    _payload: u64,
}

impl Job for FreshJob {}

/// Registered as an instance.
#[derive(Default)]
pub struct Ready {
    _payload: u64,
}

macro_rules! link {
    ($this:ident, $next:ident) => {
        #[derive(Injectable)]
        pub struct $this {
            pub next: Arc<$next>,
        }
    };
}
chain_of!(link);

#[derive(Default, Injectable)]
pub struct Link10 {
    #[inject(default)]
    _payload: u64,
}

#[derive(Injectable)]
pub struct Banner {
    pub config: Arc<Config>,
    #[inject(prop)]
    pub title: String,
    #[inject(prop)]
    pub width: u64,
}

pub struct Title;

impl PropKey for Title {
    type Value = String;
}

pub struct Width;

impl PropKey for Width {
    type Value = u64;
}

#[derive(Injectable)]
pub struct KeyedBanner {
    pub config: Arc<Config>,
    #[inject(prop = Title)]
    pub title: String,
    #[inject(prop = Width)]
    pub width: u64,
}

macro_rules! props_check {
    ($check:ident, $banner:ty) => {
        pub fn $check(first: &Arc<$banner>, second: &Arc<$banner>) {
            assert_eq!((&*first.title, first.width, second.width), ("Home", 1, 2));
            assert!(Arc::ptr_eq(&first.config, &second.config));
        }
    };
}
props_check!(has_named_props, Banner);
props_check!(has_keyed_props, KeyedBanner);

pub fn root() -> Container {
    let wiring = Container::builder().register::<Config>();
    let wiring = wiring.scan(module_path!()).instance(Ready::default());
    wiring.build().unwrap()
}
