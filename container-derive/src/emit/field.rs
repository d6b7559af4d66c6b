//! One field or parameter: what `build` checks, and what the constructor asks for.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::{Ident, Lit, Type};

use super::advice;
use super::scope::{or_return, site};
use crate::attrs::{Fallback, Piece, Pluck, Source};
use crate::model::{Annotation, Slot};
use crate::syntax::{at, literal, mentions, mentions_impl_trait};

/// Both halves of a field come from one place, so that they cannot disagree.
struct Wiring {
    /// A `fn(&mut Needs)`, unless the field asks the container for nothing.
    declare: Option<TokenStream>,
    /// A `fn(&Frame, &'static Field) -> Result<FieldType>`.
    resolve: TokenStream,
}

/// The `Field` that describes `slot`, which stands at `index` among the item's fields.
pub fn description(it: &Annotation<'_>, slot: &Slot<'_>, index: usize) -> TokenStream {
    let (options, ty) = (&slot.options, slot.ty);
    let mut members = Vec::new();
    members.extend(wiring(it, slot).declare.map(|declare| quote!(declare: #declare)));
    if !matches!(options.source, Source::Skip | Source::Inner) {
        members.push(quote!(ty: &__di::TypeKey::of::<#ty>()));
    }
    members.extend(options.name.iter().map(|name| quote!(qualifier: __di::Some(#name))));
    if options.default.is_some() {
        members.push(quote!(has_default: true));
    }
    match &options.source {
        Source::Prop => members.push(quote!(prop: __di::PropUse::Required)),
        Source::KeyedProp(key) => {
            members.push(quote!(prop: __di::PropUse::Required));
            members.push(quote!(prop_key: __di::Some(__di::TypeKey::of::<#key>())));
        }
        Source::Skip | Source::Inner => members.push(quote!(prop: __di::PropUse::Refused)),
        Source::ByType if options.default.is_some() && options.name.is_none() => {
            members.push(quote!(prop: __di::Probe::<#ty>::PROP_USE))
        }
        // Only what is required, and has no name, is built without being registered.
        _ if options.default.is_some() || options.name.is_some() => {}
        Source::ByType => members.push(quote!(implicit: __di::Probe::<#ty>::IMPLICIT)),
        Source::Cloned => members.push(quote!(implicit: __di::Probe::<__di::Arc<#ty>>::IMPLICIT)),
        Source::Implementation(kind) | Source::PartOf(kind, _) => {
            members.push(quote!(implicit: __di::Probe::<__di::Arc<#kind>>::IMPLICIT));
        }
        _ => {}
    }
    field(slot, index, &members)
}

/// Whether the type of a handler's parameter can be named outside the handler.
pub fn is_nameable(it: &Annotation<'_>, slot: &Slot<'_>) -> bool {
    let ty = slot.ty;
    let borrows = mentions(ty, &|ident| it.generics.lifetimes().any(|param| param.lifetime.ident == *ident));
    !borrows && !mentions_impl_trait(ty)
}

/// As `description`, for a handler's parameter.
pub fn handler_description(slot: &Slot<'_>, index: usize) -> TokenStream {
    let ty = slot.ty;
    let members =
        [quote!(declare: __di::Probe::<#ty>::DECLARE_PARAMETER), quote!(prop: __di::PropUse::Refused)];
    field(slot, index, &members)
}

fn field(slot: &Slot<'_>, index: usize, members: &[TokenStream]) -> TokenStream {
    let (name, site) = (&slot.name, site(slot.span));
    quote!(__di::Field { name: #name, index: #index, site: #site, #(#members,)* ..__di::Field::PLAIN })
}

/// The variable through which a constructor reads the `Field` at `index`.
pub fn variable(index: usize) -> Ident {
    format_ident!("__field{index}")
}

/// The value of the slot at `index`. It returns early on an error.
pub fn value(it: &Annotation<'_>, slot: &Slot<'_>, index: usize) -> TokenStream {
    let (ty, description) = (slot.ty, variable(index));
    let of_type = quote_spanned!(at(ty)=> <#ty as __di::Default>::default);
    if matches!(slot.options.source, Source::Skip) {
        return quote!(#of_type());
    }
    let options = &slot.options;
    let resolve = wiring(it, slot).resolve;
    if matches!(options.source, Source::ByType)
        && options.name.is_none()
        && options.default.is_none()
        && !names_trait(ty)
    {
        let fill = quote_spanned!(at(ty)=> __di::Probe::<#ty>::fill);
        return or_return(&quote!(#fill(__frame, #description, #resolve)));
    }
    let default = slot.options.default.as_ref().map(|default| match default {
        Fallback::OfType => of_type,
        Fallback::Value(value) if matches!(literal(value), Some(Lit::Str(_))) => {
            quote_spanned!(at(value)=> || __di::Into::into(#value))
        }
        Fallback::Value(value) => quote!(|| #value),
    });
    or_return(&match default {
        Some(default) => quote!(__frame.field_or::<#ty>(#description, #resolve, #default)),
        None => quote!(__frame.field::<#ty>(#description, #resolve)),
    })
}

fn names_trait(ty: &syn::Type) -> bool {
    mentions(ty, &|ident| ident == "dyn")
}

fn wiring(it: &Annotation<'_>, slot: &Slot<'_>) -> Wiring {
    let (options, ty) = (&slot.options, slot.ty);
    let span = at(ty);
    let both = |declare, resolve| Wiring { declare: Some(declare), resolve };
    let through = |qualified: TokenStream| {
        both(quote_spanned!(span=> #qualified::declare), quote_spanned!(span=> #qualified::resolve))
    };
    let asks_nothing = |resolve| Wiring { declare: None, resolve };
    match &options.source {
        Source::ByType if options.name.is_some() => through(quote_spanned!(span=> <#ty as __di::Named>)),
        Source::ByType if options.default.is_some() => {
            both(quote!(__di::Probe::<#ty>::DECLARE), quote!(__di::Probe::<#ty>::RESOLVE))
        }
        Source::ByType if let Some(advised) = advice::field_trait(ty) => both(
            quote_spanned!(span=> <#ty as __di::#advised>::DECLARE),
            quote_spanned!(span=> <#ty as __di::#advised>::RESOLVE),
        ),
        Source::ByType => both(
            quote_spanned!(span=> <#ty as __di::Dependency>::__declare),
            quote_spanned!(span=> <#ty as __di::Dependency>::__resolve),
        ),
        Source::Cloned => through(quote_spanned!(span=> <#ty as __di::Cloned>)),
        Source::Implementation(kind) => through(quote_spanned!(span=> <#ty as __di::Implementation<#kind>>)),
        Source::PartOf(kind, pluck) => {
            part_of(&quote_spanned!(at(kind)=> <#kind as __di::Kind>), kind, pluck, ty)
        }
        Source::Context(None) => through(quote_spanned!(span=> <#ty as __di::ContextField<_>>)),
        Source::Context(Some(context)) => {
            through(quote_spanned!(span=> <#ty as __di::ContextField<#context>>))
        }
        Source::PartOfContext(context, pluck) => {
            part_of(&quote_spanned!(at(context)=> <#context as __di::ContextKind>), context, pluck, ty)
        }
        Source::With(operator) => {
            let applied = quote_spanned!(at(operator)=> __di::Applied::<#ty, _>::new(#operator));
            both(
                quote!(|__needs| #applied.declare(__needs)),
                quote!(|__frame, __field| #applied.resolve(__frame, __field)),
            )
        }
        Source::Param(key) => {
            let setting = quote_spanned!(span=> <#ty as __di::Setting>);
            both(
                quote_spanned!(span=> |__needs| #setting::declare(__needs, #key)),
                quote_spanned!(span=> |__frame, __field| #setting::resolve(__frame, __field, #key)),
            )
        }
        Source::Expr(pieces) => {
            let pieces = pieces.iter().map(|piece| match piece {
                Piece::Text(text) => quote!(__di::Piece::Text(#text)),
                Piece::Key(key) => quote!(__di::Piece::Key(#key)),
            });
            let pieces = quote!(&[#(#pieces),*]);
            both(
                quote!(|__needs| __di::declare_keys(__needs, #pieces)),
                quote_spanned!(span=> |__frame, __field| <#ty as __di::Interpolated>::resolve(__frame, __field, #pieces)),
            )
        }
        Source::KeyedProp(key) => {
            let prop = or_return(&quote_spanned!(at(key)=> __frame.keyed_prop::<#key>(__field)));
            asks_nothing(converted(&prop, ty))
        }
        Source::Prop | Source::Skip => asks_nothing(quote!(__di::absent)),
        Source::Inner => {
            let kind = &it.options.decorates;
            asks_nothing(quote_spanned!(span=> <#ty as __di::Inner<#kind>>::resolve))
        }
    }
}

/// Plucks from the `Arc<whole>` that `source` resolves.
fn part_of(source: &TokenStream, whole: &Type, pluck: &Pluck, ty: &Type) -> Wiring {
    let (path, span) = (&pluck.path, at(&pluck.path));
    let part = if pluck.ends_in_call {
        quote_spanned!(span=> (*__whole).#path)
    } else {
        quote_spanned!(span=> __di::Clone::clone(&(*__whole).#path))
    };
    let lookup = or_return(&quote_spanned!(at(whole)=> #source::resolve(__frame, __field)));
    let convert = quote_spanned!(span=> <_ as __di::Into<#ty>>::into(#part));
    Wiring {
        declare: Some(quote_spanned!(at(whole)=> #source::declare)),
        resolve: quote!(|__frame, __field| {
            let __whole = #lookup;
            let __part = #convert;
            __di::Ok(__part)
        }),
    }
}

fn converted(value: &TokenStream, ty: &Type) -> TokenStream {
    let convert = quote_spanned!(at(ty)=> <_ as __di::Into<#ty>>::into(__value));
    quote!(|__frame, __field| {
        let __value = #value;
        __di::Ok(#convert)
    })
}
