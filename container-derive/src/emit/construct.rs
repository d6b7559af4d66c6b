//! The one function per item that fills the fields, or calls the user's function.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::{ReturnType, Signature};

use super::field;
use super::scope::or_return;
use crate::model::{Annotation, Form};
use crate::syntax::at;

/// Statements that build the object from `__frame` and leave it in `__object`. They return early
/// on an error.
pub fn statements(it: &Annotation<'_>) -> TokenStream {
    let subject = &it.subject;
    let fields =
        it.injected().next().map(|_| quote!(let __fields = <#subject as __di::Annotated>::__ITEM.fields;));
    let values = it.injected().enumerate().map(|(index, slot)| field::value(it, slot, index));
    let object = match it.form {
        Form::Struct(fields) => {
            let members = fields.members();
            quote!(Self { #(#members: #values),* })
        }
        Form::Constructor(signature) => {
            call(it, signature, values, &quote!(Self::), &quote!(Constructed<Self>))
        }
        Form::Function(signature, _) => call(it, signature, values, &quote!(), &quote!(Returned<__Value>)),
        Form::Input | Form::Handler(..) | Form::Setup(_) => return TokenStream::new(),
    };
    let init = it.options.init.as_ref().map(|init| {
        let initialized = or_return(&quote_spanned!(at(init)=> __di::init(__object, #init)));
        quote!(let __object = #initialized;)
    });
    quote! {
        #fields
        let __object = #object;
        #init
    }
}

/// Calls the function, and unwraps what it returns through the trait `unwrap`.
fn call(
    it: &Annotation<'_>,
    signature: &Signature,
    values: impl Iterator<Item = TokenStream>,
    owner: &TokenStream,
    unwrap: &TokenStream,
) -> TokenStream {
    let name = |position: usize| format_ident!("__argument{position}");
    let positions = it.slots.iter().enumerate();
    let injected = positions.clone().filter(|(_, slot)| slot.borrowed.is_none()).map(|(i, _)| name(i));
    let arguments = positions.map(|(position, slot)| match slot.borrowed {
        Some(ty) => quote_spanned!(at(ty)=> <#ty as __di::Lent>::lent(&__resolver)),
        None => quote::ToTokens::into_token_stream(name(position)),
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
        #(let #injected = #values;)*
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
