//! Errors of settings are worded in `settings`, which lies below this module.

pub(crate) use crate::settings::missing_setting;
