//! The third stage: refuses what parses but makes no sense.

use quote::ToTokens;
use syn::{Error, Expr, GenericParam, Generics, Lit, Result, ReturnType, Safety, Signature, Type};

use crate::attrs::{ItemOptions, Source};
use crate::model::{Annotation, ContextType, Form, Slot};
use crate::remember;
use crate::syntax::{bare, is_dyn, literal, mentions, mentions_impl_trait, repeated};

pub fn annotation(it: &Annotation<'_>) -> Result<()> {
    options_fit_form(it)?;
    remember::validate(it)?;
    lifetime_and_hooks(&it.options)?;
    profiles_and_lints(&it.options)?;
    kinds(it)?;
    decorator(it)?;
    arguments(it)?;
    if let Some(signature) = it.signature() {
        function(it, signature)?;
    }
    if matches!(it.form, Form::Struct(_) | Form::Input | Form::Constructor(_)) {
        owns_its_data(it.generics)?;
    }
    it.slots.iter().try_for_each(|slot| field(it, slot))
}

pub fn context(it: &ContextType<'_>) -> Result<()> {
    owns_its_data(&it.input.generics)?;
    let ancestors = &it.options.ancestors;
    refuse(
        ancestors.iter().find(|ancestor| !is_dyn(ancestor)),
        "`is` names a trait: write `is = dyn Trait`; to count as a struct, hold one in a \
         `#[context(base)]` field",
    )?;
    refuse(repeated(ancestors), "this ancestor is given twice: keep one")
}

/// An error at `offender`, if there is one.
fn refuse(offender: Option<impl ToTokens>, message: &str) -> Result<()> {
    offender.map_or(Ok(()), |tokens| Err(Error::new_spanned(tokens, message)))
}

fn owns_its_data(generics: &Generics) -> Result<()> {
    refuse(
        generics.lifetimes().next(),
        "the container holds only `'static` types: own the data, or share it through an `Arc`",
    )
}

fn options_fit_form(it: &Annotation<'_>) -> Result<()> {
    let options = &it.options;
    let only = |what: &str, allowed: &[&str]| {
        let Some(word) = options.words.iter().find(|word| !allowed.iter().any(|it| word == it)) else {
            return Ok(());
        };
        let others = allowed[1..].join("`, `");
        refuse(Some(word), &format!("`{word}` has no meaning on {what}, which takes only `{others}`"))
    };
    match it.form {
        Form::Setup(_) => {
            return only("a `setup` function", &["setup", "category", "profile", "active", "allow", "crate"]);
        }
        Form::Handler(..) => {
            return only(
                "a `handler`",
                &["handler", "id", "category", "profile", "active", "allow", "manual", "crate"],
            );
        }
        Form::Input => {
            only(
                "an `input`",
                &[
                    "input", "kind", "name", "category", "profile", "active", "meta", "allow", "manual",
                    "crate",
                ],
            )?;
            refuse(it.concrete_kind(), "an `input` is never converted: only `kind = dyn Trait` fits it")?;
        }
        Form::Struct(_) | Form::Constructor(_) => {
            refuse(options.word("id"), "`id` is for functions: a type is its own id, so leave it out")?;
            for name in ["setup", "handler"] {
                refuse(options.word(name), &format!("`{name}` goes on a free function"))?;
            }
        }
        Form::Function(..) => {}
    }
    if !matches!(it.form, Form::Input) {
        refuse(options.word("input"), "an `input` is never built: put this on the type itself")?;
    }
    refuse(
        options.word("category").filter(|_| it.is_generic() && !matches!(it.form, Form::Function(..))),
        "no scan finds a generic type, so `category` has no effect: leave it out",
    )
}

