//! What a generic type must satisfy to be built.

use quote::ToTokens;
use syn::{Generics, Type, WherePredicate, parse_quote};

use crate::attrs::{Fallback, Source};
use crate::model::{Annotation, Form, Slot};
use crate::syntax::{bare, mentions_parameter};

/// `generics`, with `subject` and each type parameter fit to be shared between threads.
pub fn shareable(generics: &Generics, subject: &dyn ToTokens) -> Generics {
    let mut bounded = generics.clone();
    if !generics.params.is_empty() {
        // Bounds on the parameters themselves let a field's `Repo<T>` be seen to be annotated.
        let parameters = generics.type_params().map(|param| &param.ident as &dyn ToTokens);
        bounded.make_where_clause().predicates.extend(parameters.chain([subject]).map(shared));
    }
    bounded
}

/// Adds to `generics` that `subject` implements the traits of `object`, a `dyn ..` type.
fn implements(generics: &mut Generics, subject: &dyn ToTokens, object: &Type) {
    if let (Type::TraitObject(object), false) = (bare(object), generics.params.is_empty()) {
        let traits = &object.bounds;
        generics.make_where_clause().predicates.push(parse_quote!(#subject: #traits));
    }
}

/// The generics of the annotation's `impl`s.
pub fn of_annotation(it: &Annotation<'_>) -> Generics {
    if !it.is_generic() {
        return Generics::default();
    }
    let subject = &it.subject;
    let mut generics = shareable(it.generics, subject);
    for kind in it.options.kinds.iter().chain(&it.options.decorates) {
        implements(&mut generics, subject, kind);
    }
    let predicates = &mut generics.make_where_clause().predicates;
    if let Some(kind) = it.concrete_kind() {
        predicates.push(parse_quote!(#subject: __di::Into<#kind>));
    }
    if !matches!(it.form, Form::Input) {
        predicates
            .extend(it.injected().filter(|slot| mentions_parameter(slot.ty, it.generics)).flat_map(of_slot));
    }
    if it.is_remembered() {
        for ty in it.injected().map(|slot| slot.ty).filter(|ty| mentions_parameter(ty, it.generics)) {
            predicates.push(parse_quote!(#ty: __di::remember::Parameter));
        }
        predicates.push(parse_quote!(#subject: __di::remember::Constructed));
    }
    if it.options.has("persist") {
        predicates.push(parse_quote!(#subject: __di::remember::Persisted<__di::remember::Plain>));
    }
    generics
}

fn of_slot(slot: &Slot<'_>) -> impl Iterator<Item = WherePredicate> {
    let (ty, options) = (slot.ty, &slot.options);
    let source = match options.source {
        Source::ByType if options.name.is_some() => Some(parse_quote!(#ty: __di::Nameable)),
        Source::ByType if options.default.is_none() => Some(parse_quote!(#ty: __di::Dependency)),
        Source::Cloned => Some(parse_quote!(#ty: __di::Cloned)),
        Source::Param(_) => Some(parse_quote!(#ty: __di::Setting)),
        Source::Expr(_) => Some(parse_quote!(#ty: __di::Interpolated)),
        Source::Skip => Some(parse_quote!(#ty: __di::Default)),
        _ => None,
    };
    let default = matches!(options.default, Some(Fallback::OfType)).then(|| parse_quote!(#ty: __di::Default));
    source.into_iter().chain(default)
}

fn shared(ty: &dyn ToTokens) -> WherePredicate {
    parse_quote!(#ty: __di::Send + __di::Sync + 'static)
}
