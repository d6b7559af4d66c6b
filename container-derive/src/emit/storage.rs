//! How the built value is kept, and the one error for a value that cannot be.
//!
//! A missing `Send`, `Sync` or `Into` would be reported at each of the places that need it. So it is
//! probed instead, and asserted while the item is evaluated. The compiler evaluates
//! nothing that has a type error, so a field that is refused already is not reported again.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::ReturnType;

use crate::model::{Annotation, Form};
use crate::syntax::at;

/// `<Value as Stored<..>>`, whose members give the product and the ways to and from an object.
pub fn storage(it: &Annotation<'_>) -> TokenStream {
    let value = value(it);
    if it.is_generic() {
        // A probe cannot depend on parameters. A generic type's bounds say that it fits.
        let way = way(it);
        return quote!(<#value as __di::Stored<__di::Storage<#way, true>>>);
    }
    quote!(<#value as __di::Stored<__Storage>>)
}

/// The aliases that `storage` names, so that each probe is compiled once.
pub fn definitions(it: &Annotation<'_>) -> TokenStream {
    let (value, way) = (value(it), way(it));
    let of_function = match it.form {
        Form::Handler(..) | Form::Setup(_) => return TokenStream::new(),
        _ if it.is_generic() => return TokenStream::new(),
        Form::Function(syn::Signature { output: ReturnType::Type(_, returned), .. }, _) => quote! {
            type __Value = <#returned as __di::Unwrapped<{ __di::Probe::<#returned>::IS_RESULT }>>::Value;
        },
        _ => TokenStream::new(),
    };
    let fits = match it.concrete_kind() {
        Some(kind) => quote!(__di::Probe::<__di::Conversion<#value, #kind>>::IS_CONVERTIBLE),
        None => quote!(__di::Probe::<#value>::IS_SHAREABLE),
    };
    quote!(#of_function type __Storage = __di::Storage<#way, { #fits }>;)
}

fn way(it: &Annotation<'_>) -> TokenStream {
    match (it.concrete_kind(), it.form) {
        (Some(kind), _) => quote!(__di::Converted<#kind>),
        (None, Form::Function(..)) => quote!(__di::Kept<{ __di::Probe::<__Value>::IS_POINTER }>),
        (None, _) => quote!(__di::Kept<false>),
    }
}

/// Statements that stop the compiler if the value cannot be kept.
pub fn assertions(it: &Annotation<'_>) -> TokenStream {
    const FIXES: &str = "use `Arc` for `Rc` and `Mutex` for `Cell` or `RefCell`, and declare a trait as \
                         `trait Name: Send + Sync`";
    let unshareable = |span, what: &str| {
        fail(
            span,
            &format!("threads share what the container holds, so {what} must be `Send + Sync`: {FIXES}"),
        )
    };
    let failure = match (it.form, it.concrete_kind()) {
        (Form::Handler(..) | Form::Setup(_), _) => return TokenStream::new(),
        _ if it.is_generic() => return TokenStream::new(),
        (_, Some(kind)) => fail(
            at(kind),
            "the object does not convert into this kind: for a struct, which must be `Send + Sync`, \
             implement `From`; for a trait, write `kind = dyn Trait` in full",
        ),
        (Form::Function(syn::Signature { output: ReturnType::Type(_, returned), .. }, _), _) => {
            unshareable(at(returned), "this type")
        }
        (Form::Struct(_), _) => {
            // The types that fill a field by themselves are all shareable, unless a user wrote one.
            let suspects = it.slots.iter().filter(|slot| !slot.options.words.is_empty()).map(|slot| {
                let (ty, failure) = (slot.ty, unshareable(at(slot.ty), "this field"));
                quote!(if !__di::Probe::<#ty>::IS_SHAREABLE { #failure })
            });
            let otherwise = unshareable(at(it.ident), "every field");
            quote!(#(#suspects)* #otherwise)
        }
        _ => unshareable(at(it.ident), "every field"),
    };
    quote!(if !__Storage::FITS { #failure })
}

fn value(it: &Annotation<'_>) -> TokenStream {
    match it.form {
        Form::Function(..) => quote!(__Value),
        _ => it.subject.to_token_stream(),
    }
}

fn fail(span: Span, message: &str) -> TokenStream {
    quote_spanned!(span=> __di::refuse(#message);)
}
