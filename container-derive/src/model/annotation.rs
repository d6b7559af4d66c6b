//! An annotated struct, constructor or function.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{
    Attribute, Data, DeriveInput, Error, Fields, Generics, Ident, ImplItem, ImplItemFn, ItemFn, ItemImpl,
    Meta, Result, Signature, Type, Visibility,
};

use super::slot::Slot;
use crate::attrs::{ItemOptions, Source};
use crate::syntax::{bare, is_dyn};

pub struct Annotation<'a> {
    pub options: ItemOptions,
    pub form: Form<'a>,
    /// The name of the type or function.
    pub ident: &'a Ident,
    /// The type that stands for the registration: the annotated one, or a function's marker.
    pub subject: TokenStream,
    /// The visibility of the struct or function.
    pub visibility: &'a Visibility,
    pub generics: &'a Generics,
    pub slots: Vec<Slot<'a>>,
    /// The attributes of the struct or function.
    pub attrs: &'a [Attribute],
}

#[derive(Clone, Copy)]
pub enum Form<'a> {
    Struct(&'a Fields),
    /// A struct or enum that a child supplies.
    Input,
    Constructor(&'a Signature),
    Function(&'a Signature, &'a Visibility),
    Handler(&'a Signature, &'a Visibility),
    Setup(&'a Signature),
}

impl<'a> Annotation<'a> {
    pub fn of_type(options: ItemOptions, input: &'a DeriveInput) -> Result<Self> {
        let (form, fields): (_, Vec<_>) = match &input.data {
            Data::Struct(data) if options.has("input") => (Form::Input, data.fields.iter().collect()),
            Data::Struct(data) => (Form::Struct(&data.fields), data.fields.iter().collect()),
            Data::Enum(data) if options.has("input") => {
                (Form::Input, data.variants.iter().flat_map(|variant| &variant.fields).collect())
            }
            Data::Enum(_) | Data::Union(_) => {
                let message = "only a struct can be built from its fields: put `#[injectable]` on the \
                               `impl` block of a constructor, or on a function that returns this type";
                return Err(Error::new_spanned(&input.ident, message));
            }
        };
        if let Some(attr) = input.attrs.iter().find(|attr| attr.path().is_ident("inject")) {
            let message = "`#[inject]` goes on a field: here, write `#[injectable(..)]`";
            return Err(Error::new_spanned(attr.path(), message));
        }
        let slots = fields.into_iter().enumerate().map(|(i, field)| Slot::of_field(i, field));
        let (ident, arguments) = (&input.ident, input.generics.split_for_impl().1);
        Ok(Self {
            options,
            form,
            ident,
            subject: quote!(#ident #arguments),
            visibility: &input.vis,
            generics: &input.generics,
            slots: slots.collect::<Result<_>>()?,
            attrs: &input.attrs,
        })
    }

    pub fn of_function(options: ItemOptions, function: &'a ItemFn) -> Result<Self> {
        let signature = &function.sig;
        let form = if options.has("setup") {
            Form::Setup(signature)
        } else if options.has("handler") {
            Form::Handler(signature, &function.vis)
        } else {
            Form::Function(signature, &function.vis)
        };
        Ok(Self {
            subject: options.id.as_ref().map_or_else(|| quote!(__Function), ToTokens::to_token_stream),
            options,
            form,
            ident: &signature.ident,
            visibility: &function.vis,
            generics: &signature.generics,
            slots: parameters(signature)?,
            attrs: &function.attrs,
        })
    }

    pub fn of_constructor(options: ItemOptions, block: &'a ItemImpl, new: &'a ImplItemFn) -> Result<Self> {
        let ident = match bare(&block.self_ty) {
            Type::Path(ty) => ty.path.segments.last().map(|segment| &segment.ident),
            _ => None,
        };
        let unnamed =
            || Error::new_spanned(&block.self_ty, "only a struct or an enum can have a constructor");
        Ok(Self {
            options,
            form: Form::Constructor(&new.sig),
            ident: ident.ok_or_else(unnamed)?,
            subject: block.self_ty.to_token_stream(),
            visibility: &new.vis,
            generics: &block.generics,
            slots: parameters(&new.sig)?,
            attrs: &new.attrs,
        })
    }

    pub fn signature(&self) -> Option<&'a Signature> {
        match self.form {
            Form::Struct(_) | Form::Input => None,
            Form::Constructor(it) | Form::Function(it, _) | Form::Handler(it, _) | Form::Setup(it) => {
                Some(it)
            }
        }
    }

    pub fn is_async(&self) -> bool {
        self.signature().is_some_and(|signature| signature.asyncness.is_some())
    }

    pub fn is_remembered(&self) -> bool {
        self.options.has("remember") || self.options.has("persist")
    }

    /// Whether the subject has type or const parameters, which keep it out of scans.
    pub fn is_generic(&self) -> bool {
        self.generics.params.len() > self.generics.lifetimes().count()
    }

    /// The `Struct` of `kind = Struct`.
    pub fn concrete_kind(&self) -> Option<&Type> {
        self.options.kinds.iter().find(|kind| !is_dyn(kind))
    }

    /// The fields or parameters that the container fills, in order.
    pub fn injected(&self) -> impl Iterator<Item = &Slot<'a>> {
        self.slots.iter().filter(|slot| slot.borrowed.is_none())
    }

    /// The fields or parameters that the struct of `args = ..` has.
    pub fn required_props(&self) -> impl Iterator<Item = &Slot<'a>> + Clone {
        self.slots.iter().filter(|slot| slot.is_required_prop())
    }

    /// Each `inner`.
    pub fn inner_words(&self) -> impl Iterator<Item = &Ident> {
        let inner = self.slots.iter().filter(|slot| matches!(slot.options.source, Source::Inner));
        inner.filter_map(|slot| slot.options.source_word.as_ref())
    }
}