fn lifetime_and_hooks(options: &ItemOptions) -> Result<()> {
    let mut lifetimes = options.words.iter().filter(|word| *word == "singleton" || *word == "scoped");
    let is_transient = lifetimes.next().is_none();
    refuse(lifetimes.next(), "an object has one lifetime: keep `singleton` or `scoped`")?;
    // A decorator is kept with the object that it wraps, whose lifetime only `build` knows.
    if options.has("decorates") {
        return Ok(());
    }
    if options.has("run") {
        refuse(options.word("scoped"), "only a singleton can `run`: write `singleton` in place of `scoped`")?;
        refuse(options.word("run").filter(|_| is_transient), "only a singleton can `run`: add `singleton`")?;
    }
    refuse(
        options.word("close").or(options.word("close_async")).filter(|_| is_transient),
        "the container does not keep a transient object, so it cannot close one: add `scoped` or `singleton`",
    )
}

fn profiles_and_lints(options: &ItemOptions) -> Result<()> {
    refuse(repeated(&options.profiles), "this profile is given twice: keep one")?;
    let written = |profile: &Expr| match literal(profile) {
        Some(Lit::Str(text)) => Some(text.value()),
        _ => None,
    };
    let names: Vec<String> = options.profiles.iter().filter_map(written).collect();
    let negates_another =
        |text: String| text.strip_prefix('!').is_some_and(|name| names.iter().any(|it| it == name));
    refuse(
        options.profiles.iter().find(|profile| written(profile).is_some_and(negates_another)),
        "any one `profile` is enough, so a profile beside its opposite always holds: keep one",
    )?;
    refuse(repeated(&options.allowed), "this lint is given twice: keep one")
}

fn kinds(it: &Annotation<'_>) -> Result<()> {
    let kinds = &it.options.kinds;
    refuse(repeated(kinds), "this kind is given twice: keep one")?;
    refuse(
        kinds.iter().find(|kind| mentions_impl_trait(kind)),
        "a trait is a kind as a trait object: write `kind = dyn Trait`",
    )?;
    refuse(
        it.concrete_kind().filter(|_| kinds.len() > 1),
        "`kind = Struct` converts the object, so it must be the only kind; for a trait, write \
         `kind = dyn Trait`",
    )
}

fn decorator(it: &Annotation<'_>) -> Result<()> {
    let options = &it.options;
    let mut inner = it.inner_words();
    let Some(decorates) = options.word("decorates") else {
        refuse(
            options.word("over").or(options.word("under")),
            "`over` and `under` order decorators: add `decorates = dyn Trait`, or use `priority`",
        )?;
        return refuse(
            inner.next(),
            "only a decorator has an `inner`: write `decorates = dyn Trait` in `#[injectable(..)]`, and no `kind`",
        );
    };
    refuse(options.word("run"), "a decorator is not a service: put `run` on the singleton that it wraps")?;
    refuse(options.word("meta"), "a decorator is not listed as a supplier: put `meta` on what it wraps")?;
    refuse(
        options.word("singleton"),
        "a decorator lives as long as the object that it wraps: leave `singleton` out",
    )?;
    refuse(options.word("kind"), "a decorator supplies the kind that it decorates: leave `kind` out")?;
    refuse(options.word("priority"), "decorators have no priority: order them with `over` and `under`")?;
    refuse(
        inner.next().is_none().then_some(decorates),
        "a decorator needs the object that it wraps: add `#[inject(inner)] inner: Arc<dyn Trait>`",
    )?;
    refuse(inner.next(), "a decorator wraps one object: keep one `inner`")
}

fn arguments(it: &Annotation<'_>) -> Result<()> {
    let Some(name) = &it.options.args else { return Ok(()) };
    let word = it.options.word("args");
    refuse(
        word.filter(|_| matches!(it.form, Form::Function(..))),
        "`args` builds a type, so it goes on a struct or on the `impl` block of a constructor: for a \
         function, leave it out and pass `props!` to `get_with`",
    )?;
    refuse(
        word.filter(|_| it.options.has("decorates")),
        "only the container can give a decorator its `inner`: leave `args` out",
    )?;
    refuse(
        (name == it.ident).then_some(name),
        &format!("`args` defines a new struct, which needs a name of its own: write `args = {name}Args`"),
    )?;
    refuse(
        word.filter(|_| it.required_props().next().is_none()),
        "`args` collects the props that have no default, and there are none: mark one \
         `#[inject(prop)]`, or leave `args` out",
    )?;
    let unnamed = it.required_props().find(|slot| slot.ident.is_none() && it.signature().is_some());
    refuse(
        unnamed.map(|slot| slot.ty),
        "this parameter is a field of the `args` struct, so it needs a name in place of its pattern",
    )
}

