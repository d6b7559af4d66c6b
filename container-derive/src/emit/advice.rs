//! Chooses the advice for a type that the container cannot fill or supply.
//!
//! The traits named here accept the same types, and differ only in their error. So a type's spelling
//! never changes its meaning, and an alias just gets more general advice.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::{GenericArgument, PathArguments, ReturnType, Signature, Type};

use crate::model::{Annotation, Form};
use crate::syntax::{at, bare, is_dyn, mentions, mentions_parameter};

/// The field types that take a kind directly.
const HOLDERS: &[&str] = &["Arc", "Group", "Lazy", "Provider", "PerChild", "Inner"];

/// The trait to fill a field with no options through, unless the advice of `Dependency` suits it.
pub fn field_trait(ty: &Type) -> Option<Ident> {
    let (outer, argument) = head(ty);
    let inner = argument.map(|argument| head(argument).0).unwrap_or_default();
    let name = match (outer.as_str(), inner.as_str()) {
        _ if mentions(ty, &|it| it == "Inject" || it == "InjectAll" || it == "RequestContainer") => {
            "ExtractorField"
        }
        ("Container" | "Resolver", _) => "ContainerField",
        ("Box" | "Rc", _) | ("Option" | "Vec", "Box" | "Rc") => "BoxedField",
        ("Option", "Lazy" | "Provider") => "OptionalHandleField",
        ("Vec", "Lazy" | "Provider") => "HandleListField",
        _ if !mentions(ty, &|ident| ident == "dyn") => return None,
        ("Option" | "Vec", "Arc") | ("Vec", "Supplier") => "TraitField",
        (outer, _) if HOLDERS.contains(&outer) => "TraitField",
        _ => "CompoundField",
    };
    Some(Ident::new(name, at(ty)))
}

/// The trait to lend a parameter `&ty` through.
pub fn lent_trait(ty: &Type) -> Ident {
    let name = match head(ty).0.as_str() {
        "Container" => "LentContainer",
        "str" | "Path" => "LentValue",
        "Option" | "Vec" | "WeakContainer" | "Handle" => "LentField",
        holder if HOLDERS.contains(&holder) => "LentField",
        _ if matches!(bare(ty), Type::Slice(_)) => "LentValue",
        _ => "Lent",
    };
    Ident::new(name, at(ty))
}

/// Statements that add a word on `async fn` to the errors for a kind that is not dyn compatible.
pub fn on_dyn_compatibility(it: &Annotation<'_>) -> TokenStream {
    let mention = |kind: &dyn ToTokens, written: &Type| quote_spanned!(at(written)=> __di::a_trait_with_an_async_fn_needs_async_trait!(#kind););
    let can_stand_alone = |kind: &Type| {
        !mentions_parameter(kind, it.generics) && !mentions(kind, &|ident| ident == "Self" || ident == "_")
    };
    let kinds = it.options.kinds.iter().chain(&it.options.decorates).map(bare);
    let mut statements: TokenStream =
        kinds.filter(|kind| is_dyn(kind) && can_stand_alone(kind)).map(|kind| mention(kind, kind)).collect();
    if let Form::Function(Signature { output: ReturnType::Type(_, returned), .. }, _) = it.form
        && mentions(returned, &|ident| ident == "dyn")
    {
        statements.extend(mention(&quote!(__Value), returned));
    }
    statements
}

/// The name and first type argument of a path, as `Vec` and `u8` of `std::vec::Vec<u8>`.
fn head(ty: &Type) -> (String, Option<&Type>) {
    let Type::Path(path) = bare(ty) else { return Default::default() };
    let Some(last) = path.path.segments.last() else { return Default::default() };
    let argument = match &last.arguments {
        PathArguments::AngleBracketed(arguments) => match arguments.args.first() {
            Some(GenericArgument::Type(argument)) => Some(argument),
            _ => None,
        },
        _ => None,
    };
    (last.ident.to_string(), argument)
}
