//! `#[context(..)]`, on a context type or one of its fields.

use syn::{Attribute, Error, Ident, Path, Result, Type};

use super::list::{arguments, each_option, flag, given_twice, unknown, value};

#[derive(Default)]
pub struct ContextOptions {
    /// Each `is = ..`.
    pub ancestors: Vec<Type>,
    pub library: Option<Path>,
}

impl ContextOptions {
    pub fn parse(attrs: &[Attribute]) -> Result<Self> {
        let mut options = Self::default();
        for attr in attrs.iter().filter(|attr| attr.path().is_ident("context")) {
            each_option(arguments(attr)?, |word, input| {
                match word.to_string().as_str() {
                    "is" => options.ancestors.push(value(&word, input, "dyn Trait")?),
                    "crate" if options.library.is_some() => return Err(given_twice(&word)),
                    "crate" => options.library = Some(value(&word, input, "path::to::container")?),
                    "base" => {
                        let message = "put `#[context(base)]` on the field that holds the base";
                        return Err(Error::new(word.span(), message));
                    }
                    _ => return Err(unknown(&word, &["is", "crate"])),
                }
                Ok(())
            })?;
        }
        Ok(options)
    }
}

/// The word `base`, if these attributes of a field say it.
pub fn base_marker(attrs: &[Attribute]) -> Result<Option<Ident>> {
    let mut marker = None;
    for attr in attrs.iter().filter(|attr| attr.path().is_ident("context")) {
        let misuse = "here, only `#[context(base)]` has a meaning; other options go on the type";
        each_option(arguments(attr)?, |word, input| {
            if word != "base" {
                return Err(Error::new(word.span(), misuse));
            }
            flag(&word, input)?;
            marker.replace(word.clone()).map_or(Ok(()), |_| Err(given_twice(&word)))
        })?;
        if marker.is_none() {
            return Err(Error::new_spanned(attr, misuse));
        }
    }
    Ok(marker)
}
