//! A field or a parameter.

use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::{Attribute, Error, Field, FnArg, Ident, Pat, Result, Type};

use crate::attrs::{FieldOptions, Source};
use crate::syntax::{bare, first_span};

pub struct Slot<'a> {
    /// What props and messages call it: its name without `r#`, or else its position.
    pub name: String,
    pub ident: Option<&'a Ident>,
    pub span: Span,
    pub ty: &'a Type,
    pub attrs: &'a [Attribute],
    pub options: FieldOptions,
    /// The `T` of a parameter `&T` with no options, which is lent the resolver.
    pub borrowed: Option<&'a Type>,
}

impl<'a> Slot<'a> {
    pub fn of_field(position: usize, field: &'a Field) -> Result<Self> {
        Self::new(position, field.ident.as_ref(), &field.ty, &field.attrs)
    }

    pub fn of_parameter(position: usize, parameter: &'a FnArg) -> Result<Self> {
        let FnArg::Typed(parameter) = parameter else {
            let message = "the container has no `self` to call this with: annotate a free function, \
                           or the `impl` block of a constructor";
            return Err(Error::new_spanned(parameter, message));
        };
        let slot = Self::new(position, binding(&parameter.pat), &parameter.ty, &parameter.attrs)?;
        let borrowed = match bare(&parameter.ty) {
            Type::Reference(reference) if slot.options.words.is_empty() => Some(&*reference.elem),
            _ => None,
        };
        Ok(Self { borrowed, ..slot })
    }

    /// Whether only the caller's prop can fill it.
    pub fn is_required_prop(&self) -> bool {
        matches!(self.options.source, Source::Prop | Source::KeyedProp(_)) && self.options.default.is_none()
    }

    fn new(position: usize, ident: Option<&'a Ident>, ty: &'a Type, attrs: &'a [Attribute]) -> Result<Self> {
        Ok(Self {
            name: ident.map_or_else(|| position.to_string(), |ident| ident.unraw().to_string()),
            ident,
            span: ident.map_or_else(|| first_span(ty), Ident::span),
            ty,
            attrs,
            options: FieldOptions::parse(attrs)?,
            borrowed: None,
        })
    }
}

/// The one name that `pattern` binds, as in `mailer` or `Inject(mailer)`.
fn binding(pattern: &Pat) -> Option<&Ident> {
    match pattern {
        Pat::Ident(pattern) => Some(&pattern.ident),
        Pat::TupleStruct(pattern) if pattern.elems.len() == 1 => binding(&pattern.elems[0]),
        _ => None,
    }
}
