//! Errors of suppliers, and of the children that `PerChild` opens.

use crate::base::{Error, ErrorKind, Label};

pub(crate) fn supplier_needs_child(error: Error) -> Error {
    error.with_only_help(
        "this supplier needs a request: open a child, and call `get_in(&child)` in place of `get`",
    )
}

pub(crate) fn supplier_of_another_container(label: &Label) -> Error {
    let headline = format!(
        "the supplier {} was listed by a container that this one does not descend from",
        label.placed()
    );
    Error::new(ErrorKind::OutsideScope, headline)
        .help("open the child from the container that listed the supplier; after a reload, take the list from the new generation")
}

pub(crate) fn supplier_removed(label: &Label) -> Error {
    Error::new(ErrorKind::NotFound, format!("the supplier {} has been removed in this child", label.placed()))
        .help("take the list from the child, with `child.suppliers()`, which leaves it out")
}

pub(crate) fn no_parent_for_child() -> Error {
    Error::new(ErrorKind::Closed, "the container whose children this `PerChild` opens has been dropped")
        .help("keep that `Container`; after a `rebuild`, swap the new generation in with `Live::replace`")
}
