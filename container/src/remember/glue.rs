//! All that generated code may name. It is not part of the public API, and any release may change it.
