//! The constant `Item` that describes an annotation.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{Expr, Type};

use super::field;
use super::scope::{or_return, site};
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
        Form::Handler(..) => it.injected().filter_map(|slot| field::handler_description(it, slot)).collect(),
        _ => it.injected().map(|slot| field::description(it, slot)).collect(),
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

fn options(it: &Annotation<'_>) -> TokenStream {
    let options = &it.options;
    let mut members = Vec::new();
    let flags = [
        (options.has("singleton"), quote!(lifetime: __di::Lifetime::Singleton)),
        (options.has("scoped"), quote!(lifetime: __di::Lifetime::Scoped)),
        (options.has("decorates"), quote!(decorates: true)),
        (options.has("manual"), quote!(manual: true)),
        (
            !options.has("handler") && it.slots.iter().any(|slot| slot.borrowed.is_some()),
            quote!(opaque: true),
        ),
    ];
    members.extend(flags.into_iter().filter_map(|(is_set, member)| is_set.then_some(member)));
    members.extend(options.name.iter().map(|name| quote!(name: __di::Some(#name))));
    members.extend(options.priority.iter().map(|priority| quote!(priority: #priority)));
    members.extend(options.when.iter().map(|when| quote_spanned!(at(when)=> when: __di::predicate(#when))));
    members.extend(options.context.iter().map(
        |context| quote_spanned!(at(context)=> context: __di::Some(<#context as __di::ContextKind>::KEY)),
    ));
    members.extend(options.close.iter().map(|hook| {
        let close = close(it, hook, &quote!(sync_hook), &quote!());
        quote!(close: __di::Some(|__object, __outcome| { #close }))
    }));
    members.extend(options.close_async.iter().map(|hook| {
        let close = close(it, hook, &quote!(async_hook), &quote_spanned!(at(hook)=> .await));
        let future = quote_spanned!(at(hook)=> __di::Box::pin(async move { #close }));
        quote!(close_async: __di::Some(|__object, __outcome| #future))
    }));
    for (member, others) in [(quote!(over), &options.over), (quote!(under), &options.under)] {
        let keys = others.iter().map(|other| quote_spanned!(at(other)=> __di::item_key::<#other>()));
        members.extend((!others.is_empty()).then(|| quote!(#member: &[#(#keys),*])));
    }
    if members.is_empty() {
        return quote!(__di::Options::NONE);
    }
    quote!(__di::Options { #(#members,)* ..__di::Options::NONE })
}

/// Calls a close hook. A function is called directly, since one that takes a `&dyn Trait` needs
/// the coercion; a closure passes through `typed`, which gives its parameters their types.
fn close(it: &Annotation<'_>, hook: &Expr, typed: &TokenStream, wait: &TokenStream) -> TokenStream {
    let callee = match hook {
        Expr::Closure(_) => quote_spanned!(at(hook)=> __di::#typed(&*__product, #hook)),
        _ => hook.to_token_stream(),
    };
    let storage = storage(it);
    let product = or_return(&quote!(__di::opened(#storage::open(__object, &#storage::SUPPLY))));
    quote_spanned! {at(hook)=>
        let __product = #product;
        let __returned = #callee(&*__product, __outcome) #wait;
        <_ as __di::HookResult>::into_result(__returned)
    }
}
