//! The `impl`s and the scan entry of a context type.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::parse_quote;

use super::bounds::shareable;
use super::scope::enclose;
use crate::model::ContextType;
use crate::syntax::{at, mentions_parameter};

pub fn context(it: &ContextType<'_>) -> TokenStream {
    let (ident, arguments) = (&it.input.ident, it.input.generics.split_for_impl().1);
    let subject = quote!(#ident #arguments);
    let ancestors = &it.options.ancestors;

    let mut generics = shareable(&it.input.generics, &subject);
    if let Some((_, ty)) = it.base.as_ref().filter(|(_, ty)| mentions_parameter(ty, &it.input.generics)) {
        generics.make_where_clause().predicates.push(parse_quote!(#ty: __di::Base));
    }
    // An ancestor's supertrait is `Context`, so a bound that names it would depend on itself.
    let (parameters, _, bounds) = generics.split_for_impl();

    let keys = ancestors.iter().map(|it| quote_spanned!(at(it)=> <#it as __di::ContextKind>::KEY));
    let views = ancestors.iter().map(|ancestor| {
        quote_spanned! {at(ancestor)=>
            if let __di::Some(__slot) = __di::slot_for::<#ancestor>(__slot) {
                *__slot = __di::Some(self);
                return;
            }
        }
    });
    let (base_lineage, base_view) = match &it.base {
        Some((member, ty)) => (
            quote_spanned!(at(ty)=> __di::Some(<#ty as __di::Base>::LINEAGE)),
            quote_spanned!(at(ty)=> <#ty as __di::Base>::view(&self.#member, __slot);),
        ),
        None => (quote!(__di::None), TokenStream::new()),
    };
    let entry = generics
        .params
        .is_empty()
        .then(|| quote!(__di::context_entry! { <#subject as __di::Descent>::LINEAGE }));
    let items = quote! {
        #[automatically_derived]
        impl #parameters __di::Descent for #subject #bounds {
            const LINEAGE: &'static __di::Lineage = &__di::Lineage {
                own: &[__di::TypeKey::of::<Self>(), #(#keys),*],
                base: #base_lineage,
            };
        }

        #[automatically_derived]
        impl #parameters __di::Context for #subject #bounds {
            fn __view(self: __di::Arc<Self>, __slot: &mut dyn __di::Any) {
                if let __di::Some(__slot) = __di::slot_for::<Self>(__slot) {
                    *__slot = __di::Some(self);
                    return;
                }
                #(#views)*
                #base_view
            }

            fn __erase(self: __di::Arc<Self>) -> __di::SharedContext {
                __di::SharedContext::new(self, <Self as __di::Descent>::LINEAGE)
            }
        }

        #entry
    };
    enclose(it.options.library.as_ref(), items)
}
