//! Registered kinds that are easily taken for the one that is missing.
//!
//! They are found by their names, which is good enough for a hint.

use super::inventory::Inventory;
use crate::base::TypeKey;
use crate::base::first_few;

pub(super) fn lookalikes(inventory: &Inventory, kind: &TypeKey) -> Vec<String> {
    let others = inventory.kinds().into_iter().filter(|other| other != kind);
    first_few(others.filter_map(|other| hint(kind, &other)).collect())
}

pub(super) fn is_from_std(name: &str) -> bool {
    ["core::", "alloc::", "std::"].iter().any(|library| name.starts_with(library))
}

fn hint(wanted: &TypeKey, other: &TypeKey) -> Option<String> {
    registered_wrapped(wanted, other)
        .or_else(|| asked_wrapped(wanted, other))
        .or_else(|| namesake(wanted, other))
}

fn registered_wrapped(wanted: &TypeKey, other: &TypeKey) -> Option<String> {
    if (wanted.full_name(), other.full_name()) == ("alloc::string::String", "&str") {
        return Some("a `&str` is registered, which is another type: pass a `String`".to_owned());
    }
    let fix = match wrapper(other.full_name(), wanted.full_name())? {
        "Arc" => "pass the value itself to `instance`, or the `Arc` to `instance_as`",
        "Box" => "pass `Arc::from(..)` of the box to `instance_as`",
        "Result" => "take the value out with `?` before registering it",
        "Option" => "register the value itself; for one that is not always there, use `when`",
        "&" | "Mutex" | "RwLock" => "ask for that type, or register the value itself",
        _ => return None,
    };
    Some(format!("it is registered as `{other}`: {fix}"))
}

fn asked_wrapped(wanted: &TypeKey, other: &TypeKey) -> Option<String> {
    let (outer, inner) = (wanted.full_name(), other.full_name());
    let fix = match wrapper(outer, inner).or_else(|| wrapper(outer, &format!("alloc::sync::Arc<{inner}>")))? {
        "Arc" | "Box" | "&" => format!("a lookup adds the `Arc` itself, so ask for `{other}`"),
        "Vec" => format!("for a list, call `get_all::<{other}>`, or make the field a `Vec<Arc<{other}>>`"),
        "Option" => format!("call `get_optional::<{other}>`, or make the field an `Option<Arc<{other}>>`"),
        "Mutex" | "RwLock" => {
            format!("the container adds no lock, so ask for `{other}` and keep the lock inside it")
        }
        _ => return None,
    };
    Some(format!("`{other}` is registered: {fix}"))
}

fn namesake(wanted: &TypeKey, other: &TypeKey) -> Option<String> {
    let (wanted, name) = (wanted.full_name(), other.full_name());
    let principal = |name: &'static str| name.split(" + ").next().filter(|name| name.starts_with("dyn "));
    let last_segment = |name: &'static str| name.rsplit("::").next().filter(|_| !name.contains('<'));
    if principal(name).is_some_and(|own| Some(own) == principal(wanted)) {
        return Some(format!(
            "`{other}` is registered, which is another type: write the same bounds in both places"
        ));
    }
    (last_segment(name).is_some_and(|own| Some(own) == last_segment(wanted)))
        .then(|| format!("`{name}` is registered, but `{wanted}` was asked for"))
}

/// `&`, or the bare name of a generic type, if `outer` is that around `inner`.
fn wrapper(outer: &'static str, inner: &str) -> Option<&'static str> {
    if outer.strip_prefix('&') == Some(inner) {
        return Some("&");
    }
    let (path, arguments) = outer.split_once('<')?;
    let is_first_argument = arguments.strip_prefix(inner)?.starts_with(['>', ',']);
    path.rsplit("::").next().filter(|_| is_first_argument)
}
