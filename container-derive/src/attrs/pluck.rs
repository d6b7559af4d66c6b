//! The value of `attr = ..`: fields and method calls, joined by dots.

use proc_macro2::{Group, TokenStream};
use quote::ToTokens;
use syn::parse::{Parse, ParseStream};
use syn::{AngleBracketedGenericArguments, Ident, LitFloat, LitInt, LitStr, Result, Token, token};

pub struct Pluck {
    /// What follows `object.`.
    pub path: TokenStream,
    /// A call gives a value, where a field has to be cloned.
    pub ends_in_call: bool,
}

impl Parse for Pluck {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        if input.peek(LitStr) {
            return input.parse::<LitStr>()?.parse();
        }
        let mut path = TokenStream::new();
        loop {
            let ends_in_call = step(input, &mut path)?;
            match input.parse::<Option<Token![.]>>()? {
                Some(dot) => dot.to_tokens(&mut path),
                None => return Ok(Self { path, ends_in_call }),
            }
        }
    }
}

/// Moves one field or call from `input` to `path`, and says whether it was a call.
fn step(input: ParseStream<'_>, path: &mut TokenStream) -> Result<bool> {
    if input.peek(LitInt) {
        input.parse::<LitInt>()?.to_tokens(path);
        return Ok(false);
    }
    // Two tuple positions, `0.1`, are one token.
    if input.peek(LitFloat) {
        input.parse::<LitFloat>()?.to_tokens(path);
        return Ok(false);
    }
    input.parse::<Ident>()?.to_tokens(path);
    if input.peek(Token![::]) {
        AngleBracketedGenericArguments::parse_turbofish(input)?.to_tokens(path);
    }
    let is_call = input.peek(token::Paren);
    if is_call {
        input.parse::<Group>()?.to_tokens(path);
    }
    Ok(is_call)
}
