//! The struct that `args = ..` defines, and its methods.

use proc_macro2::{Group, Spacing, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{GenericParam, Generics, Ident, Index, WherePredicate};

use super::scope::enclose;
use crate::model::{Annotation, Slot};
use crate::syntax::{at, mentions};

/// The struct, which stands beside the annotated item.
pub fn definition(it: &Annotation<'_>, name: &Ident) -> TokenStream {
    let visibility = it.visibility;
    let Share { parameters, bounds, .. } = divide_generics(it).0;
    let fields = it.required_props().map(|slot| {
        let (docs, ty) = (docs(it, slot), without_self(slot.ty, it));
        let ident = slot.ident.map(|ident| quote!(#ident:));
        quote!(#docs #visibility #ident #ty)
    });
    let body = if it.required_props().all(|slot| slot.ident.is_some()) {
        quote!(where #(#bounds,)* { #(#fields,)* })
    } else {
        quote!((#(#fields,)*) where #(#bounds,)*;)
    };
    let doc =
        format!("What a caller passes to build `{}`. The container supplies the rest.", it.ident.unraw());
    quote!(#[doc = #doc] #visibility struct #name<#(#parameters),*> #body)
}

/// `inject` and `inject_async`. They name `__di`, and need the subject to be `Injectable`.
pub fn methods(it: &Annotation<'_>, name: &Ident) -> TokenStream {
    let (visibility, subject) = (it.visibility, &it.subject);
    let (Share { parameters, arguments, bounds }, rest) = divide_generics(it);
    let Share { parameters: own_parameters, bounds: mut own_bounds, .. } = rest;
    if it.is_generic() {
        own_bounds.push(quote!(#subject: __di::Injectable));
        own_bounds.extend(it.required_props().map(|slot| {
            let ty = without_self(slot.ty, it);
            quote!(#ty: __di::Argument)
        }));
    }
    let props =
        it.required_props().enumerate().fold(quote!(__di::Props::new()), |props, (position, slot)| {
            let member =
                slot.ident.map_or_else(|| Index::from(position).to_token_stream(), Ident::to_token_stream);
            let (name, ty) = (&slot.name, without_self(slot.ty, it));
            let pass = quote_spanned!(at(slot.ty)=> <#ty as __di::Argument>::pass);
            quote!(#pass(self.#member, #name, #props))
        });
    let signature = quote! {
        <#(#own_parameters),*>(self, container: &impl __di::ContainerOrResolver) -> __di::Result<#subject>
        where #(#own_bounds,)*
    };
    let doc = format!(
        "Builds `{}` from these values, and takes the rest from a `Container` or a `Resolver`.\n\n\
         # Errors\nIf another field cannot be filled, or the constructor fails.",
        it.ident.unraw()
    );
    quote! {
        impl<#(#parameters),*> #name<#(#arguments),*> where #(#bounds,)* {
            #[doc = #doc]
            #visibility fn inject #signature {
                __di::ContainerOrResolver::injector(container).inject(#props)
            }

            __di::if_async! {{
                /// As [`inject`](Self::inject), awaiting the async parts.
                ///
                /// # Errors
                /// As `inject`.
                #visibility async fn inject_async #signature {
                    __di::ContainerOrResolver::injector(container).inject_async(#props).await
                }
            } else {}}
        }
    }
}

/// The struct and its methods without the rest of the annotation, which has a mistake.
pub fn alone(it: &Annotation<'_>, name: &Ident) -> TokenStream {
    let (definition, methods) =
        (definition(it, name), enclose(it.options.library.as_ref(), methods(it, name)));
    quote!(#definition #methods)
}

/// The field's own documentation, or else a line that keeps `missing_docs` quiet.
fn docs(it: &Annotation<'_>, slot: &Slot<'_>) -> TokenStream {
    let own: Vec<_> = slot.attrs.iter().filter(|attr| attr.path().is_ident("doc")).collect();
    let line = own.is_empty().then(|| format!("The `{}` of `{}`.", slot.name, it.ident.unraw())).into_iter();
    quote!(#(#own)* #(#[doc = #line])*)
}

/// Some of the annotated type's generic parameters, with bounds.
#[derive(Default)]
struct Share {
    parameters: Vec<TokenStream>,
    arguments: Vec<Ident>,
    bounds: Vec<TokenStream>,
}

/// The struct's share and the methods' share. The struct takes only the parameters that its fields
/// name, since any other would need a `PhantomData` field in each literal.
fn divide_generics(it: &Annotation<'_>) -> (Share, Share) {
    let (mut of_struct, mut of_methods) = (Share::default(), Share::default());
    for parameter in &it.generics.params {
        let (ident, declaration) = match parameter {
            GenericParam::Type(parameter) => (&parameter.ident, parameter.ident.to_token_stream()),
            GenericParam::Const(syn::ConstParam { ident, ty, .. }) => (ident, quote!(const #ident: #ty)),
            GenericParam::Lifetime(_) => continue,
        };
        let is_named =
            it.required_props().any(|slot| mentions(&without_self(slot.ty, it), &|it| it == ident));
        let share = if is_named { &mut of_struct } else { &mut of_methods };
        share.parameters.push(declaration);
        share.arguments.push(ident.clone());
    }
    for bound in single_bounds(it.generics) {
        let bound = without_self(&bound, it);
        let needs_method = mentions(&bound, &|ident| of_methods.arguments.contains(ident));
        if needs_method { &mut of_methods } else { &mut of_struct }.bounds.push(bound);
    }
    (of_struct, of_methods)
}

/// Every bound of `generics`, as a `where` predicate of its own.
fn single_bounds(generics: &Generics) -> Vec<TokenStream> {
    let mut single = Vec::new();
    for syn::TypeParam { ident, bounds, .. } in generics.type_params() {
        single.extend(bounds.iter().map(|bound| quote!(#ident: #bound)));
    }
    for predicate in generics.where_clause.iter().flat_map(|clause| &clause.predicates) {
        if let WherePredicate::Type(syn::PredicateType { lifetimes, bounded_ty, bounds, .. }) = predicate {
            single.extend(bounds.iter().map(|bound| quote!(#lifetimes #bounded_ty: #bound)));
        }
    }
    single
}

/// `tokens` with the annotated type spelled out, since `Self` would now mean the new struct.
fn without_self(tokens: &dyn ToTokens, it: &Annotation<'_>) -> TokenStream {
    let mut tokens = tokens.to_token_stream().into_iter().peekable();
    let mut replaced = TokenStream::new();
    while let Some(token) = tokens.next() {
        let subject = &it.subject;
        replaced.extend(match token {
            TokenTree::Ident(ident) if ident == "Self" => match tokens.peek() {
                Some(TokenTree::Punct(next)) if next.as_char() == ':' && next.spacing() == Spacing::Joint => {
                    quote!(<#subject>)
                }
                _ => subject.clone(),
            },
            TokenTree::Group(group) => {
                let mut inner = Group::new(group.delimiter(), without_self(&group.stream(), it));
                inner.set_span(group.span());
                inner.into_token_stream()
            }
            other => other.into_token_stream(),
        });
    }
    replaced
}
