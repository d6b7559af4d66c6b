//! What can be said of one registration without building it.

use std::fmt;

use crate::base::{Name, Site, TypeKey};
use crate::model::{Lifetime, Recipe};

/// A description of one registration. It holds no object, and does not keep its container alive.
///
/// Type names have no module paths, and are for people to read. To test for a type, use
/// [`is`](Self::is) and [`supplies`](Self::supplies).
#[derive(Clone, PartialEq, Eq)]
pub struct RegistrationInfo {
    implementation: String,
    /// The annotated item or marker, and the product.
    own_types: [Option<TypeKey>; 2],
    kinds: Vec<TypeKey>,
    name: Option<Name>,
    context: Option<TypeKey>,
    role: Role,
    lifetime: Lifetime,
    priority: i32,
    has_predicate: bool,
    is_async: bool,
    is_service: bool,
    is_replacement: bool,
    profiles: Vec<String>,
    has_condition: bool,
    meta: Vec<TypeKey>,
    site: Site,
    depth: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Built,
    Instance,
    Input,
    Decorator,
}

impl RegistrationInfo {
    /// The annotated type or function, such as `SmtpMailer`; or `instance of Url`, `factory of Pool`.
    pub fn implementation(&self) -> &str {
        &self.implementation
    }

    /// Whether `T` is the type that it makes or holds, or its `id`.
    pub fn is<T: ?Sized + 'static>(&self) -> bool {
        self.own_types.contains(&Some(TypeKey::of::<T>()))
    }

    /// The kinds that it supplies, its own type first, without those that were removed. For a
    /// decorator, the kind that it wraps. An inactive or replaced registration has none.
    pub fn kinds(&self) -> Vec<String> {
        self.kinds.iter().map(TypeKey::to_string).collect()
    }

    /// Whether `K` is one of its [`kinds`](Self::kinds).
    pub fn supplies<K: ?Sized + 'static>(&self) -> bool {
        self.kinds.contains(&TypeKey::of::<K>())
    }

    /// The name that it is found under.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The context type that it applies to.
    pub fn context(&self) -> Option<String> {
        self.context.map(|context| context.to_string())
    }

    /// How long its object is kept. `None` for an instance or an input, which are never built, and
    /// for a decorator that lives as long as what it wraps.
    pub fn lifetime(&self) -> Option<Lifetime> {
        match self.role {
            Role::Built => Some(self.lifetime),
            Role::Decorator if self.lifetime == Lifetime::Scoped => Some(Lifetime::Scoped),
            _ => None,
        }
    }

    /// Its priority, which is 0 unless it was set.
    pub fn priority(&self) -> i32 {
        self.priority
    }

    /// Whether it has a `when`.
    pub fn has_predicate(&self) -> bool {
        self.has_predicate
    }

    /// Whether it is a ready object.
    pub fn is_instance(&self) -> bool {
        self.role == Role::Instance
    }

    /// Whether it only says that a child will supply its kinds.
    pub fn is_input(&self) -> bool {
        self.role == Role::Input
    }

    /// Whether it wraps its kind.
    pub fn is_decorator(&self) -> bool {
        self.role == Role::Decorator
    }

    /// Whether it has a `run` function.
    pub fn is_service(&self) -> bool {
        self.is_service
    }

    /// Whether it is the instance of a [`replace`](crate::Builder::replace) call.
    pub fn is_replacement(&self) -> bool {
        self.is_replacement
    }

    /// Its `profile` options as they were written, such as `prod` and `!test`.
    pub fn profiles(&self) -> Vec<String> {
        self.profiles.clone()
    }

    /// The types of its metadata, in the order in which they were given.
    pub fn meta_types(&self) -> Vec<String> {
        self.meta.iter().map(TypeKey::to_string).collect()
    }

    /// Whether it has metadata of type `T`.
    pub fn has_meta<T: 'static>(&self) -> bool {
        self.meta.contains(&TypeKey::of::<T>())
    }

    /// The source file of the annotation, or of the call that made the registration.
    pub fn file(&self) -> &'static str {
        self.site.file
    }

    /// The line in that [`file`](Self::file).
    pub fn line(&self) -> u32 {
        self.site.line
    }

    /// The number of ancestors of the container that holds it: 0 for the root.
    pub fn depth(&self) -> usize {
        self.depth as usize
    }

    /// `kinds` are those of the recipe that are still in force.
    pub(crate) fn new(recipe: &Recipe, depth: u32, kinds: Vec<TypeKey>) -> Self {
        let role = match recipe {
            _ if recipe.is_instance() => Role::Instance,
            _ if recipe.is_input() => Role::Input,
            _ if recipe.decorates => Role::Decorator,
            _ => Role::Built,
        };
        let switch = recipe.terms().switch();
        Self {
            implementation: recipe.label().to_string(),
            own_types: [recipe.item(), recipe.supplies.first().map(|product| product.kind)],
            kinds,
            name: recipe.terms().name.clone(),
            context: recipe.terms().context,
            role,
            lifetime: recipe.lifetime,
            priority: recipe.priority,
            has_predicate: recipe.terms().when.is_some(),
            is_async: recipe.is_async(),
            is_service: recipe.terms().is_service(),
            is_replacement: recipe.is_replacement,
            profiles: switch.iter().flat_map(|switch| &switch.profiles).map(ToString::to_string).collect(),
            has_condition: switch.is_some_and(|switch| switch.has_condition()),
            meta: recipe.terms().meta_types().collect(),
            site: recipe.label().site,
            depth,
        }
    }

    pub(super) fn kind_keys(&self) -> &[TypeKey] {
        &self.kinds
    }

    /// What sets it apart from other registrations of its kinds, in a few words each.
    pub(super) fn traits(&self) -> Vec<String> {
        let lifetime = self.lifetime().map(|lifetime| match lifetime {
            Lifetime::Transient => "transient",
            Lifetime::Scoped => "scoped",
            Lifetime::Singleton => "singleton",
        });
        let words = [
            self.is_input().then_some("input"),
            self.is_decorator().then_some("decorator"),
            self.is_replacement.then_some("replacement"),
            lifetime,
            self.is_service.then_some("service"),
            self.is_async.then_some("async"),
            self.has_predicate.then_some("predicate"),
            self.has_condition.then_some("`active` function"),
        ];
        let values = [
            // `Debug` escapes, and a name may come from anywhere.
            self.name().map(|name| format!("name {name:?}")),
            self.context.map(|context| format!("context {context}")),
            (self.priority != 0).then(|| format!("priority {}", self.priority)),
            (self.depth > 0).then(|| format!("depth {}", self.depth)),
        ];
        let profiles = self.profiles.iter().map(|profile| format!("profile {profile:?}"));
        let meta = self.meta.iter().map(|key| format!("meta {key}"));
        let values = values.into_iter().flatten().chain(profiles).chain(meta);
        words.into_iter().flatten().map(String::from).chain(values).collect()
    }
}

/// One line, such as `SmtpMailer (singleton, priority 5) at src/mail.rs:8`.
impl fmt::Display for RegistrationInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.traits().join(", ").as_str() {
            "" => write!(f, "{} at {}", self.implementation, self.site),
            traits => write!(f, "{} ({traits}) at {}", self.implementation, self.site),
        }
    }
}

impl fmt::Debug for RegistrationInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}, for {:?}", self.kinds)
    }
}
