//! The old release of an add-on that one program links twice.

/// Switches the add-on on.
pub fn setup(builder: container::Builder) -> container::Builder {
    builder.scan(module_path!())
}

#[container::injectable]
fn old_listener() -> &'static str {
    "audit 1"
}
