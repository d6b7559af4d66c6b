//! The new release of an add-on that one program links twice.

/// Switches the add-on on.
pub fn setup(builder: container::Builder) -> container::Builder {
    builder.scan(module_path!())
}

#[container::injectable]
fn new_listener() -> &'static str {
    "audit 2"
}
