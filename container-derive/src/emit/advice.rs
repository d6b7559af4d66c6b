//! Chooses the advice for a type that the container cannot fill.
//!
//! The traits named here accept the same types, and differ only in their error. So a type's spelling
//! never changes its meaning, and an alias just gets more general advice.

use proc_macro2::Ident;
use syn::{GenericArgument, PathArguments, Type};

use crate::syntax::{at, bare, mentions};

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
