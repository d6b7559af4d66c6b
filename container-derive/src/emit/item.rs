//! The constant `Item` that describes an annotation.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::Type;
use syn::ext::IdentExt;

use super::field;
use super::options::options;
use super::scope::site;
use super::storage::storage;
use crate::model::{Annotation, Form};
use crate::syntax::{at, is_dyn};

pub fn item(it: &Annotation<'_>) -> TokenStream {
    let subject = match it.form {
        Form::Function(..) | Form::Handler(..) => {
            let name = it.ident.unraw().to_string();
            quote!(__di::Subject::Function(#name))
        }
        _ => quote!(__di::Subject::Type(__di::TypeKey::of::<Self>())),
    };
    let fields: Vec<TokenStream> = match it.form {
        Form::Input | Form::Setup(_) => Vec::new(),
        Form::Handler(..) => {
            let nameable = it.injected().filter(|slot| field::is_nameable(it, slot));
            nameable.enumerate().map(|(index, slot)| field::handler_description(slot, index)).collect()
        }
        _ => it.injected().enumerate().map(|(index, slot)| field::description(it, slot, index)).collect(),
    };
    let (site, supplies, make, options) = (site(it.ident.span()), supplies(it), make(it), options(it));
    quote! {
        __di::Item {
            key: __di::TypeKey::of::<Self>(),
            label: __di::Label { subject: #subject, site: #site },
            fields: &[#(#fields),*],
            supplies: &[#(#supplies),*],
            make: #make,
            options: #options,
        }
    }
}

fn supplies(it: &Annotation<'_>) -> Vec<TokenStream> {
    if matches!(it.form, Form::Handler(..)) {
        return Vec::new();
    }
    let storage = storage(it);
    let coerced = |kind: &Type| {
        let coerce = quote_spanned!(at(kind)=> __di::Some(__product));
        quote_spanned! {at(kind)=>
            __di::supply::<#kind>(&__di::Cast(|__object, __supply| match #storage::open(__object, __supply) {
                __di::Some(__product) => #coerce,
                __di::None => __di::None,
            }))
        }
    };
    let kinds = it.options.kinds.iter().filter(|kind| is_dyn(kind)).chain(&it.options.decorates);
    [quote!(#storage::SUPPLY)].into_iter().chain(kinds.map(coerced)).collect()
}

fn make(it: &Annotation<'_>) -> TokenStream {
    let storage = storage(it);
    match (it.form, it.is_async()) {
        (Form::Input, _) => quote!(__di::Make::Input),
        (Form::Handler(..) | Form::Setup(_), _) => quote!(__di::Make::Nothing),
        (Form::Function(..), false) => quote!(__di::Make::Sync(__make)),
        (Form::Function(..), true) => quote!(__di::Make::Async(__make)),
        (Form::Struct(_) | Form::Constructor(_), false) => {
            quote!(__di::Make::Sync(#storage::make))
        }
        (Form::Struct(_) | Form::Constructor(_), true) => {
            quote!(__di::Make::Async(|__frame| __di::make_async::<Self>(__frame, #storage::erase)))
        }
    }
}
