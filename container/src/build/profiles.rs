//! Choosing profiles, and noticing a misspelt one.

use std::collections::BTreeMap;

use super::Builder;
use super::activation::{Activation, is_profile};
use super::draft::Step;
use crate::base::near_misses;
use crate::base::{Error, ErrorKind, Label, Lint, Site};
use crate::plan::Node;

impl Builder {
    /// Switches on the registrations that name `profile`, and switches off those that name
    /// `!profile`. Call it once for each profile; its place among the calls does not matter.
    ///
    /// A child has its parent's profiles, and its own apply to its own registrations. After
    /// [`rebuild`](crate::Container::rebuild), these calls replace the old container's own.
    ///
    /// ```
    /// use container::{Container, Registration};
    /// use std::sync::Arc;
    ///
    /// let host = |name| Registration::<str>::instance(Arc::from(name));
    /// let wiring = || Container::builder().add(host("localhost")).add(host("db.internal").profile("prod"));
    ///
    /// assert_eq!(&*wiring().build()?.get::<str>()?, "localhost");
    /// assert_eq!(&*wiring().profile("prod").build()?.get::<str>()?, "db.internal");
    /// # Ok::<(), container::Error>(())
    /// ```
    #[track_caller]
    pub fn profile(mut self, profile: impl AsRef<str>) -> Self {
        let (profile, site) = (profile.as_ref(), Site::caller());
        if !is_profile(profile) {
            let error =
                Error::new(ErrorKind::Config, format!("`profile({profile:?})` at {site} names no profile"))
                    .help(
                        "pass a name such as \"prod\"; to leave a profile off, do not call `profile` for it",
                    );
            return self.step(Step::Fail(error));
        }
        self.draft().profiles.push((profile.into(), site));
        self
    }
}

pub(super) fn set_by_setup(setup: &Label, call: Site) -> Error {
    let headline = format!(
        "the setup function {} calls `profile` ({call}), but profiles are decided before a scan runs it",
        setup.placed()
    );
    Error::new(ErrorKind::Config, headline).help("call `profile` on the application's builder")
}

/// A warning for each active profile that is a near miss of one that `nodes` name.
///
/// `inherited` has the ancestors' registrations, whose profiles show how a name is spelt.
pub(super) fn misspelt<'a>(
    activation: &Activation<'_>,
    nodes: &[Node],
    inherited: impl Iterator<Item = &'a Node>,
) -> Vec<Error> {
    let active: BTreeMap<&str, Site> = activation.profiles().map(|(name, site)| (&**name, *site)).collect();
    if active.is_empty() {
        return Vec::new();
    }
    let mut named = BTreeMap::new();
    for node in nodes {
        for profile in profiles_of(node) {
            named.entry(profile).or_insert_with(Vec::new).push(node);
        }
    }
    if named.is_empty() {
        return Vec::new();
    }
    let inherited: Vec<&str> = inherited.flat_map(profiles_of).collect();
    let allows = |node: &Node| node.recipe.terms().allows(Lint::MisspeltProfile);
    let warning = |(&given, &site): (&&str, &Site)| {
        let is_known = named.contains_key(given) || inherited.contains(&given);
        let mut others = named.iter().filter(|(other, _)| !active.contains_key(*other));
        let (other, node) = others.find_map(|(other, nodes)| {
            let is_near = is_slip(given, other) || !is_known && is_similar(given, other);
            Some((other, nodes.iter().find(|node| is_near && !allows(node))?))
        })?;
        let headline = format!(
            "the profile {given:?} ({site}) is active, but {} names the profile {other:?}, which is not",
            node.recipe.label().placed()
        );
        let fix = match is_known {
            true => format!("if the two are one profile, write {given:?} there"),
            false => format!("no registration names {given:?}: did you mean `profile({other:?})`?"),
        };
        Some(Error::warning(Lint::MisspeltProfile, site, headline).help(fix))
    };
    active.iter().filter_map(warning).collect()
}

fn profiles_of(node: &Node) -> impl Iterator<Item = &str> {
    let profiles = node.recipe.terms().switch().into_iter().flat_map(|switch| &switch.profiles);
    profiles.map(|profile| profile.strip_prefix('!').unwrap_or(profile))
}

/// Whether the two differ only in case, in punctuation, or in the order of two adjacent letters.
/// Two profiles that are both in use are taken for one only then.
fn is_slip(a: &str, b: &str) -> bool {
    let plain =
        |name: &str| name.to_lowercase().chars().filter(|it| it.is_alphanumeric()).collect::<Vec<_>>();
    let (a, b) = (plain(a), plain(b));
    let Some(at) = a.iter().zip(&b).position(|(a, b)| a != b) else { return a.len() == b.len() };
    matches!((&a[at..], &b[at..]), ([p, q, rest @ ..], [r, s, other @ ..])
        if (p, q) == (s, r) && rest == other && p.is_alphabetic() && q.is_alphabetic())
}

/// Whether one is a typing error for the other or abbreviates it. Numbered profiles are neither, and
/// nor are short codes such as "eu" and "au".
fn is_similar(a: &str, b: &str) -> bool {
    let letters = |name: &str| name.replace(char::is_numeric, "");
    let abbreviates = |short: &str, long: &str| {
        short.len() >= 3 && long.strip_prefix(short).is_some_and(|rest| rest.chars().all(char::is_alphabetic))
    };
    let is_typo = a.len().max(b.len()) >= 3 && !near_misses(a, [b]).is_empty();
    let lists_it = a.split([',', ' ']).any(|part| part == b);
    letters(a) != letters(b) && (is_typo || lists_it || abbreviates(a, b) || abbreviates(b, a))
}
