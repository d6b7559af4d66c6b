//! Values for one lookup that take the place of fields.

mod value;

use std::any::Any;
use std::borrow::Cow;
use std::fmt;

pub(super) use self::value::PropValue;
use crate::base::{Label, Result, TypeKey, key_of};
use crate::messages;
use crate::model::{Field, PropUse, Recipe};

/// Names a prop by a type, so that the compiler checks its value and each implementation can call
/// its field what it likes. A field takes it with `#[inject(prop = Key)]`.
pub trait PropKey: 'static {
    /// The type of the prop.
    type Value: Send + Sync + 'static;
}

/// Values for one lookup that take the place of fields. They reach only the object asked for.
///
/// [`props!`](crate::props) makes them by name.
///
/// ```
/// use container::{Container, Injectable, props};
///
/// #[derive(Injectable)]
/// struct Heading {
///     #[inject(default = "Untitled")]
///     title: String,
/// }
///
/// let app = Container::builder().register::<Heading>().build()?;
/// assert_eq!(app.get_with::<Heading>(props! { title: "Teapots" })?.title, "Teapots");
/// # Ok::<(), container::Error>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct Props {
    named: Vec<(Cow<'static, str>, PropValue)>,
    keyed: Vec<(TypeKey, Box<dyn Any + Send + Sync>)>,
}

/// What a prop was passed under.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum PropName {
    Field(Cow<'static, str>),
    Key(TypeKey),
}

impl PropName {
    pub(crate) fn fits(&self, field: &Field) -> bool {
        match self {
            Self::Field(name) => field.prop != PropUse::Refused && field.name == name,
            Self::Key(key) => field.prop_key == Some(*key),
        }
    }
}

/// Makes [`Props`] that set fields or parameters by name: `props! { title: "Home", depth: 2 }`.
///
/// A name alone passes the variable of that name, and a number names a field of a tuple struct.
#[macro_export]
macro_rules! props {
    (@value $name:tt) => { $name };
    (@value $name:tt $value:expr) => { $value };
    ($($name:tt $(: $value:expr)?),* $(,)?) => {
        $crate::Props::new()$(.with_named(::core::stringify!($name), $crate::props!(@value $name $($value)?)))*
    };
}

impl Props {
    /// No props.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the fields marked `#[inject(prop = Key)]`.
    pub fn with<Key: PropKey>(mut self, value: Key::Value) -> Self {
        self.take_keyed::<Key>();
        self.keyed.push((TypeKey::of::<Key>(), Box::new(value)));
        self
    }