fn function(it: &Annotation<'_>, signature: &Signature) -> Result<()> {
    if let Safety::Unsafe(keyword) = &signature.safety {
        return refuse(
            Some(keyword),
            "the container cannot call an `unsafe` function: wrap it in a safe one",
        );
    }
    refuse(
        signature.generics.params.iter().find(|param| !matches!(param, GenericParam::Lifetime(_))),
        "the container cannot choose a function's generic arguments: annotate a function that calls \
         this one with them",
    )?;
    match (it.form, &signature.output) {
        (Form::Handler(..), _) => Ok(()),
        (Form::Setup(_), output) => {
            refuse(signature.asyncness, "a `setup` function runs during `build`, so it cannot be `async`")?;
            let fits = signature.inputs.len() == 1
                && it.injected().count() == 1
                && matches!(output, ReturnType::Type(..));
            refuse(
                (!fits).then_some(&signature.ident),
                "a `setup` function is `fn(Builder) -> Builder`, or returns a `Result` of the builder",
            )
        }
        (_, ReturnType::Default) => refuse(
            Some(&signature.ident),
            "this function supplies nothing: return the object, or a `Result` of it",
        ),
        (Form::Function(..), ReturnType::Type(_, ty)) => {
            refuse(
                mentions_impl_trait(ty).then_some(ty),
                "`impl Trait` cannot be asked for: return the type itself, or `Arc<dyn Trait>`",
            )?;
            refuse(
                mentions(ty, &|ident| ident == "Self").then_some(&signature.ident),
                "for a constructor, put `#[injectable]` on the `impl` block",
            )
        }
        _ => Ok(()),
    }
}

fn field(it: &Annotation<'_>, slot: &Slot<'_>) -> Result<()> {
    let options = &slot.options;
    let unused = match it.form {
        Form::Input => Some("an `input` is never built, so its fields are not injected: leave this out"),
        Form::Setup(_) => {
            Some("a `setup` function gets the builder, and nothing is injected: leave this out")
        }
        Form::Handler(..) => Some("the web framework fills a handler's parameters: take an `Inject<K>`"),
        Form::Struct(_) | Form::Constructor(_) | Form::Function(..) => None,
    };
    if let Some(message) = unused {
        return refuse(options.words.first(), message);
    }
    refuse(
        mentions_impl_trait(slot.ty).then_some(slot.ty),
        "`impl Trait` cannot be injected: take an `Arc<dyn Trait>`",
    )?;
    if let Type::Reference(reference) = bare(slot.ty) {
        refuse(
            reference.mutability,
            "nothing is injected by `&mut`: take an `Arc<K>`, or a `&Resolver` to look things up by hand",
        )?;
        refuse(
            matches!(options.source, Source::Param(_)).then_some(reference),
            "a setting cannot be borrowed: take an owned type, such as a `String`",
        )?;
    }
    let Some(source) = &options.source_word else {
        return Ok(());
    };
    if !matches!(options.source, Source::Cloned | Source::Implementation(_) | Source::PartOf(..)) {
        refuse(
            options.word("name"),
            &format!("`name` narrows a lookup, and `{source}` makes none of its own: leave it out"),
        )?;
    }
    match options.source {
        Source::Skip => refuse(
            options.word("default"),
            "`skip` always gives `Default::default()`: for another value, write `default = ..` alone",
        ),
        Source::Inner => refuse(options.word("default"), "`inner` is always there: leave `default` out"),
        _ => Ok(()),
    }
}