fn parameters(signature: &Signature) -> Result<Vec<Slot<'_>>> {
    signature.inputs.iter().enumerate().map(|(i, parameter)| Slot::of_parameter(i, parameter)).collect()
}

/// The block's constructor, or several that `#[cfg]` chooses between.
pub fn constructors(block: &ItemImpl) -> Result<Vec<&ImplItemFn>> {
    if let Some((path, _)) = &block.trait_ {
        let message = "`#[injectable]` does not go on the `impl` of a trait: annotate the type, and \
                       name the trait there with `kind = dyn Trait`";
        return Err(Error::new_spanned(path, message));
    }
    let functions = block.items.iter().filter_map(|item| match item {
        ImplItem::Fn(function) => Some(function),
        _ => None,
    });
    let attr = |function: &'_ ImplItemFn, name: &str| {
        function.attrs.iter().find(|attr| attr.path().is_ident(name)).cloned()
    };
    let mut found: Vec<_> = functions.clone().filter(|it| attr(it, "inject").is_some()).collect();
    if found.is_empty() {
        found.extend(functions.clone().filter(|it| it.sig.ident == "new"));
    }
    let mut markers = found.iter().filter_map(|it| attr(it, "inject"));
    if let Some(marker) = markers.find(|marker| !matches!(marker.meta, Meta::Path(_))) {
        let message = "on a constructor `#[inject]` takes no options: put them on a parameter, or in \
                       the block's `#[injectable(..)]`";
        return Err(Error::new_spanned(marker, message));
    }
    match found[..] {
        [] => {
            let message = "this block has no constructor: call one `new`, or mark one with `#[inject]`";
            return Err(Error::new_spanned(&block.self_ty, message));
        }
        [_, second, ..] if found.iter().any(|it| attr(it, "cfg").is_none()) => {
            let message = "a type has one constructor: keep `#[inject]` on one function";
            return Err(Error::new_spanned(&second.sig.ident, message));
        }
        _ => {}
    }
    for other in functions.filter(|it| !found.iter().any(|found| std::ptr::eq(*found, *it))) {
        let slots = other.sig.inputs.iter().filter_map(|it| Slot::of_parameter(0, it).ok());
        if let Some(word) = slots.flat_map(|slot| slot.options.words).next() {
            let message =
                "only the constructor's parameters are injected: mark this function with `#[inject]`";
            return Err(Error::new(word.span(), message));
        }
    }
    Ok(found)
}
