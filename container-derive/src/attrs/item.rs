//! `#[injectable(..)]`.

use proc_macro2::TokenStream;
use syn::parse::ParseStream;
use syn::{Error, Expr, Ident, Lit, Path, Result, Type};

use super::list::{each_option, flag, function, given_twice, text, unknown, value};
use crate::syntax::literal;

pub const KNOWN: &[&str] = &[
    "kind",
    "context",
    "name",
    "singleton",
    "scoped",
    "priority",
    "when",
    "profile",
    "active",
    "id",
    "args",
    "init",
    "close",
    "close_async",
    "run",
    "meta",
    "allow",
    "remember",
    "persist",
    "decorates",
    "over",
    "under",
    "category",
    "manual",
    "input",
    "setup",
    "handler",
    "crate",
];

const REPEATABLE: &[&str] = &["kind", "over", "under", "category", "profile", "meta", "allow"];

#[derive(Default)]
pub struct ItemOptions {
    /// The leading word of every option, in order. Flags are kept only here.
    pub words: Vec<Ident>,
    pub kinds: Vec<Type>,
    pub context: Option<Type>,
    pub name: Option<Expr>,
    pub priority: Option<Expr>,
    pub when: Option<Expr>,
    pub profiles: Vec<Expr>,
    pub active: Option<Expr>,
    pub id: Option<Ident>,
    pub args: Option<Ident>,
    pub init: Option<Expr>,
    pub close: Option<Expr>,
    pub close_async: Option<Expr>,
    pub run: Option<Expr>,
    pub meta: Vec<Expr>,
    pub allowed: Vec<Expr>,
    pub decorates: Option<Type>,
    pub over: Vec<Type>,
    pub under: Vec<Type>,
    pub categories: Vec<Expr>,
    pub library: Option<Path>,
}

impl ItemOptions {
    pub fn parse(tokens: TokenStream) -> Result<Self> {
        let mut options = Self::default();
        each_option(tokens, |word, input| options.read(word, input))?;
        Ok(options)
    }

    /// Where the option `name` stands, if it is given.
    pub fn word(&self, name: &str) -> Option<&Ident> {
        self.words.iter().find(|word| *word == name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.word(name).is_some()
    }

    fn read(&mut self, word: Ident, input: ParseStream<'_>) -> Result<()> {
        let name = word.to_string();
        if self.has(&name) && !REPEATABLE.contains(&name.as_str()) {
            return Err(given_twice(&word));
        }
        match name.as_str() {
            "kind" => self.kinds.push(value(&word, input, "dyn Trait")?),
            "context" => self.context = Some(value(&word, input, "ContextType")?),
            "name" => self.name = Some(text(&word, input)?),
            "priority" => self.priority = Some(value(&word, input, "10")?),
            "when" => self.when = Some(function(&word, input)?),
            "profile" => self.profiles.push(profile(&word, input)?),
            "active" => self.active = Some(function(&word, input)?),
            "run" => self.run = Some(function(&word, input)?),
            "meta" => self.meta.push(value(&word, input, "Schedule { minutes: 5 }")?),
            "allow" => self.allowed.push(lint(&word, input)?),
            "id" => self.id = Some(value(&word, input, "MarkerName")?),
            "args" => self.args = Some(value(&word, input, "NewStructName")?),
            "init" => self.init = Some(function(&word, input)?),
            "close" => self.close = Some(function(&word, input)?),
            "close_async" => self.close_async = Some(function(&word, input)?),
            "decorates" => self.decorates = Some(value(&word, input, "dyn Trait")?),
            "over" => self.over.push(value(&word, input, "OtherDecorator")?),
            "under" => self.under.push(value(&word, input, "OtherDecorator")?),
            "category" => self.categories.push(text(&word, input)?),
            "crate" => self.library = Some(value(&word, input, "path::to::container")?),
            "singleton" | "scoped" | "manual" | "input" | "setup" | "handler" | "remember" | "persist" => {
                flag(&word, input)?
            }
            _ => return Err(not_an_option(&word)),
        }
        self.words.push(word);
        Ok(())
    }
}

/// Parses `= "name"` or `= "!name"`, or a constant in its place.
fn profile(word: &Ident, input: ParseStream<'_>) -> Result<Expr> {
    let expr = text(word, input)?;
    let written = match (literal(&expr), &expr) {
        (Some(Lit::Str(written)), _) => written.value(),
        (_, Expr::Array(_) | Expr::Tuple(_)) => return Err(Error::new_spanned(expr, ONE_PROFILE)),
        (_, Expr::Unary(_)) => {
            return Err(Error::new_spanned(
                expr,
                "the `!` goes inside the quotes: write `profile = \"!test\"`",
            ));
        }
        _ => return Ok(expr),
    };
    let name = written.strip_prefix('!').unwrap_or(&written);
    if name.contains([',', '|', '&']) {
        return Err(Error::new_spanned(expr, ONE_PROFILE));
    }
    if name.is_empty() || name.starts_with('!') || name.trim() != name {
        let message =
            "this is not a profile's name: write `profile = \"prod\"`, or `profile = \"!prod\"` for unless";
        return Err(Error::new_spanned(expr, message));
    }
    Ok(expr)
}

const ONE_PROFILE: &str = "`profile` takes one name: for any of several, write `profile = \"a\", \
                           profile = \"b\"`; for another rule, write `active = function`";

/// Parses `= Lint::Name`.
fn lint(word: &Ident, input: ParseStream<'_>) -> Result<Expr> {
    let expr = value(word, input, "Lint::Name")?;
    if literal(&expr).is_some() || matches!(expr, Expr::Array(_) | Expr::Tuple(_)) {
        let message =
            "`allow` takes one `container::Lint`, without quotes: write `allow = Lint::Name` for each";
        return Err(Error::new_spanned(expr, message));
    }
    Ok(expr)
}

/// Answers the words of other containers with ours.
fn not_an_option(word: &Ident) -> Error {
    let advice = match word.to_string().as_str() {
        "transient" => "transient is the default: leave the option out",
        "lifetime" | "scope" => {
            "a lifetime is a word alone: write `singleton` or `scoped`, or neither for a transient"
        }
        "dyn" | "as" | "interface" | "implements" | "provides" => {
            "to supply a trait, write `kind = dyn Trait`"
        }
        "primary" | "order" => "to choose among suppliers, write `priority = 10`: the higher wins",
        "named" | "qualifier" => "to be found under a name, write `name = \"..\"`",
        "if" | "condition" | "conditional" => {
            "for a condition, write `profile = \"..\"` or `active = function`, which are decided once, or \
             `when = function`, which is asked at each lookup"
        }
        "drop" | "destroy" | "dispose" | "on_close" => "for a close hook, write `close = function`",
        "metadata" | "tag" => "for metadata, write `meta = value`",
        name if super::field::KNOWN.contains(&name) => {
            let message =
                format!("`{word}` is an option of a field or a parameter: put it there, in `#[inject(..)]`");
            return Error::new(word.span(), message);
        }
        _ => return unknown(word, KNOWN),
    };
    Error::new(word.span(), advice)
}
