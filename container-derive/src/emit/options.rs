//! The constant `Options` of an annotation, with the adapters of its hooks.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::{Expr, Path};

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
            quote!(looks_up_by_hand: true),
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
        let close = close(it, "close", hook, &quote!());
        quote!(close: __di::Some(|__object, __outcome| { #close }))
    }));
    members.extend(options.close_async.iter().map(|hook| {
        let close = close(it, "close_async", hook, &quote_spanned!(at(hook)=> .await));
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

/// Calls the close hook of `option`.
fn close(it: &Annotation<'_>, option: &str, hook: &Expr, wait: &TokenStream) -> TokenStream {
    let (product, callee) = (product(it), callee(option, hook));
    quote_spanned! {at(hook)=>
        let __product = #product;
        let __returned = #callee(&*__product, __outcome) #wait;
        <_ as __di::HookResult>::into_result(__returned)
    }
}

/// The member `run`.
fn run(it: &Annotation<'_>, function: &Expr) -> TokenStream {
    let (product, callee) = (product(it), callee("run", function));
    quote_spanned! {at(function)=>
        run: __di::Some(|__object, __stop| __di::Box::pin(async move {
            let __product = #product;
            let __returned = #callee(&*__product, __stop).await;
            <_ as __di::RunResult>::into_result(__returned)
        }))
    }
}

/// `hook`, through the adapter of `option` that gives a closure's parameters their types, or that
/// checks a function's signature. A `static` is called as it is, since an adapter would move it.
fn callee(option: &str, hook: &Expr) -> TokenStream {
    let span = at(hook);
    let adapter = |sort: &str| format_ident!("{option}_{sort}", span = span);
    let is_function = |path: &Path| {
        path.segments.last().is_some_and(|it| it.ident.to_string().contains(char::is_lowercase))
    };
    match hook {
        Expr::Closure(_) => {
            let adapter = adapter("closure");
            quote_spanned!(span=> __di::#adapter(&*__product, #hook))
        }
        Expr::Path(path) if is_function(&path.path) => {
            let adapter = adapter("function");
            quote_spanned!(span=> __di::#adapter(#hook).call)
        }
        Expr::Group(group) => callee(option, &group.expr),
        _ => hook.to_token_stream(),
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
