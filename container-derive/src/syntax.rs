//! Small questions about the user's tokens.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Attribute, Expr, ExprLit, Generics, Ident, Lit, Type};

/// `ty` without the parentheses, visible or left by a `macro_rules!`, around it.
pub fn bare(ty: &Type) -> &Type {
    match ty {
        Type::Group(group) => bare(&group.elem),
        Type::Paren(paren) => bare(&paren.elem),
        _ => ty,
    }
}

pub fn is_dyn(ty: &Type) -> bool {
    matches!(bare(ty), Type::TraitObject(_))
}

pub fn literal(expr: &Expr) -> Option<&Lit> {
    match expr {
        Expr::Group(group) => literal(&group.expr),
        Expr::Lit(ExprLit { lit, .. }) => Some(lit),
        _ => None,
    }
}

/// Whether any identifier or keyword in `tokens` passes `test`.
pub fn mentions(tokens: &dyn ToTokens, test: &dyn Fn(&Ident) -> bool) -> bool {
    tokens.to_token_stream().into_iter().any(|token| match token {
        TokenTree::Ident(ident) => test(&ident),
        TokenTree::Group(group) => mentions(&group.stream(), test),
        TokenTree::Punct(_) | TokenTree::Literal(_) => false,
    })
}

pub fn mentions_impl_trait(ty: &Type) -> bool {
    mentions(ty, &|ident| ident == "impl")
}

/// Whether `tokens` name a type or const parameter of `generics`.
pub fn mentions_parameter(tokens: &dyn ToTokens, generics: &Generics) -> bool {
    mentions(tokens, &|ident| {
        generics.type_params().any(|param| param.ident == *ident)
            || generics.const_params().any(|param| param.ident == *ident)
    })
}

/// Whether the attribute is `name`, under any path.
pub fn is_named(attr: &Attribute, name: &str) -> bool {
    attr.path().segments.last().is_some_and(|segment| segment.ident == name)
}

pub fn first_span(tokens: &dyn ToTokens) -> Span {
    tokens.to_token_stream().into_iter().next().map_or_else(Span::call_site, |token| token.span())
}

/// A span for generated code: errors point at `tokens`, and the user's lints leave it alone.
pub fn at(tokens: &dyn ToTokens) -> Span {
    Span::call_site().located_at(first_span(tokens))
}

/// The first item of `items` that is spelled like an earlier one.
pub fn repeated<T: ToTokens>(items: &[T]) -> Option<&T> {
    let spellings: Vec<String> =
        items.iter().map(ToTokens::to_token_stream).map(|it: TokenStream| it.to_string()).collect();
    (0..items.len()).find(|&i| spellings[..i].contains(&spellings[i])).map(|i| &items[i])
}