    /// Sets the field or parameter called `name`, in place of any earlier value for it.
    ///
    /// Besides its own type, a `&'static str` fits a `String`, an integer any integer type that
    /// holds it, an `f64` an `f32`, and each of these an `Option` of what it fits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn with_named<T: Send + Sync + 'static>(
        mut self,
        name: impl Into<Cow<'static, str>>,
        value: T,
    ) -> Self {
        let name = match name.into() {
            Cow::Borrowed(name) => name.strip_prefix("r#").unwrap_or(name).into(),
            owned => owned,
        };
        self.set(name, PropValue::new(value));
        self
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn set(&mut self, name: Cow<'static, str>, value: PropValue) {
        if self.named.capacity() == 0 {
            // This costs a third of what growing from nothing does.
            self.named = Vec::with_capacity(4);
        }
        match self.named.iter_mut().find(|(earlier, _)| is_same(earlier, &name)) {
            Some((_, earlier)) => *earlier = value,
            None => self.named.push((name, value)),
        }
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.named.is_empty() && self.keyed.is_empty()
    }

    pub(in crate::run) fn names(&self) -> impl Iterator<Item = PropName> {
        let named = self.named.iter().map(|(name, _)| PropName::Field(name.clone()));
        named.chain(self.keys().copied().map(PropName::Key))
    }

    fn keys(&self) -> impl Iterator<Item = &TypeKey> {
        self.keyed.iter().map(|(key, _)| key)
    }

    #[inline]
    pub(crate) fn take_named(&mut self, name: &str) -> Option<PropValue> {
        let position = self.named.iter().position(|(own, _)| is_same(own, name))?;
        Some(self.named.swap_remove(position).1)
    }

    pub(crate) fn take_keyed<Key: PropKey>(&mut self) -> Option<Key::Value> {
        let position = self.keys().position(|key| key == key_of::<Key>())?;
        self.keyed.remove(position).1.downcast().ok().map(|value| *value)
    }

    /// Whether one of the props takes the place of `field`.
    #[inline]
    pub(crate) fn fills(&self, field: &Field) -> bool {
        field.prop != PropUse::Refused && self.named.iter().any(|(name, _)| is_same(name, field.name))
            || field.prop_key.is_some_and(|key| self.keys().any(|own| *own == key))
    }

    /// These props, with those of `below` that they do not set.
    pub(crate) fn over(self, mut below: Self, fields: &[Field]) -> Self {
        below.keyed.retain(|(key, _)| !self.keys().any(|own| own == key));
        // A field takes a named prop before a keyed one, so a passed key must also beat a bound name.
        below.named.retain(|(name, _)| !fields.iter().any(|field| field.name == name && self.fills(field)));
        below.named.extend(self.named);
        below.keyed.extend(self.keyed);
        below
    }

    /// The indices of the fields of `recipe` that these props fill, if every prop has a field that it fits.
    pub(crate) fn check_as_bound(mut self, recipe: &Recipe) -> Result<Vec<usize>> {
        let fields = recipe.fields();
        self.check_against(recipe.label(), fields, std::iter::empty)?;
        let filled: Vec<_> = fields.iter().filter(|field| self.fills(field)).collect();
        for field in &filled {
            let checked = self.take_named(field.name).map_or(Ok(()), |prop| prop.fill(None, field.ty));
            checked.map_err(|error| recipe.raised(error.at_field(field.name, field.site)))?;
        }
        Ok(filled.iter().map(|field| field.index).collect())
    }

    /// Whether each prop has one of `fields` to go to.
    #[inline]
    pub(crate) fn all_fit(&self, fields: &[Field]) -> bool {
        self.named.iter().all(|(name, _)| {
            fields.iter().any(|field| is_same(field.name, name) && field.prop != PropUse::Refused)
        }) && self.keys().all(|key| fields.iter().any(|field| field.prop_key == Some(*key)))
    }

    /// Fails on a prop that neither the winner's `fields` nor any of `others` could take.
    pub(crate) fn check_against<I: Iterator<Item = &'static Field>>(
        &self,
        winner: &Label,
        fields: &'static [Field],
        others: impl Fn() -> I,
    ) -> Result<()> {
        if self.all_fit(fields) {
            return Ok(());
        }
        let settable = || fields.iter().chain(others()).filter(|field| field.prop != PropUse::Refused);
        for (name, _) in &self.named {
            if !settable().any(|field| field.name == name) {
                return Err(messages::unknown_prop(winner, name, fields, settable()));
            }
        }
        let unknown = self.keys().find(|key| !settable().any(|field| field.prop_key == Some(**key)));
        unknown.map_or(Ok(()), |key| Err(messages::unknown_prop_key(winner, key)))
    }
}

/// Most names are short enough to compare in two words, which is quicker than the call that `==` makes.
#[inline]
fn is_same(a: &str, b: &str) -> bool {
    let (a, b) = (a.as_bytes(), b.as_bytes());
    a.len() == b.len()
        && match a.len() {
            4..=8 => a.first_chunk::<4>() == b.first_chunk() && a.last_chunk::<4>() == b.last_chunk(),
            _ => a == b,
        }
}

impl fmt::Debug for Props {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Props ")?;
        f.debug_set().entries(self.named.iter().map(|(name, _)| name)).entries(self.keys()).finish()
    }
}
