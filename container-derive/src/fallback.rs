//! What a mistake expands to: its error, and stubs that keep the uses of the item from adding more.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{DeriveInput, Error, Generics, Ident, ItemFn, ItemImpl};

use crate::attrs::{ItemOptions, salvage};
use crate::emit::{arguments_alone, enclose, marker, shareable};
use crate::model::{Annotation, constructors};
use crate::syntax::mentions;

pub fn derived_injectable(error: &Error, options: &TokenStream, input: &DeriveInput) -> TokenStream {
    let stubs =
        with_stubs(error, options, &input.generics, injectable(&derived_type(input), &input.generics));
    let arguments = arguments(options, |options| Annotation::of_type(options, input).ok());
    quote!(#stubs #arguments)
}

pub fn block(error: &Error, options: &TokenStream, block: &ItemImpl) -> TokenStream {
    // The type of a trait's `impl` is likely annotated elsewhere.
    if block.trait_.is_some() {
        return error.to_compile_error();
    }
    let stubs = with_stubs(error, options, &block.generics, injectable(&block.self_ty, &block.generics));
    let arguments = arguments(options, |options| {
        Annotation::of_constructor(options, block, constructors(block).ok()?.first()?).ok()
    });
    quote!(#stubs #arguments)
}

/// The struct of `args = ..`, if the mistake leaves its fields known.
fn arguments<'a>(
    options: &TokenStream,
    annotate: impl FnOnce(ItemOptions) -> Option<Annotation<'a>>,
) -> Option<TokenStream> {
    let name: Ident = salvage(options, "args")?;
    let it = annotate(ItemOptions { library: salvage(options, "crate"), ..ItemOptions::default() })?;
    let is_sound = name != *it.ident && it.generics.lifetimes().next().is_none();
    is_sound.then(|| arguments_alone(&it, &name))
}

pub fn function(error: &Error, options: &TokenStream, function: &ItemFn) -> TokenStream {
    // Nothing but functions and constants can be emitted inside an `impl` block.
    let is_method = mentions(&function.sig, &|ident| ident == "Self" || ident == "self");
    let Some(id) = salvage::<Ident>(options, "id").filter(|_| !is_method) else {
        return error.to_compile_error();
    };
    let none = Generics::default();
    let marker = marker(&id, &function.vis, &function.sig.ident);
    let stubs = with_stubs(error, options, &none, injectable(&id, &none));
    quote!(#marker #stubs)
}

pub fn context(error: &Error, options: &TokenStream, input: &DeriveInput) -> TokenStream {
    let subject = derived_type(input);
    let generics = shareable(&input.generics, &subject);
    let (parameters, _, bounds) = generics.split_for_impl();
    let stubs = quote! {
        impl #parameters __di::Descent for #subject #bounds {
            const LINEAGE: &'static __di::Lineage = &__di::Lineage { own: &[], base: __di::None };
        }
        impl #parameters __di::Context for #subject #bounds {
            fn __view(self: __di::Arc<Self>, _: &mut dyn __di::Any) {}
            fn __erase(self: __di::Arc<Self>) -> __di::SharedContext {
                __di::SharedContext::new(self, <Self as __di::Descent>::LINEAGE)
            }
        }
    };
    with_stubs(error, options, &input.generics, stubs)
}

fn derived_type(input: &DeriveInput) -> TokenStream {
    let (ident, arguments) = (&input.ident, input.generics.split_for_impl().1);
    quote!(#ident #arguments)
}

fn injectable(subject: &dyn ToTokens, generics: &Generics) -> TokenStream {
    let generics = shareable(generics, subject);
    let (parameters, _, bounds) = generics.split_for_impl();
    quote! {
        impl #parameters __di::Annotated for #subject #bounds {
            type Product = Self;
            const __ITEM: &'static __di::Item = ::core::unreachable!();
        }
        impl #parameters __di::Injectable for #subject #bounds {
            fn __construct(_: &__di::Frame<'_>) -> __di::Result<Self> { ::core::unreachable!() }
        }
    }
}

fn with_stubs(error: &Error, options: &TokenStream, generics: &Generics, stubs: TokenStream) -> TokenStream {
    let error = error.to_compile_error();
    // The traits are for `'static` types, so a stub for one that borrows would be a second error.
    if generics.lifetimes().next().is_some() {
        return error;
    }
    let stubs = enclose(salvage(options, "crate").as_ref(), stubs);
    quote!(#error #stubs)
}
