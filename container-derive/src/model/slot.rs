//! A field or a parameter.

use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::{Error, Field, FnArg, Ident, Pat, Result, Type};

use crate::attrs::FieldOptions;
use crate::syntax::{bare, first_span};

pub struct Slot<'a> {
    /// What props and messages call it: its name without `r#`, or else its position.
    pub name: String,
    pub span: Span,
    pub ty: &'a Type,
    pub options: FieldOptions,
    /// The `T` of a parameter `&T` with no options, which is lent the resolver.
    pub borrowed: Option<&'a Type>,
}

impl<'a> Slot<'a> {
    pub fn of_field(position: usize, field: &'a Field) -> Result<Self> {
        Ok(Self::new(position, field.ident.as_ref(), &field.ty, FieldOptions::parse(&field.attrs)?))
    }

    pub fn of_parameter(position: usize, parameter: &'a FnArg) -> Result<Self> {
        let FnArg::Typed(parameter) = parameter else {
            let message = "the container has no `self` to call this with: annotate a free function, \
                           or the `impl` block of a constructor";
            return Err(Error::new_spanned(parameter, message));
        };
        // The compiler has not yet removed the parameters that are configured out.
        if let Some(cfg) = parameter.attrs.iter().find(|attr| attr.path().is_ident("cfg")) {
            let message = "an injected parameter cannot have `#[cfg]`: put it on the whole function";
            return Err(Error::new_spanned(cfg, message));
        }
        let options = FieldOptions::parse(&parameter.attrs)?;
        let borrowed = match bare(&parameter.ty) {
            Type::Reference(reference) if options.words.is_empty() => Some(&*reference.elem),
            _ => None,
        };
        Ok(Self { borrowed, ..Self::new(position, binding(&parameter.pat), &parameter.ty, options) })
    }

    fn new(position: usize, ident: Option<&Ident>, ty: &'a Type, options: FieldOptions) -> Self {
        Self {
            name: ident.map_or_else(|| position.to_string(), |ident| ident.unraw().to_string()),
            span: ident.map_or_else(|| first_span(ty), Ident::span),
            ty,
            options,
            borrowed: None,
        }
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
