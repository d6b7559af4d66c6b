//! The grammar that all the attributes share: `word, word = value, word(..)`.

use proc_macro2::{TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Attribute, Error, Expr, Ident, Lit, Meta, Result, Token};

use crate::syntax::literal;

/// What stands between the attribute's parentheses, if it has any.
pub fn arguments(attr: &Attribute) -> Result<TokenStream> {
    match &attr.meta {
        Meta::Path(_) => Ok(TokenStream::new()),
        Meta::List(list) => Ok(list.tokens.clone()),
        Meta::NameValue(pair) => {
            Err(Error::new_spanned(pair.eq_token, "options go in parentheses, not after `=`"))
        }
    }
}

/// Calls `option` with each leading word, to parse what follows it.
pub fn each_option(
    tokens: TokenStream,
    mut option: impl FnMut(Ident, ParseStream<'_>) -> Result<()>,
) -> Result<()> {
    let parser = |input: ParseStream<'_>| {
        while !input.is_empty() {
            let word = Ident::parse_any(input)
                .map_err(|error| Error::new(error.span(), "expected the name of an option"))?;
            option(word.clone(), input)?;
            if !input.is_empty() && input.parse::<Option<Token![,]>>()?.is_none() {
                return Err(input.error(format!("expected `,` after the option `{word}`")));
            }
        }
        Ok(())
    };
    parser.parse2(tokens)
}

/// Parses `= value`. `example` is a value to show when that is missing.
pub fn value<T: Parse>(word: &Ident, input: ParseStream<'_>, example: &str) -> Result<T> {
    let advice = format!("write `{word} = {example}`");
    if input.parse::<Option<Token![=]>>()?.is_none() || input.is_empty() || input.peek(Token![,]) {
        return Err(Error::new(word.span(), format!("`{word}` needs a value: {advice}")));
    }
    input.parse().map_err(|error| Error::new(error.span(), format!("this does not fit `{word}`: {advice}")))
}

/// Parses `= "text"`, or a constant in the text's place.
pub fn text(word: &Ident, input: ParseStream<'_>) -> Result<Expr> {
    let expr = value(word, input, "\"..\"")?;
    match literal(&expr) {
        None | Some(Lit::Str(_)) => Ok(expr),
        Some(other) => Err(Error::new_spanned(other, format!("`{word}` is text: write `{word} = \"..\"`"))),
    }
}

/// Parses `= function`.
pub fn function(word: &Ident, input: ParseStream<'_>) -> Result<Expr> {
    let expr = value(word, input, "path::to::function")?;
    match literal(&expr) {
        None => Ok(expr),
        Some(_) => Err(Error::new_spanned(expr, format!("`{word}` names a function, without quotes"))),
    }
}

/// Checks that no value follows `word`.
pub fn flag(word: &Ident, input: ParseStream<'_>) -> Result<()> {
    if input.peek(Token![=]) || input.peek(syn::token::Paren) {
        return Err(Error::new(word.span(), format!("`{word}` takes no value: write it alone")));
    }
    Ok(())
}

pub fn given_twice(word: &Ident) -> Error {
    Error::new(word.span(), format!("`{word}` is given twice: keep one"))
}

pub fn unknown(word: &Ident, known: &[&str]) -> Error {
    let written = word.to_string();
    let nearest = known
        .iter()
        .map(|option| (strsim::osa_distance(&written, option), option))
        .min()
        .filter(|(distance, _)| *distance <= written.len().div_ceil(4));
    let advice = match nearest {
        Some((_, option)) => format!("did you mean `{option}`?"),
        None => format!("the options are `{}`", known.join("`, `")),
    };
    Error::new(word.span(), format!("unknown option `{word}`: {advice}"))
}

/// The value of `word = value` among `tokens`, however broken the other options are.
pub fn salvage<T: Parse>(tokens: &TokenStream, word: &str) -> Option<T> {
    let tokens: Vec<TokenTree> = tokens.clone().into_iter().collect();
    let mut options = tokens.split(|token| matches!(token, TokenTree::Punct(it) if it.as_char() == ','));
    options.find_map(|option| match option {
        [TokenTree::Ident(first), _, value @ ..] if first == word => {
            syn::parse2(value.iter().cloned().collect()).ok()
        }
        _ => None,
    })
}
