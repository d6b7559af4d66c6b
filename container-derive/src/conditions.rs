//! Settles `#[cfg]` and `#[cfg_attr]` inside a function or an `impl` block.
//!
//! An attribute macro sees them before the compiler applies them, and cannot evaluate a condition
//! itself. So the item is written twice, for the condition and for its opposite. The compiler keeps
//! one copy and runs the macro on it again, until no condition is left.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{Attribute, FnArg, ImplItem, Item, Meta, Signature, Token, parse_quote};

use crate::syntax::mentions;

/// Both copies of `item`, each under `annotation`, if a condition bears on what is injected.
pub fn split(item: &Item, annotation: &TokenStream) -> Option<TokenStream> {
    let condition = first_condition(item)?;
    let [when_true, when_false] = [true, false].map(|holds| {
        let mut item = item.clone();
        Assumption { condition: condition.to_string(), holds }.apply_to_item(&mut item);
        item
    });
    Some(quote! {
        #[cfg(#condition)] #annotation #when_true
        #[cfg(not(#condition))] #annotation #when_false
    })
}

fn first_condition(item: &Item) -> Option<TokenStream> {
    let of_parameters = |signature: &Signature| {
        let mut attrs = signature.inputs.iter().flat_map(|parameter| match parameter {
            FnArg::Typed(parameter) => &parameter.attrs[..],
            FnArg::Receiver(_) => &[],
        });
        attrs.find_map(|attr| presence(attr).or_else(|| condition_of(attr, &["inject", "injectable", "cfg"])))
    };
    match item {
        Item::Fn(function) => of_parameters(&function.sig),
        Item::Impl(block) => block.items.iter().find_map(|item| {
            let ImplItem::Fn(function) = item else { return None };
            let marker = function.attrs.iter().find_map(|attr| condition_of(attr, &["inject"]));
            marker.or_else(|| of_parameters(&function.sig))
        }),
        _ => None,
    }
}

/// The condition of a `#[cfg_attr]` that mentions one of `names` among its attributes.
fn condition_of(attr: &Attribute, names: &[&str]) -> Option<TokenStream> {
    let (condition, attrs) = conditional(attr)?;
    mentions(&attrs, &|ident| names.iter().any(|name| ident == name)).then_some(condition)
}

/// The condition of a `#[cfg]`.
fn presence(attr: &Attribute) -> Option<TokenStream> {
    attr.meta.require_list().ok().filter(|list| list.path.is_ident("cfg")).map(|list| list.tokens.clone())
}

/// The parts of a `#[cfg_attr]`. A malformed one is left for the compiler to report.
fn conditional(attr: &Attribute) -> Option<(TokenStream, Punctuated<Meta, Token![,]>)> {
    let list = attr.meta.require_list().ok().filter(|list| list.path.is_ident("cfg_attr"))?;
    let parts = |input: ParseStream<'_>| {
        let mut condition = TokenStream::new();
        while input.parse::<Option<Token![,]>>()?.is_none() {
            condition.extend([input.parse::<TokenTree>()?]);
        }
        Ok((condition, Punctuated::parse_terminated(input)?))
    };
    parts.parse2(list.tokens.clone()).ok()
}

/// That the condition with this spelling holds, or that it does not.
struct Assumption {
    condition: String,
    holds: bool,
}

impl Assumption {
    fn apply_to_item(&self, item: &mut Item) {
        match item {
            Item::Fn(function) => self.apply_to_parameters(&mut function.sig),
            Item::Impl(block) => {
                for item in &mut block.items {
                    if let ImplItem::Fn(function) = item {
                        self.apply_to_attributes(&mut function.attrs);
                        self.apply_to_parameters(&mut function.sig);
                    }
                }
            }
            _ => {}
        }
    }

    fn apply_to_parameters(&self, signature: &mut Signature) {
        let kept = std::mem::take(&mut signature.inputs).into_iter().filter_map(|mut parameter| {
            let FnArg::Typed(typed) = &mut parameter else { return Some(parameter) };
            self.apply_to_attributes(&mut typed.attrs);
            let before = typed.attrs.len();
            typed.attrs.retain(|attr| !presence(attr).is_some_and(|condition| self.is_about(&condition)));
            (self.holds || typed.attrs.len() == before).then_some(parameter)
        });
        signature.inputs = kept.collect();
    }

    fn apply_to_attributes(&self, attrs: &mut Vec<Attribute>) {
        for attr in std::mem::take(attrs) {
            match conditional(&attr).filter(|(condition, _)| self.is_about(condition)) {
                Some((_, inner)) if self.holds => attrs.extend(inner.iter().map(|it| parse_quote!(#[#it]))),
                Some(_) => {}
                None => attrs.push(attr),
            }
        }
    }

    fn is_about(&self, condition: &TokenStream) -> bool {
        condition.to_string() == self.condition
    }
}
