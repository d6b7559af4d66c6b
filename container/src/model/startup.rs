//! What decides, once for each `build`, whether a registration exists.

use std::any::TypeId;
use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use super::item::Options;
use crate::base::{Name, Result};

type Condition = Arc<dyn Fn(&Startup) -> Result<bool> + Send + Sync>;

/// The profiles and settings from which an `active` function decides whether its registration exists.
///
/// It has what the builder and the builders of its ancestors were given, and nothing that a scanned
/// `setup` function adds.
///
/// ```
/// use container::{Container, Registration, Startup};
/// use std::sync::Arc;
///
/// let in_europe = |startup: &Startup| Ok(startup.profile("prod") && startup.profile("eu"));
/// let region = || Registration::<str>::instance(Arc::from("Frankfurt")).active(in_europe);
///
/// let app = Container::builder().add(region()).profile("prod").profile("eu").build()?;
/// assert_eq!(&*app.get::<str>()?, "Frankfurt");
/// let app = Container::builder().add(region()).profile("prod").build()?;
/// assert!(app.get_optional::<str>()?.is_none());
/// # Ok::<(), container::Error>(())
/// ```
pub struct Startup {
    pub(crate) profiles: Vec<Name>,
    #[cfg(feature = "config")]
    pub(crate) settings: crate::settings::Settings,
}

impl Startup {
    pub(crate) fn empty() -> Self {
        Self {
            profiles: Vec::new(),
            #[cfg(feature = "config")]
            settings: Default::default(),
        }
    }

    /// Whether the profile called `name` is active, or with a leading `!`, whether it is not.
    pub fn profile(&self, name: &str) -> bool {
        let is_active = |name: &str| self.profiles.iter().any(|active| **active == *name);
        name.strip_prefix('!').map_or_else(|| is_active(name), |name| !is_active(name))
    }

    /// The setting at `key`, as [`Container::param`](crate::Container::param) reads it.
    ///
    /// # Errors
    /// If the setting does not fit `T`, or is missing and `T` is not an `Option`.
    #[cfg(feature = "config")]
    pub fn param<T: serde_core::de::DeserializeOwned>(&self, key: &str) -> Result<T> {
        self.settings.get(key, false)
    }
}

/// The settings are left out, since they may hold secrets.
impl fmt::Debug for Startup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Startup").field("profiles", &self.profiles).finish_non_exhaustive()
    }
}

/// A registration's `profile` and `active` options.
#[derive(Clone, Default)]
pub(crate) struct Switch {
    /// One of them must hold. A leading `!` means "unless".
    pub(crate) profiles: Vec<Cow<'static, str>>,
    /// With the type of the function, which is all that two closures can be compared by.
    active: Option<(Condition, TypeId)>,
}

impl Switch {
    pub(crate) fn of(options: &Options) -> Self {
        let mut switch =
            Self { profiles: options.profiles.iter().copied().map(Cow::Borrowed).collect(), active: None };
        options.active.into_iter().for_each(|condition| switch.set_condition(condition));
        switch
    }

    pub(crate) fn set_condition<F: Fn(&Startup) -> Result<bool> + Send + Sync + 'static>(
        &mut self,
        condition: F,
    ) {
        self.active = Some((Arc::new(condition), TypeId::of::<F>()));
    }

    pub(crate) fn is_set(&self) -> bool {
        !self.profiles.is_empty() || self.has_condition()
    }

    pub(crate) fn has_condition(&self) -> bool {
        self.active.is_some()
    }

    /// Equal for two switches that were written alike.
    pub(crate) fn wording(&self) -> (&[Cow<'static, str>], Option<TypeId>) {
        (&self.profiles, self.active.as_ref().map(|(_, function)| *function))
    }

    /// Why the switch is off, or `None` if it is on.
    pub(crate) fn why_off(&self, startup: &Startup) -> Result<Option<String>> {
        if !self.profiles.is_empty() && !self.profiles.iter().any(|profile| startup.profile(profile)) {
            return Ok(Some(self.unmet_profiles(startup)));
        }
        let is_on = self.active.as_ref().map_or(Ok(true), |(condition, _)| condition(startup))?;
        Ok((!is_on).then(|| "its `active` function returned `false`".to_owned()))
    }

    fn unmet_profiles(&self, startup: &Startup) -> String {
        let quoted = |names: Vec<&str>, joint: &str| {
            names.iter().map(|name| format!("{name:?}")).collect::<Vec<_>>().join(joint)
        };
        let needed =
            quoted(self.profiles.iter().map(|it| &**it).filter(|it| !it.starts_with('!')).collect(), " or ");
        let barred = quoted(self.profiles.iter().filter_map(|it| it.strip_prefix('!')).collect(), " with ");
        let active = quoted(startup.profiles.iter().map(|it| &**it).collect(), ", ");
        match startup.profiles.len() {
            _ if needed.is_empty() => format!("it is off under the profile {barred}"),
            _ if !barred.is_empty() => {
                format!("under the profile {barred}, it needs the profile {needed} too")
            }
            0 => format!("it needs the profile {needed}, and no profile is set"),
            1 => format!("it needs the profile {needed}, and the profile is {active}"),
            _ => format!("it needs the profile {needed}, and the profiles are {active}"),
        }
    }
}
