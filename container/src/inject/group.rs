//! The named members of a kind.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;

use crate::base::Name;

/// The best match for each name of a kind: a parent's first, then by ascending priority, then in
/// the order of registration.
///
/// ```
/// use container::{Container, Registration};
/// use std::sync::Arc;
///
/// let port = |name: &str, number: u16| Registration::instance(Arc::new(number)).name(name);
/// let app = Container::builder().add(port("http", 80)).add(port("https", 443)).build()?;
///
/// let ports = app.get_group::<u16>()?;
/// let names: Vec<&str> = ports.iter().map(|(name, _)| name).collect();
/// assert_eq!(names, ["http", "https"]);
/// # Ok::<(), container::Error>(())
/// ```
pub struct Group<K: ?Sized> {
    members: Vec<(Name, Arc<K>)>,
}

impl<K: ?Sized> Group<K> {
    pub(crate) fn new(members: Vec<(Name, Arc<K>)>) -> Self {
        Self { members }
    }

    /// The member called `name`.
    pub fn get(&self, name: &str) -> Option<&Arc<K>> {
        self.iter().find_map(|(own, member)| (own == name).then_some(member))
    }

    /// Each name with its member, in order.
    pub fn iter(&self) -> GroupIter<'_, K> {
        GroupIter(self.members.iter())
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// Whether there are no members.
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }
}

impl<K: ?Sized> Clone for Group<K> {
    fn clone(&self) -> Self {
        Self::new(self.members.clone())
    }
}

impl<K: ?Sized> Default for Group<K> {
    fn default() -> Self {
        Self::new(Vec::new())
    }
}

impl<K: ?Sized> fmt::Debug for Group<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter().map(|(name, _)| name)).finish()
    }
}

impl<'a, K: ?Sized> IntoIterator for &'a Group<K> {
    type Item = (&'a str, &'a Arc<K>);
    type IntoIter = GroupIter<'a, K>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// The names and members of a [`Group`], in order.
#[must_use = "an iterator does nothing until it is consumed"]
pub struct GroupIter<'a, K: ?Sized>(std::slice::Iter<'a, (Name, Arc<K>)>);

impl<'a, K: ?Sized> Iterator for GroupIter<'a, K> {
    type Item = (&'a str, &'a Arc<K>);

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(name, member)| (&**name, member))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl<K: ?Sized> DoubleEndedIterator for GroupIter<'_, K> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.0.next_back().map(|(name, member)| (&**name, member))
    }
}

impl<K: ?Sized> ExactSizeIterator for GroupIter<'_, K> {}

impl<K: ?Sized> FusedIterator for GroupIter<'_, K> {}

impl<K: ?Sized> Clone for GroupIter<'_, K> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<K: ?Sized> fmt::Debug for GroupIter<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GroupIter").field("remaining", &self.len()).finish()
    }
}
