//! Puts the memory between a function's resolved parameters and its body.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use syn::{ReturnType, Type};

use crate::model::{Annotation, Form};
use crate::syntax::{at, mentions};

/// Types that resolve later. Their spelling only chooses the advice: a trait decides what fits.
const HANDLES: &[&str] = &["Lazy", "Provider", "WeakContainer", "PerChild", "Supplier", "Handle"];

/// An expression of the type of `body`, which runs `body` only if the memory lacks the result.
///
/// `arguments` name the resolved parameters. `body` consumes them, and may `return` an error. It gives
/// a function's `Result<Object>`, so that a result is shared without `Clone`, or a constructor's
/// `Result<Self>`.
pub fn call(it: &Annotation<'_>, arguments: &[Ident], body: TokenStream) -> TokenStream {
    let subject = &it.subject;
    let parameters = it.injected().zip(arguments).map(|(slot, argument)| parameter(slot.ty, argument));
    let function = quote!(<#subject as __di::Annotated>::__ITEM);
    let (keeper, finish) = match it.form {
        Form::Constructor(_) => (
            constructor_keeper(it),
            quote_spanned!(at(it.ident)=> <Self as __di::remember::Constructed>::finish),
        ),
        _ => (function_keeper(it), quote!(__di::remember::Call::finish)),
    };
    quote! {{
        let __call = __di::remember::Call::new(__frame, #function, const { &#keeper }, &[#(#parameters),*]);
        #finish(__call, move || { #body })
    }}
}

fn parameter(ty: &Type, argument: &Ident) -> TokenStream {
    if mentions(ty, &|ident| HANDLES.iter().any(|handle| ident == handle)) {
        quote_spanned!(at(ty)=> <#ty as __di::remember::HandleParameter>::erased(&#argument))
    } else {
        quote_spanned!(at(ty)=> <#ty as __di::remember::Parameter>::erased(&#argument))
    }
}

fn function_keeper(it: &Annotation<'_>) -> TokenStream {
    let span = match it.signature().map(|signature| &signature.output) {
        Some(ReturnType::Type(_, ty)) => at(ty),
        _ => at(it.ident),
    };
    let product = quote_spanned!(span=> <__Value as __di::Stored<__Storage>>::Product);
    let keeper = quote_spanned!(span=> <#product as __di::remember::Remembered<__Storage>>::KEEPER);
    with_codec(it, keeper, quote_spanned!(span=> <#product as __di::remember::Persisted<__Storage>>::CODEC))
}

fn constructor_keeper(it: &Annotation<'_>) -> TokenStream {
    let span = at(it.ident);
    let keeper = quote_spanned!(span=> <Self as __di::remember::Constructed>::KEEPER);
    with_codec(
        it,
        keeper,
        quote_spanned!(span=> <Self as __di::remember::Persisted<__di::remember::Plain>>::CODEC),
    )
}

fn with_codec(it: &Annotation<'_>, keeper: TokenStream, codec: TokenStream) -> TokenStream {
    if it.options.has("persist") { quote!(#keeper.with_codec(#codec)) } else { keeper }
}
