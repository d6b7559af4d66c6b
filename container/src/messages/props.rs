//! Errors of props.

use crate::base::{Error, ErrorKind, Label, TypeKey};
use crate::base::{listing, near_misses};
use crate::model::{Field, PropUse, Query};

fn error(headline: String) -> Error {
    Error::new(ErrorKind::Prop, headline)
}

/// The expression that passes a prop for `field`.
pub(super) fn passing(field: &Field) -> String {
    match field.prop_key {
        Some(key) => format!("Props::new().with::<{key}>(..)"),
        None => format!("props! {{ {}: .. }}", field.name),
    }
}

fn not_passed(field: &Field) -> Error {
    error(format!("the prop `{}` was not passed", field.name))
}

pub(crate) fn missing_prop(field: &Field) -> Error {
    if field.has_default {
        return not_passed(field);
    }
    not_passed(field).help(format!("pass `{}` to `get_with`, or give the field a `default`", passing(field)))
}

/// As `missing_prop`, when it is another registration's field that asks for the owner of `field`.
pub(crate) fn prop_from_field(field: &Field) -> Error {
    let props = passing(field);
    not_passed(field)
        .help(format!("a field cannot pass props: make it a `Provider`, and call `get_with({props})`"))
        .help(format!("or bind the prop with `Registration::props(|| {props})`, or give it a `default`"))
}

pub(crate) fn unknown_prop(
    winner: &Label,
    name: &str,
    fields: &[Field],
    settable: impl Iterator<Item = &'static Field>,
) -> Error {
    let shown = name.escape_debug();
    if fields.iter().any(|field| field.name == name && field.prop == PropUse::Refused) {
        return error(format!("a prop cannot set `{shown}` of {}", winner.placed())).help(
            "the field is marked `skip` or `inner`; for one that props can set, write `#[inject(default)]`",
        );
    }
    let mut known: Vec<_> = settable.map(|field| field.name).collect();
    known.sort_unstable();
    let help = match near_misses(name, &known).first() {
        Some(near) => format!("did you mean `{near}`?"),
        None if known.is_empty() => {
            "it takes no props: they set the fields or parameters of an annotated item".to_owned()
        }
        None => format!("the props are {}", listing(known.iter().map(|name| format!("`{name}`")))),
    };
    error(format!(
        "{} has no prop `{shown}`, and nor has another implementation of the kind",
        winner.placed()
    ))
    .help(help)
}

pub(crate) fn unknown_prop_key(winner: &Label, key: &TypeKey) -> Error {
    error(format!(
        "{} has no prop with the key `{key}`, and nor has another implementation of the kind",
        winner.placed()
    ))
    .help(format!("mark a field `#[inject(prop = {key})]`, or leave the prop out"))
}

pub(crate) fn prop_mismatch(given: &TypeKey, wanted: &TypeKey) -> Error {
    let (given, wanted) = match (given.to_string(), wanted.to_string()) {
        (a, b) if a == b => (given.full_name().to_owned(), wanted.full_name().to_owned()),
        distinct => distinct,
    };
    let inner = wanted
        .strip_prefix("Option<")
        .and_then(|rest| rest.strip_suffix('>'))
        .filter(|_| !given.starts_with("Option<"))
        .unwrap_or(&wanted);
    let help = if inner.contains("<dyn ") && !inner.starts_with("Option<") && !inner.starts_with("Vec<") {
        let pointer = inner.split('<').next().unwrap_or("Arc");
        let value =
            if given.starts_with(pointer) { "value".to_owned() } else { format!("{pointer}::new(value)") };
        format!("write `{value} as {inner}`")
    } else if inner.strip_prefix("Arc<").and_then(|rest| rest.strip_suffix('>')) == Some(&given) {
        "write `Arc::new(value)`".to_owned()
    } else {
        format!("convert the value to `{inner}` where it is passed")
    };
    error(format!("the prop is of type `{given}`, but its field is of type `{wanted}`")).help(help)
}

pub(crate) fn prop_out_of_range(given: &TypeKey, wanted: &TypeKey) -> Error {
    error(format!("the prop is of type `{given}`, and its value does not fit the field's `{wanted}`"))
        .help("pass a value in range, or widen the field")
}

pub(crate) fn props_for_hooked(label: &Label) -> Error {
    error(format!("{} has a close hook, so it takes no props", label.placed())).help("an object built with props is not cached, so its hook would never run; bind the values with `Registration::props`, or supply them through a child")
}

pub(crate) fn props_for_instance(query: &Query<'_>) -> Error {
    Error::new(ErrorKind::NotFound, format!("nothing builds {query}"))
        .help("a lookup with props passes over ready instances: use `get`, or register an implementation")
}
