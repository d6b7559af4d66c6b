//! A type that derives `Context`.

use syn::{Data, DeriveInput, Error, Member, Result, Type};

use crate::attrs::{ContextOptions, base_marker};

pub struct ContextType<'a> {
    pub input: &'a DeriveInput,
    pub options: ContextOptions,
    /// The `#[context(base)]` field.
    pub base: Option<(Member, &'a Type)>,
}

impl<'a> ContextType<'a> {
    pub fn of(input: &'a DeriveInput) -> Result<Self> {
        let options = ContextOptions::parse(&input.attrs)?;
        let mut base = None;
        match &input.data {
            Data::Struct(data) => {
                for (member, field) in data.fields.members().zip(&data.fields) {
                    if let Some(word) = base_marker(&field.attrs)?
                        && base.replace((member, &field.ty)).is_some()
                    {
                        let message = "a context has one base: name other ancestors with \
                                       `#[context(is = dyn Trait)]` on the type";
                        return Err(Error::new(word.span(), message));
                    }
                }
            }
            Data::Enum(data) => {
                let mut attrs = data.variants.iter().flat_map(|variant| {
                    variant.attrs.iter().chain(variant.fields.iter().flat_map(|field| &field.attrs))
                });
                if let Some(attr) = attrs.find(|attr| attr.path().is_ident("context")) {
                    let message = "all the variants of an enum are one context type: put \
                                   `#[context(is = dyn Trait)]` on the enum, or use a struct for each";
                    return Err(Error::new_spanned(attr, message));
                }
            }
            Data::Union(_) => {
                return Err(Error::new_spanned(&input.ident, "a context is a struct or an enum"));
            }
        }
        Ok(Self { input, options, base })
    }
}
