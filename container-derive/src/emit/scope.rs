//! The block that generated code lives in, and pieces that every part of it uses.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::Path;

pub fn library(given: Option<&Path>) -> TokenStream {
    given.map_or_else(|| quote!(::container), ToTokens::to_token_stream)
}

pub fn enclose(library_path: Option<&Path>, items: TokenStream) -> TokenStream {
    let library = library(library_path);
    quote! {
        const _: () = {
            use #library::__private as __di;
            use __di::Unprobed as _;
            #items
        };
    }
}

/// The position of the token that has `span`.
pub fn site(span: Span) -> TokenStream {
    let (file, line) = (quote_spanned!(span=> ::core::file!()), quote_spanned!(span=> ::core::line!()));
    quote!(__di::Site { file: #file, line: #line })
}

/// `result?`, without the two generic functions that `?` would instantiate for each type.
pub fn or_return(result: &TokenStream) -> TokenStream {
    quote! {
        match #result {
            __di::Ok(__ok) => __ok,
            __di::Err(__error) => return __di::Err(__error),
        }
    }
}
