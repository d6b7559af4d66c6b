//! The one function per item that fills the fields, or calls the user's function.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::{Ident, ReturnType, Signature};

use super::scope::or_return;
use super::{advice, field};
use crate::model::{Annotation, Form};
use crate::remember;
use crate::syntax::at;

/// The body of a function that builds `__object` from `__frame`, and returns `Ok(result)`.
pub fn body(it: &Annotation<'_>, result: &TokenStream) -> TokenStream {
    let subject = &it.subject;
    let names: Vec<Ident> = (0..it.injected().count()).map(field::variable).collect();
    // One pattern is less to compile than a bounds check for each field.
    let fields = (!names.is_empty()).then(|| {
        quote!(let [#(#names),*] = <#subject as __di::Annotated>::__ITEM.fields else { __di::miscounted() };)
    });
    let values = it.injected().enumerate().map(|(index, slot)| field::value(it, slot, index));
    let object = match it.form {
        Form::Struct(members) => {
            let members = members.members();
            let rest = finish(it, &quote!(Self { #(#members: #values),* }), result);
            return quote!(#fields #rest);
        }
        Form::Constructor(signature) => call(it, signature, &quote!(Self::), &quote!(Constructed<Self>)),
        Form::Function(signature, _) => call(it, signature, &quote!(), &quote!(Returned<__Value>)),
        Form::Input | Form::Handler(..) | Form::Setup(_) => return TokenStream::new(),
    };
    let injected = it.slots.iter().enumerate().filter(|(_, slot)| slot.borrowed.is_none());
    let arguments: Vec<Ident> = injected.map(|(position, _)| argument(position)).collect();
    let mut rest = finish(it, &object, result);
    if it.is_remembered() {
        rest = remember::call(it, &arguments, rest);
    }
    quote! {
        #fields
        #(let #arguments = #values;)*
        #rest
    }
}

/// Statements that evaluate `object`, run `init` on it, and end in `Ok(result)`.
fn finish(it: &Annotation<'_>, object: &TokenStream, result: &TokenStream) -> TokenStream {
    let init = it.options.init.as_ref().map(|init| {
        let initialized = or_return(&quote_spanned!(at(init)=> __di::init(__object, #init)));
        quote!(let __object = #initialized;)
    });
    quote! {
        let __object = #object;
        #init
        __di::Ok(#result)
    }
}

/// The variable that holds a resolved parameter.
fn argument(position: usize) -> Ident {
    format_ident!("__argument{position}")
}

/// Calls the function, and unwraps what it returns through the trait `unwrap`.
fn call(
    it: &Annotation<'_>,
    signature: &Signature,
    owner: &TokenStream,
    unwrap: &TokenStream,
) -> TokenStream {
    let arguments = it.slots.iter().enumerate().map(|(position, slot)| match slot.borrowed {
        Some(ty) => {
            let lent = advice::lent_trait(ty);
            quote_spanned!(at(ty)=> <#ty as __di::#lent>::lent(&__resolver))
        }
        None => argument(position).into_token_stream(),
    });
    // The resolver is lent last, so that what it records is only what the function asks for.
    let resolver = it
        .slots
        .iter()
        .any(|slot| slot.borrowed.is_some())
        .then(|| quote!(let __resolver = __frame.lend(&__di::Field::PLAIN);));
    let function = &signature.ident;
    let wait = signature.asyncness.map(|_| quote!(.await));
    let object = or_return(&unwrapped(signature, unwrap));
    quote!({
        #resolver
        let __returned = #owner #function(#(#arguments),*) #wait;
        #object
    })
}

/// `__returned` as a `Result`, with any error pointing at the function's return type.
pub fn unwrapped(signature: &Signature, unwrap: &TokenStream) -> TokenStream {
    let span = match &signature.output {
        ReturnType::Type(_, ty) => at(ty),
        ReturnType::Default => at(&signature.ident),
    };
    quote_spanned!(span=> <_ as __di::#unwrap>::into_result(__returned))
}
