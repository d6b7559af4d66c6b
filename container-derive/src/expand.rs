//! Takes each macro's input through the stages.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Attribute, DeriveInput, Error, FnArg, ImplItem, Item, ItemFn, ItemImpl, Result, Signature};

use crate::attrs::{ItemOptions, arguments, salvage};
use crate::model::{Annotation, ContextType, constructors};
use crate::syntax::{is_named, mentions};
use crate::{conditions, emit, fallback, validate};

pub fn derive_injectable(input: &DeriveInput) -> TokenStream {
    // `#[container::injectable]` is the attribute macro, which runs next and derives again.
    if input.attrs.iter().any(|attr| is_named(attr, "injectable") && attr.path().get_ident().is_none()) {
        return TokenStream::new();
    }
    let options = joined_options(TokenStream::new(), &input.attrs, "injectable");
    let expansion = options
        .clone()
        .and_then(|options| checked(&Annotation::of_type(ItemOptions::parse(options)?, input)?));
    expansion
        .unwrap_or_else(|error| fallback::derived_injectable(&error, &options.unwrap_or_default(), input))
}

pub fn derive_context(input: &DeriveInput) -> TokenStream {
    let expansion = ContextType::of(input).and_then(|context| {
        validate::context(&context)?;
        Ok(emit::context(&context))
    });
    expansion.unwrap_or_else(|error| {
        let options = joined_options(TokenStream::new(), &input.attrs, "context");
        fallback::context(&error, &options.unwrap_or_default(), input)
    })
}

pub fn injectable(first: TokenStream, mut item: Item) -> TokenStream {
    let attrs = match &mut item {
        Item::Struct(it) => &mut it.attrs,
        Item::Enum(it) => &mut it.attrs,
        Item::Fn(it) => &mut it.attrs,
        Item::Impl(it) => &mut it.attrs,
        _ => {
            let message =
                "`#[injectable]` goes on a struct, a function, or the `impl` block of a constructor";
            let error = Error::new(proc_macro2::Span::call_site(), message).into_compile_error();
            return quote!(#error #item);
        }
    };
    let (options, error) = match joined_options(first.clone(), attrs, "injectable") {
        Ok(options) => (options, None),
        Err(error) => (first, Some(error.into_compile_error())),
    };
    attrs.retain(|attr| !is_named(attr, "injectable"));
    let library = emit::library(salvage(&options, "crate").as_ref());
    if let Some(copies) = conditions::split(&item, &quote!(#[#library::injectable(#options)])) {
        return quote!(#error #copies);
    }
    let expansion = match item {
        Item::Fn(function) => annotate_function(&options, function),
        Item::Impl(block) => annotate_block(&options, block),
        Item::Struct(it) => hand_to_derive(&options, &library, it.into()),
        Item::Enum(it) => hand_to_derive(&options, &library, it.into()),
        other => other.into_token_stream(),
    };
    quote!(#error #expansion)
}

/// `first`, then the options of each attribute called `name`, as one list.
fn joined_options(first: TokenStream, attrs: &[Attribute], name: &str) -> Result<TokenStream> {
    let mut joined = first;
    for attr in attrs.iter().filter(|attr| is_named(attr, name)) {
        if joined.clone().into_iter().last().is_some_and(|last| last.to_string() != ",") {
            joined.extend(quote!(,));
        }
        joined.extend(arguments(attr)?);
    }
    Ok(joined)
}

fn checked(annotation: &Annotation<'_>) -> Result<TokenStream> {
    validate::annotation(annotation)?;
    Ok(emit::annotation(annotation))
}

/// Leaves a type to the derive, which sees its fields after `#[cfg]` has been applied.
fn hand_to_derive(options: &TokenStream, library: &TokenStream, mut input: DeriveInput) -> TokenStream {
    let derives_already = input
        .attrs
        .iter()
        .any(|attr| attr.path().is_ident("derive") && mentions(&attr.meta, &|ident| ident == "Injectable"));
    if !derives_already {
        input.attrs.push(syn::parse_quote!(#[derive(#library::Injectable)]));
    }
    input.attrs.push(syn::parse_quote!(#[injectable(#options)]));
    input.into_token_stream()
}

fn annotate_function(options: &TokenStream, mut function: ItemFn) -> TokenStream {
    let expansion = ItemOptions::parse(options.clone())
        .and_then(|options| checked(&Annotation::of_function(options, &function)?))
        .unwrap_or_else(|error| fallback::function(&error, options, &function));
    strip_parameters(&mut function.sig);
    quote!(#function #expansion)
}

fn annotate_block(options: &TokenStream, mut block: ItemImpl) -> TokenStream {
    let expansion = constructors(&block)
        .and_then(|found| {
            let each = found.into_iter().map(|new| {
                checked(&Annotation::of_constructor(ItemOptions::parse(options.clone())?, &block, new)?)
            });
            each.collect::<Result<TokenStream>>()
        })
        .unwrap_or_else(|error| fallback::block(&error, options, &block));
    for item in &mut block.items {
        if let ImplItem::Fn(function) = item {
            function.attrs.retain(|attr| !attr.path().is_ident("inject"));
            strip_parameters(&mut function.sig);
        }
    }
    quote!(#block #expansion)
}

/// Removes this crate's attributes, which the compiler does not know on a parameter.
fn strip_parameters(signature: &mut Signature) {
    for parameter in &mut signature.inputs {
        if let FnArg::Typed(parameter) = parameter {
            parameter.attrs.retain(|attr| !is_named(attr, "inject") && !is_named(attr, "injectable"));
        }
    }
}
