//! The `impl`s and the scan entry of an annotated item.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{Error, Ident, Visibility};

use super::item::item;
use super::options::options;
use super::scope::{enclose, site};
use super::storage::{assertions, definitions, storage};
use super::{advice, arguments, bounds, construct};
use crate::attrs::Source;
use crate::model::{Annotation, Form};
use crate::syntax::at;

pub fn annotation(it: &Annotation<'_>) -> TokenStream {
    let items = match it.form {
        Form::Struct(_) | Form::Constructor(_) => [annotated(it), injectable(it)],
        Form::Function(..) => [annotated(it), make_function(it)],
        Form::Input | Form::Handler(..) => [annotated(it), TokenStream::new()],
        Form::Setup(_) => [TokenStream::new(), TokenStream::new()],
    };
    let outer_marker = match (it.form, &it.options.id) {
        (Form::Function(_, visibility) | Form::Handler(_, visibility), Some(id)) => {
            Some(marker(id, visibility, it.ident))
        }
        _ => None,
    };
    let is_function = matches!(it.form, Form::Function(..) | Form::Handler(..) | Form::Setup(_));
    let inner_marker = (is_function && outer_marker.is_none()).then(|| quote! { struct __Function; });
    let definitions = definitions(it);
    let entry = (!it.is_generic()).then(|| entry(it));
    let methods = it.options.args.as_ref().map(|name| arguments::methods(it, name));
    let gated = behind_features(it, quote!(#inner_marker #definitions #(#items)* #methods #entry));
    let block = enclose(it.options.library.as_ref(), gated);
    let named = |name: &'static str| it.attrs.iter().filter(move |attr| attr.path().is_ident(name));
    let conditions: TokenStream = named("cfg").map(ToTokens::to_token_stream).collect();
    // Allowed only where needed, since `allow` is an error under `forbid`.
    let deprecated = named("deprecated").next().map(|_| quote!(#[allow(deprecated)]));
    let arguments = it.options.args.as_ref().map(|name| {
        let definition = arguments::definition(it, name);
        quote!(#conditions #definition)
    });
    quote!(#outer_marker #arguments #conditions #deprecated #block)
}

/// The type that `id = ..` defines.
pub fn marker(id: &Ident, visibility: &Visibility, function: &Ident) -> TokenStream {
    let doc = format!("Stands for the function `{}` in a container.", function.unraw());
    quote! {
        #[doc = #doc]
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
        #visibility struct #id;
    }
}

fn annotated(it: &Annotation<'_>) -> TokenStream {
    let generics = bounds::of_annotation(it);
    let (parameters, _, bounds) = generics.split_for_impl();
    let (subject, storage, assertions, item) = (&it.subject, storage(it), assertions(it), item(it));
    let advice = advice::on_dyn_compatibility(it);
    let product = if matches!(it.form, Form::Handler(..)) { quote!(()) } else { quote!(#storage::Product) };
    quote! {
        #[automatically_derived]
        impl #parameters __di::Annotated for #subject #bounds {
            type Product = #product;
            const __ITEM: &'static __di::Item = { #advice #assertions &#item };
        }
    }
}

fn injectable(it: &Annotation<'_>) -> TokenStream {
    let generics = bounds::of_annotation(it);
    let (parameters, _, bounds) = generics.split_for_impl();
    let (subject, body) = (&it.subject, construct::body(it, &quote!(__object)));
    let functions = if it.is_async() {
        let future = future(it, &body);
        quote! {
            fn __construct(__frame: &__di::Frame<'_>) -> __di::Result<Self> {
                __frame.needs_async()
            }
            fn __construct_async<'__a>(__frame: &'__a __di::Frame<'__a>) -> impl ::core::future::Future<Output = __di::Result<Self>> + ::core::marker::Send + '__a {
                #future
            }
        }
    } else {
        // A scoped type's constructor has one caller, which every request runs.
        let inline = it.options.has("scoped").then(|| quote!(#[inline]));
        quote!(#inline fn __construct(__frame: &__di::Frame<'_>) -> __di::Result<Self> { #body })
    };
    quote! {
        #[automatically_derived]
        impl #parameters __di::Injectable for #subject #bounds { #functions }
    }
}

/// `__make`, which calls the user's function.
fn make_function(it: &Annotation<'_>) -> TokenStream {
    let storage = storage(it);
    let body = construct::body(it, &quote!(#storage::erase(__object)));
    if !it.is_async() {
        return quote!(fn __make(__frame: &__di::Frame<'_>) -> __di::Result<__di::Object> { #body });
    }
    let future = future(it, &body);
    let future = quote_spanned!(at(name(it))=> __di::Box::pin(#future));
    quote! {
        fn __make<'__a>(__frame: &'__a __di::Frame<'__a>) -> __di::BoxFuture<'__a, __di::Result<__di::Object>> {
            #future
        }
    }
}

/// `body` as a future. One that is not `Send` is reported at the function's name.
fn future(it: &Annotation<'_>, body: &TokenStream) -> TokenStream {
    quote_spanned!(at(name(it))=> async move { #body })
}

fn name<'a>(it: &Annotation<'a>) -> &'a syn::Ident {
    it.signature().map_or(it.ident, |signature| &signature.ident)
}

fn entry(it: &Annotation<'_>) -> TokenStream {
    let (subject, ident) = (&it.subject, it.ident);
    let action = match it.form {
        Form::Setup(signature) => {
            let (site, result) = (site(ident.span()), construct::unwrapped(signature, &quote!(SetUp)));
            let options = options(it);
            let builder = it.slots.iter().map(|slot| quote_spanned!(at(slot.ty)=> __builder));
            quote! {
                __di::Action::Setup {
                    key: __di::TypeKey::of::<#subject>(),
                    site: #site,
                    options: &#options,
                    run: |__builder| {
                        let __returned = #ident(#(#builder)*);
                        #result
                    },
                }
            }
        }
        _ => quote!(__di::Action::Register(<#subject as __di::Annotated>::__ITEM)),
    };
    let token = ident.span().unwrap();
    let [line, column] = [token.line(), token.column()].map(Literal::usize_unsuffixed);
    let (name, categories) = (ident.unraw().to_string(), &it.options.categories);
    // Read here, which spares the compiler two `option_env!` expansions for each item.
    let package = ["CARGO_PKG_NAME", "CARGO_PKG_VERSION"].map(|variable| {
        std::env::var(variable).map_or_else(|_| quote!(__di::None), |value| quote!(__di::Some(#value)))
    });
    // Only a constructor's subject can be declared elsewhere, so only it pays for one more type.
    let neighbour = match it.form {
        Form::Constructor(_) => quote!({
            struct __Here;
            __di::Some(&__di::TypeKey::of::<__Here>())
        }),
        _ => quote!(__di::None),
    };
    quote! {
        __di::entry! {
            __di::Entry {
                module: ::core::module_path!(),
                name: #name,
                order: [::core::line!(), ::core::column!(), #line, #column],
                categories: &[#(#categories),*],
                package: [#(#package),*],
                neighbour: #neighbour,
                action: #action,
            }
        }
    }
}

/// `items`, or one error if they need a feature that the library was built without.
fn behind_features(it: &Annotation<'_>, items: TokenStream) -> TokenStream {
    let asynchronous = match it.signature().and_then(|signature| signature.asyncness) {
        Some(keyword) if !matches!(it.form, Form::Handler(..)) => Some(keyword.span),
        _ => it.options.word("close_async").map(Ident::span),
    };
    let setting =
        it.slots.iter().find(|slot| matches!(slot.options.source, Source::Param(_) | Source::Expr(_)));
    let setting = setting.and_then(|slot| slot.options.source_word.as_ref()).map(Ident::span);
    let option = |name| it.options.word(name).map(Ident::span);
    // The last gate is the outermost, so a feature comes after those that it turns on.
    let gates = [
        ("async", quote!(if_async), asynchronous),
        ("config", quote!(if_config), setting),
        ("host", quote!(if_host), option("run")),
        ("remember", quote!(if_remember), option("remember")),
        ("persist", quote!(if_persist), option("persist")),
    ];
    gates.into_iter().fold(items, |items, (feature, gate, needed_at)| {
        let Some(span) = needed_at else { return items };
        let message =
            format!("this needs the `{feature}` feature of `container-di`: turn it on in Cargo.toml");
        let error = Error::new(span, message).into_compile_error();
        quote!(__di::#gate! { { #items } else { #error } })
    })
}
