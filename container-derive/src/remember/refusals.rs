//! Refuses the annotations whose remembered result could differ from a fresh one.

use quote::ToTokens;
use syn::{Error, Result};

use crate::model::{Annotation, Form};

/// Accepts any annotation that has neither `remember` nor `persist`.
pub fn validate(it: &Annotation<'_>) -> Result<()> {
    let options = &it.options;
    let Some(word) = options.word("persist").or(options.word("remember")) else {
        return Ok(());
    };
    refuse(options.word("remember").filter(|_| word == "persist"), "`persist` remembers too: keep one")?;
    let signature = match it.form {
        Form::Function(signature, _) | Form::Constructor(signature) => signature,
        Form::Struct(_) => {
            let message = format!(
                "a derived struct has no body to skip: put `{word}` on a function that does the work and \
                 returns the result"
            );
            return refuse(Some(word), &message);
        }
        Form::Input | Form::Handler(..) | Form::Setup(_) => {
            return refuse(Some(word), &format!("`{word}` goes on a function that supplies an object"));
        }
    };
    refuse(
        signature.asyncness,
        "a remembered function cannot be `async`: await in another function, and take its result as a \
         parameter",
    )?;
    if let Some(hook) = options.word("close").or(options.word("close_async")) {
        let message = format!(
            "a remembered result outlives its container, so nothing can close it: leave out `{hook}` or \
             `{word}`"
        );
        return refuse(Some(hook), &message);
    }
    if let Some(lifetime) = options.word("singleton").or(options.word("scoped")) {
        let message = format!(
            "the memory decides how long a remembered result lives: leave out `{lifetime}` or `{word}`"
        );
        return refuse(Some(lifetime), &message);
    }
    refuse(
        it.slots.iter().find(|slot| slot.borrowed.is_some()).map(|slot| slot.ty),
        "a remembered function cannot borrow, and what it looks up through a `&Resolver` would not be in \
         its key: take each value as a parameter, such as an `Arc<K>`",
    )
}

fn refuse(offender: Option<impl ToTokens>, message: &str) -> Result<()> {
    offender.map_or(Ok(()), |tokens| Err(Error::new_spanned(tokens, message)))
}
