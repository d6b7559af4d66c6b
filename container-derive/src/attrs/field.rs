//! `#[inject(..)]`, on a field or a parameter.

use syn::parse::ParseStream;
use syn::{Attribute, Error, Expr, Ident, LitStr, Result, Token, Type, parenthesized, token};

use super::list::{arguments, each_option, flag, given_twice, text, unknown, value};
use super::pluck::Pluck;
use super::template::{self, Piece};

pub const KNOWN: &[&str] =
    &["get", "context", "name", "with", "param", "expr", "prop", "default", "skip", "inner"];

#[derive(Default)]
pub struct FieldOptions {
    /// The leading word of every option, in order.
    pub words: Vec<Ident>,
    pub source: Source,
    /// The word that chose `source`.
    pub source_word: Option<Ident>,
    pub name: Option<Expr>,
    pub default: Option<Fallback>,
}

/// Where a field's value comes from when no prop names the field.
#[derive(Default)]
pub enum Source {
    #[default]
    ByType,
    /// `get`
    Cloned,
    /// `get(K)`
    Implementation(Type),
    /// `get(K, attr = ..)`
    PartOf(Type, Pluck),
    /// `context`, `context(C)`
    Context(Option<Type>),
    /// `context(C, attr = ..)`
    PartOfContext(Type, Pluck),
    With(Expr),
    Param(LitStr),
    Expr(Vec<Piece>),
    Prop,
    KeyedProp(Type),
    Skip,
    Inner,
}

pub enum Fallback {
    /// `default`
    OfType,
    /// `default = ..`
    Value(Expr),
}

impl FieldOptions {
    pub fn parse(attrs: &[Attribute]) -> Result<Self> {
        let mut options = Self::default();
        for attr in attrs {
            if attr.path().is_ident("inject") {
                each_option(arguments(attr)?, |word, input| options.read(word, input))?;
            } else if attr.path().is_ident("injectable") {
                let message = "`#[injectable]` goes on the item: here, write `#[inject(..)]`";
                return Err(Error::new_spanned(attr.path(), message));
            }
        }
        Ok(options)
    }

    pub fn word(&self, name: &str) -> Option<&Ident> {
        self.words.iter().find(|word| *word == name)
    }

    fn read(&mut self, word: Ident, input: ParseStream<'_>) -> Result<()> {
        let name = word.to_string();
        if self.word(&name).is_some() {
            return Err(given_twice(&word));
        }
        match name.as_str() {
            "name" => self.name = Some(text(&word, input)?),
            "default" if input.peek(Token![=]) || input.peek(token::Paren) => {
                self.default = Some(Fallback::Value(value(&word, input, "value")?));
            }
            "default" => self.default = Some(Fallback::OfType),
            _ => {
                self.source = source(&word, input)?;
                if let Some(earlier) = self.source_word.replace(word.clone()) {
                    let message =
                        format!("`{earlier}` and `{word}` both say where the value comes from: keep one");
                    return Err(Error::new(word.span(), message));
                }
            }
        }
        self.words.push(word);
        Ok(())
    }
}

fn source(word: &Ident, input: ParseStream<'_>) -> Result<Source> {
    Ok(match word.to_string().as_str() {
        "get" => match target(word, input)? {
            None => Source::Cloned,
            Some((kind, None)) => Source::Implementation(kind),
            Some((kind, Some(pluck))) => Source::PartOf(kind, pluck),
        },
        "context" => match target(word, input)? {
            None => Source::Context(None),
            Some((context, None)) => Source::Context(Some(context)),
            Some((context, Some(pluck))) => Source::PartOfContext(context, pluck),
        },
        "with" => Source::With(value(word, input, "operator")?),
        "param" => {
            let key: LitStr = value(word, input, "\"db.url\"")?;
            // The empty key stands for all the settings.
            if !key.value().is_empty() {
                template::check_key(&key.value()).map_err(|why| Error::new(key.span(), why))?;
            }
            Source::Param(key)
        }
        "expr" => {
            let text: LitStr = value(word, input, "\"${db.host}:${db.port}\"")?;
            Source::Expr(template::parse(&text.value()).map_err(|why| Error::new(text.span(), why))?)
        }
        "prop" if input.peek(Token![=]) || input.peek(token::Paren) => {
            Source::KeyedProp(value(word, input, "Key")?)
        }
        "prop" => Source::Prop,
        "skip" => flag(word, input).map(|()| Source::Skip)?,
        "inner" => flag(word, input).map(|()| Source::Inner)?,
        _ => return Err(not_an_option(word)),
    })
}

/// Answers a misplaced option, and the words of other containers, with ours.
fn not_an_option(word: &Ident) -> Error {
    let advice = match word.to_string().as_str() {
        "attr" => "`attr` goes inside `get` or `context`: write `get(Type, attr = field)`",
        "config" | "setting" | "settings" | "property" | "env" => {
            "to read a setting, write `param = \"db.url\"`; it needs the `config` feature"
        }
        "value" => "for a fixed value, write `default = value`; for a setting, write `param = \"db.url\"`",
        "named" | "qualifier" => "to ask for a supplier by its name, write `name = \"..\"`",
        "optional" | "lazy" | "all" => {
            "the field's type says this: leave the option out, and write `Option<Arc<K>>`, `Lazy<K>` or \
             `Vec<Arc<K>>`"
        }
        "arg" | "args" | "argument" | "assisted" => "for a value that the caller passes, write `prop`",
        name if super::item::KNOWN.contains(&name) => {
            let message = format!("`{word}` is an option of an item: put it there, in `#[injectable(..)]`");
            return Error::new(word.span(), message);
        }
        _ => return unknown(word, KNOWN),
    };
    Error::new(word.span(), advice)
}

/// Parses the `(Type)` or `(Type, attr = ..)` that may follow `word`.
fn target(word: &Ident, input: ParseStream<'_>) -> Result<Option<(Type, Option<Pluck>)>> {
    let misuse = |span| Error::new(span, format!("write `{word}(Type)` or `{word}(Type, attr = field)`"));
    if input.peek(Token![=]) {
        return Err(misuse(input.span()));
    }
    if !input.peek(token::Paren) {
        return Ok(None);
    }
    let inside;
    parenthesized!(inside in input);
    let ty = inside.parse().map_err(|error| misuse(error.span()))?;
    let comma = |inside: ParseStream<'_>| match inside.parse::<Option<Token![,]>>()? {
        None if !inside.is_empty() => Err(misuse(inside.span())),
        _ => Ok(()),
    };
    comma(&inside)?;
    if inside.is_empty() {
        return Ok(Some((ty, None)));
    }
    let attr: Ident = inside.parse().map_err(|error| misuse(error.span()))?;
    if attr != "attr" {
        return Err(misuse(attr.span()));
    }
    let pluck = value(&attr, &inside, "field")?;
    comma(&inside)?;
    if !inside.is_empty() {
        return Err(misuse(inside.span()));
    }
    Ok(Some((ty, Some(pluck))))
}
