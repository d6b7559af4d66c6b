//! The constant `Options` of an annotation, with the adapters of its hooks.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::Expr;

use super::scope::or_return;
use super::storage::storage;
use crate::model::Annotation;
use crate::syntax::at;

pub fn options(it: &Annotation<'_>) -> TokenStream {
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
    members.extend(
        options.active.iter().map(|active| quote_spanned!(at(active)=> active: __di::activation(#active))),
    );
    members.extend(options.run.iter().map(|function| run(it, function)));
    let lists = [
        (quote!(profiles), options.profiles.iter().map(ToTokens::to_token_stream).collect()),
        (quote!(allow), options.allowed.iter().map(ToTokens::to_token_stream).collect()),
        (quote!(meta), meta(&options.meta)),
    ];
    for (member, values) in lists {
        members.extend((!values.is_empty()).then(|| quote!(#member: &[#(#values),*])));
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
    let product = product(it);
    quote_spanned! {at(hook)=>
        let __product = #product;
        let __returned = #callee(&*__product, __outcome) #wait;
        <_ as __di::HookResult>::into_result(__returned)
    }
}

/// The member `run`. A path is called through a trait whose error gives the wanted signature.
fn run(it: &Annotation<'_>, function: &Expr) -> TokenStream {
    let span = at(function);
    let future = match function {
        Expr::Closure(_) => {
            quote_spanned!(span=> __di::run_closure(&*__product, #function)(&*__product, __stop))
        }
        _ => quote_spanned!(span=> __di::start(#function, &*__product, __stop)),
    };
    let product = product(it);
    quote_spanned! {span=>
        run: __di::Some(|__object, __stop| __di::Box::pin(async move {
            let __product = #product;
            let __returned = #future.await;
            <_ as __di::RunResult>::into_result(__returned)
        }))
    }
}

/// The product in `__object`. It returns early if that is another registration's object.
fn product(it: &Annotation<'_>) -> TokenStream {
    let storage = storage(it);
    or_return(&quote!(__di::opened(#storage::open(__object, &#storage::SUPPLY))))
}

/// A `MetaFn` for each value. A closure that is never called compares its type with the earlier ones.
fn meta(values: &[Expr]) -> Vec<TokenStream> {
    let each = values.iter().enumerate().map(|(position, value)| {
        let earlier = &values[..position];
        quote_spanned! {at(value)=>
            || {
                let __value = #value;
                #(let _ = || {
                    use __di::DifferentTypes as _;
                    let __earlier = #earlier;
                    __di::one_per_type(&__value, __di::TypePair::of(&__earlier, &__value).compare());
                };)*
                <_ as __di::Meta>::erase(__value)
            }
        }
    });
    each.collect()
}
